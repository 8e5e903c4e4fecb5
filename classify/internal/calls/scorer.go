package calls

import (
	"slices"

	"github.com/dawgma/dawgma/internal/index"
	"github.com/dawgma/dawgma/internal/index/taxonomy"
	"github.com/dawgma/dawgma/msengine"
)

// Joined are the matches of some reads in all the parts that they are searched in.
type Joined struct {
	MEMs msengine.Lists[msengine.Match]
	// Crossed has the genomes of those that cross a border of a split species. It needs no lists if there are none.
	Crossed msengine.Lists[msengine.Extent]
}

// CrossedAt returns the matches of a read that cross a border.
func (j *Joined) CrossedAt(read int) []msengine.Extent {
	if len(j.Crossed.Items) == 0 {
		return nil
	}
	return j.Crossed.At(read)
}

// Reset empties j and keeps its memory.
func (j *Joined) Reset() {
	j.MEMs.Reset()
	j.Crossed.Reset()
}

// A Scorer finds the evidence of a batch in one part. It holds the buffers of one goroutine.
type Scorer struct {
	Rule  Rule
	Arena Arena

	part         *msengine.Part
	grouping     *msengine.Grouping
	selection    selection
	held, probed []msengine.Holders // These are the holders of each hit, and of each probe that was looked up.
	items        items
	evidence     []Evidence
}

// Score returns the evidence of each fragment of a batch. The slice is valid until the next call, and what it points to is in the Arena.
//
// With spans, some of the part's genomes have contigs in another of those parts, so the evidence
// has Holdings in place of their counts.
func (s *Scorer) Score(part *msengine.Part, reads *msengine.Reads, joined *Joined, mates int, spans bool) []Evidence {
	s.part, s.selection.Rule, s.items.keepsApart = part, &s.Rule, spans
	s.grouping = s.Rule.groupingOf(part)
	s.selection.choose(reads, &joined.MEMs, mates)
	s.beginEvidence(reads)
	s.held = part.Holders(s.held[:0], reads, &s.selection.hits)
	if !s.Rule.Scores && s.Rule.Margin == 0 && !spans && (s.grouping == nil || s.grouping.IsOne) {
		s.settleByHits()
	}
	s.listItems(reads)
	s.eachFragment(func(fragment int32, sets []msengine.GenomeSet, weights []int32) {
		e := &s.evidence[fragment]
		for _, weight := range weights {
			e.Total += int(weight)
		}
		s.nameHits(e, sets)
		if spans {
			s.takeHoldings(e, sets, weights, joined, int(fragment)*mates)
			return
		}
		part.Tally(sets, weights)
		s.Arena.takeLevels(e, part, s.grouping, &s.Rule)
	})
	return s.evidence
}

// beginEvidence gives each fragment its hits.
func (s *Scorer) beginEvidence(reads *msengine.Reads) {
	a, hits, mates := &s.Arena, &s.selection.hits, s.selection.mates
	from := len(a.hits)
	for _, hit := range hits.Items {
		a.hits = append(a.hits, Hit{hit.Start, hit.End, taxonomy.None})
	}
	all, first := a.hits[from:], len(a.mates)
	from = 0
	for read, end := range hits.Ends {
		a.mates = append(a.mates, Mate{reads.Length(read), all[from:end:end]})
		from = end
	}
	s.evidence = slices.Grow(s.evidence[:0], reads.Len()/mates)[:reads.Len()/mates]
	clear(s.evidence)
	for i := range s.evidence {
		e := &s.evidence[i]
		e.Mates = a.mates[first+i*mates:][:mates:mates]
		for m := range mates {
			e.Ambiguous += reads.Ambiguous(i*mates + m)
		}
	}
}

// settleByHits finds the call of each fragment whose hits are all in one genome, and leaves only
// the others to be scored. Such a genome holds all the probes too, so it has the best count that
// there can be. That spares most short reads among relatives their probes.
func (s *Scorer) settleByHits() {
	s.items.reset()
	for _, fragment := range s.selection.scored {
		from, to := s.selection.hitsOf(fragment)
		s.items.addHits(s.held[from:to])
		s.items.ends = append(s.items.ends, len(s.items.sets))
	}
	// Few genomes hold all the hits of a long read.
	const mostHits = 8
	left := s.selection.scored[:0]
	s.eachFragment(func(fragment int32, sets []msengine.GenomeSet, weights []int32) {
		if len(sets) <= mostHits {
			s.part.Tally(sets, weights)
			if count, leaders := s.part.Leaders(); count == hitWeight*len(sets) {
				a, e := &s.Arena, &s.evidence[fragment]
				for m := range e.Mates {
					e.Total += weighAll(s.selection.hits.At(int(fragment)*len(e.Mates)+m), s.Rule.ProbeLength)
				}
				a.levels = append(a.levels, Level{Count: int32(e.Total), Node: int32(s.part.Ancestor(leaders))})
				e.Levels = slices.Clip(a.levels[len(a.levels)-1:])
				if from := len(a.fits); s.grouping != nil {
					a.addFits(s.part, leaders, e.Total, s.grouping)
					e.Fits = slices.Clip(a.fits[from:])
				}
				s.nameHits(e, sets)
				return
			}
		}
		left = append(left, fragment)
	})
	s.selection.scored = left
}

// listItems lays the probes of the fragments that are scored, and finds their sets.
func (s *Scorer) listItems(reads *msengine.Reads) {
	it, hits := &s.items, &s.selection.hits
	it.reset()
	for _, fragment := range s.selection.scored {
		from, to := s.selection.hitsOf(fragment)
		it.addHits(s.held[from:to])
		for read := int(fragment) * s.selection.mates; from < to; read++ {
			end := hits.Ends[read]
			it.addProbes(read, s.Rule.ProbeLength, hits.Items[from:end], s.held[from:end])
			from = end
		}
		it.ends = append(it.ends, len(it.sets))
	}
	it.skipTo(reads.Len())
	s.probed = s.part.Holders(s.probed[:0], reads, &it.probes)
	for i, place := range it.places {
		it.sets[place] = s.probed[i].All
	}
}

// eachFragment calls use with the items of each fragment that is scored, once their sets are cached.
func (s *Scorer) eachFragment(use func(fragment int32, sets []msengine.GenomeSet, weights []int32)) {
	const setsAtOnce = 192
	it := &s.items
	from, loaded := 0, 0
	for i, end := range it.ends {
		if end > loaded {
			loaded = min(max(from+setsAtOnce, end), len(it.sets))
			s.part.Prefetch(it.sets[from:loaded])
		}
		use(s.selection.scored[i], it.sets[from:end], it.weights[from:end])
		from = end
	}
}

// nameHits gives each hit its taxon. The sets start with those of the hits.
func (s *Scorer) nameHits(e *Evidence, sets []msengine.GenomeSet) {
	if !s.Rule.HitTaxa {
		return
	}
	for _, mate := range e.Mates {
		for h := range mate.Hits {
			mate.Hits[h].Node = s.part.Ancestor(sets[h])
		}
		sets = sets[len(mate.Hits):]
	}
}

// A tally gives genomes in order of their counts. It is a part, or the holdings of several.
type tally interface {
	Leaders() (count int, genomes msengine.GenomeSet)
	Ancestor(msengine.GenomeSet) int
	AppendNamed(dst []uint32, set msengine.GenomeSet, limit index.NameLimit) (_ []uint32, unlisted int)
	AppendGroups(dst []int32, set msengine.GenomeSet, grouping *msengine.Grouping) []int32
}

// takeLevels moves the levels that the rule needs from a tally to e, and with a grouping their fits.
func (a *Arena) takeLevels(e *Evidence, counts tally, grouping *msengine.Grouping, rule *Rule) {
	levels, genomes, fits := len(a.levels), len(a.genomes), len(a.fits)
	count, leaders := counts.Leaders()
	inMargin, listed, fitted, wantsSecond := rule.lowestInMargin(count), rule.lowestListed(count), count+1, rule.Scores
	if grouping != nil {
		if fitted = count; !grouping.IsOne {
			fitted, wantsSecond = count-slack, true
		}
	}
	for lowest := min(inMargin, listed, fitted); count > 0; {
		level := Level{Count: int32(count), Node: taxonomy.None}
		if count >= inMargin {
			level.Node = int32(counts.Ancestor(leaders))
		}
		if count >= listed {
			a.genomes, e.Unlisted = counts.AppendNamed(a.genomes, leaders, rule.Names)
		}
		if count >= fitted {
			a.addFits(counts, leaders, count, grouping)
		}
		level.End = int32(len(a.genomes) - genomes)
		a.levels = append(a.levels, level)
		lacksSecond := wantsSecond && len(a.levels)-levels == 1
		if count <= lowest && !lacksSecond {
			break
		}
		if count, leaders = counts.Leaders(); count < lowest && !lacksSecond {
			break
		}
	}
	e.Levels, e.Genomes, e.Fits = slices.Clip(a.levels[levels:]), slices.Clip(a.genomes[genomes:]), slices.Clip(a.fits[fits:])
}

func (a *Arena) addFits(counts tally, leaders msengine.GenomeSet, count int, grouping *msengine.Grouping) {
	a.groups = counts.AppendGroups(a.groups[:0], leaders, grouping)
	for _, group := range a.groups {
		a.fits = append(a.fits, Fit{group, int32(count)})
	}
}
