package calls

import (
	"slices"

	"github.com/dawgma/dawgma/internal/index/taxonomy"
	"github.com/dawgma/dawgma/internal/store/dna"
	"github.com/dawgma/dawgma/msengine"
)

// A Hit is a MEM that counts: the bases [Start, End) of a mate.
type Hit struct {
	Start, End int
	// Node is the lowest common ancestor of the genomes that hold it, as a place in the
	// catalog's tree. It is -1 if the fragment has too little evidence.
	Node int
}

// A Mate is a read, or one of a pair.
type Mate struct {
	Length int
	Hits   []Hit
}

// Evidence is what some parts of an index know of a fragment.
type Evidence struct {
	Mates []Mate
	// Ambiguous counts the bases of the mates that cannot match.
	Ambiguous int
	// Total is the weight of all the hits and probes. A genome's count is that of those that it holds. It is 0
	// if the fragment is not scored, and if the counts are the scores of an earlier release.
	Total int
	// Levels has, from the best down, the counts that the rule needs: those within its margin,
	// those whose genomes are listed, and the second best.
	Levels []Level
	// Genomes has the genomes of each level, in order of level and then of number.
	Genomes []uint32
	// Unlisted counts the genomes of the best level that Needs.Names has left out. Each part leaves out
	// its own, so the merged list is then right only as far as that limit reaches.
	Unlisted int
	// Holdings stand in for the counts in a part that has genomes which span parts, until all parts are known.
	Holdings []Holding
	// Fits has the groups of the best genomes and of the runners-up, if the rule has Groups. It may have
	// others with lower counts, and one may come again.
	Fits []Fit
	// Traces is nil unless the sample's model needs them, and some genome has a count.
	Traces *Traces
}

// A Fit says that some genome of a group has a count.
type Fit struct{ Group, Count int32 }

// A Level is the genomes that have one count.
type Level struct {
	Count int32
	// Node is their lowest common ancestor, if the count is within the margin.
	Node int32
	// End is where they end in Evidence.Genomes. A level that is not listed has none there.
	End int32
}

// A Holding says that some genomes hold a hit or a probe. The hits of a fragment are its first
// items, and its probes the rest.
type Holding = msengine.Holding

// Traces are what the sample's model needs of a fragment's bases and qualities.
type Traces struct {
	Rating
	// Bases has the bases of each mate. Partial scores before version 5 have Markers instead.
	Bases   [2]dna.Packed
	Markers []Marker
	Places  []Place
	// Reach is the length of a pair less the distance between its first two anchors, or 0 if those are not on both mates.
	Reach int
	// Parts has a bit for each part that has scored it, by its number modulo 32.
	Parts uint32
}

// A Rating is what the qualities of a fragment say.
type Rating struct {
	// Accuracy stands for the chance that an L-mer has no error. It is 0 without qualities.
	Accuracy int
	// Sites counts the bases of good quality with a matching L-mer on either side, and Changes
	// those of them that do not match. Errors among the other bases do not bias their ratio.
	Sites, Changes int
}

// A Marker is a sampled L-mer inside a hit.
type Marker struct {
	Mate, Start int
	// Bases are packed as by msengine.Reads.Window.
	Bases uint64
}

// A Place says that a genome has so many Copies of one of a fragment's L-mers, its Anchor. The
// first is at Offset among the genome's unambiguous bases. Anchors are numbered from 0.
type Place struct {
	Anchor         int
	Genome         uint32
	Offset, Copies int
}

// genomesOf returns the listed genomes of level i.
func (e *Evidence) genomesOf(i int) []uint32 {
	if i == 0 {
		return e.Genomes[:e.Levels[0].End]
	}
	return e.Genomes[e.Levels[i-1].End:e.Levels[i].End]
}

// Leaders returns the genomes with the best count, and the runners-up.
func (e *Evidence) Leaders() (best, runnersUp []uint32) {
	if len(e.Levels) == 0 {
		return nil, nil
	}
	end := e.Levels[0].End
	return e.Genomes[:end:end], e.Genomes[end:]
}

// Node returns the lowest common ancestor of the genomes within the rule's margin, or taxonomy.None.
func (e *Evidence) Node(rule *Rule) int {
	if len(e.Levels) == 0 {
		return taxonomy.None
	}
	node := int(e.Levels[0].Node)
	if rule.Margin == 0 {
		return node
	}
	for _, level := range e.Levels[1:] {
		if int(level.Count) >= rule.lowestInMargin(int(e.Levels[0].Count)) {
			node = rule.Catalog.Tree.Join(node, int(level.Node))
		}
	}
	return node
}

// Scores returns the best count and the next, on the scale of the q-grams that the hits cover:
// a genome that holds every hit and probe has them all. Different counts keep different scores.
func (e *Evidence) Scores(rule *Rule) (best, second int) {
	if len(e.Levels) == 0 {
		return 0, 0
	}
	best = int(e.Levels[0].Count)
	if len(e.Levels) > 1 {
		second = int(e.Levels[1].Count)
	}
	if e.Total == 0 {
		return best, second
	}
	qgrams := 0
	for _, mate := range e.Mates {
		counted := 0 // The q-grams that start before it belong to earlier hits.
		for _, hit := range mate.Hits {
			qgrams += hit.End - rule.Chance - max(hit.Start, counted)
			counted = hit.End - rule.Chance
		}
	}
	if best == e.Total && second == 0 {
		return qgrams, 0
	}
	best = max(qgrams*best/e.Total, 1)
	return best, min(qgrams*second/e.Total, best-1)
}

// An Arena holds all that the evidence of a batch points to. An array that is outgrown stays
// valid for the evidence that points into it. The zero value is empty.
type Arena struct {
	mates    []Mate
	hits     []Hit
	levels   []Level
	genomes  []uint32
	holdings []Holding
	fits     []Fit
	traces   []Traces
	bases    []byte
	markers  []Marker
	places   []Place

	groups []int32
	tally  msengine.HoldingTally
}

// Reset lets the evidence of another batch reuse the memory.
func (a *Arena) Reset() {
	*a = Arena{a.mates[:0], a.hits[:0], a.levels[:0], a.genomes[:0], a.holdings[:0], a.fits[:0], a.traces[:0], a.bases[:0], a.markers[:0], a.places[:0], a.groups, a.tally}
}

// Shed starts new arrays in place of those that have grown large. A fragment of many parts
// leaves evidence behind at every merge, which the collector can then free.
func (a *Arena) Shed() {
	const most = 1 << 14
	shed(&a.mates, most)
	shed(&a.hits, most)
	shed(&a.levels, most)
	shed(&a.genomes, 8*most)
	shed(&a.holdings, most)
	shed(&a.fits, most)
	shed(&a.traces, most)
	shed(&a.bases, 32*most)
	shed(&a.markers, most)
	shed(&a.places, most)
}

// shed leaves room to spare, since each array that is outgrown stays in use beside the next.
func shed[T any](array *[]T, most int) {
	if len(*array) > most {
		*array = make([]T, 0, most+most/2)
	}
}

// Keep returns a copy of the traces of a fragment with the given mates.
func (a *Arena) Keep(traces *Traces, mates []Mate) *Traces {
	a.traces = append(a.traces, *traces)
	kept, places := &a.traces[len(a.traces)-1], len(a.places)
	a.places = append(a.places, traces.Places...)
	kept.Places = slices.Clip(a.places[places:])
	for m, mate := range mates {
		from := len(a.bases)
		a.bases = append(append(a.bases, traces.Bases[m][:packedBytes(mate)]...), make([]byte, dna.Padding)...)
		kept.Bases[m] = a.bases[from:]
	}
	return kept
}

func packedBytes(mate Mate) int { return (mate.Length + 3) / 4 }

// AppendGroups appends the groups of the best genomes, and then those of the runners-up, perhaps repeatedly. It
// returns where the latter start. Evidence from a file has no Fits, but lists the genomes.
func (e *Evidence) AppendGroups(dst []int32, groupOf []int32) (_ []int32, best int) {
	if len(e.Fits) == 0 {
		best = len(dst) + int(e.Levels[0].End)
		for _, genome := range e.Genomes {
			dst = append(dst, groupOf[genome])
		}
		return dst, best
	}
	for _, fit := range e.Fits {
		if fit.Count == e.Levels[0].Count {
			dst = append(dst, fit.Group)
		}
	}
	best = len(dst)
	for _, fit := range e.Fits {
		if behind := e.Levels[0].Count - fit.Count; 0 < behind && behind <= slack {
			dst = append(dst, fit.Group)
		}
	}
	return dst, best
}
