package msengine

import (
	"slices"

	"github.com/dawgma/dawgma/internal/store/colour"
	"github.com/dawgma/dawgma/internal/store/graph"
	"github.com/dawgma/dawgma/internal/store/mem"
	"github.com/dawgma/dawgma/internal/store/tiling"
)

// A placer holds the buffers of Locate.
type placer struct {
	search graph.Finder
	across tiling.Finder
	probes []graph.Probe
}

// KnownTiles remembers where Locate has found tiles, which saves walking to them again. Its zero value is ready.
type KnownTiles = tiling.Placer

// A Selection is some genomes of one part, which outlasts a batch.
type Selection struct{ members colour.Words }

// IsEmpty reports whether the selection has no genome.
func (s Selection) IsEmpty() bool { return len(s.members) == 0 }

// Select returns those of some genomes, which must ascend, that the part has.
func (p *Part) Select(genomes []uint32) Selection {
	var ranks []uint32
	for _, genome := range genomes {
		if rank, isThere := slices.BinarySearch(p.Place.Genomes, genome); isThere {
			ranks = append(ranks, uint32(rank))
		}
	}
	return Selection{p.members.Of(ranks)}
}

// Locate lists the occurrences of the matches from the last call of MEMs, in some of the part's
// genomes. It calls visit with a match's place in Items, the genome's number in the catalog, and
// the offset among its unambiguous bases.
//
// It gives up on a match with more than limit such occurrences, and returns a count for each
// that is right up to that. The matches must be long enough for Holders.
func (p *Part) Locate(among Selection, tiles *KnownTiles, limit int, visit func(match int, genome uint32, offset int)) (counts []int) {
	t := p.part.Tiling
	visitPlace := func(i int, at tiling.Place) {
		visit(i, p.part.Genomes[t.RankOf(at.Run)], p.part.Offset(at.Run, at.Offset, int(p.found[i].end-p.found[i].start)))
	}
	p.probes = p.probes[:0]
	for i := range p.found {
		if f, locus := &p.found[i], p.locusOf(i); locus.Node != 0 {
			p.probes = append(p.probes, graph.Probe{String: i, Node: locus.Node, Length: int(f.end-f.start) + locus.Rest})
		}
	}
	counts = p.search.Find(p.g, among.members, p.probes, len(p.found), limit, func(i, genome, tile, offset int) {
		visitPlace(i, tiles.PlaceOf(t, genome, tile, offset))
	})
	for i := range p.found {
		if f := &p.found[i]; f.holders != (GenomeSet{}) {
			for at := range tiles.Across(t, p.matchOf(i), int(f.end-f.start), among.members) {
				if counts[i]++; counts[i] > limit {
					break
				}
				visitPlace(i, at)
			}
		}
	}
	return counts
}

// matchOf returns all that is needed to list the occurrences of the match with the given place in
// found. One that crosses a joint is searched again, since few are listed.
func (p *Part) matchOf(i int) tiling.Match {
	f := &p.found[i]
	if f.holders == (GenomeSet{}) {
		return tiling.Match{Locus: p.locusOf(i)}
	}
	match, _ := p.across.Find(p.g, p.text, int(f.start), int(f.end-f.start))
	return match
}

// countOf returns how often the match with the given place in found occurs.
func (p *Part) countOf(i int) int {
	if holders := p.found[i].holders; holders != (GenomeSet{}) {
		return p.room.Count(p.computed.bitmapOf(holders), p.found[i].locus.Node)
	}
	return p.g.Count(p.locusOf(i).Node)
}

// holdersOf returns the genomes that hold the match with the given place in found, which may be of any
// length. They are valid until the next call.
func (p *Part) holdersOf(i int) colour.Words {
	if holders := p.found[i].holders; holders != (GenomeSet{}) {
		return p.wordsOf(holders)
	}
	node := p.locusOf(i).Node
	holders := p.g.GenomesOf(node, p.bitmap)
	p.words = holders.Words(p.words)
	if !p.g.IsHeaded(node) {
		clear(p.bitmap)
	}
	return p.words
}

// locusOf returns where in the graph the match with the given place in found ends.
func (p *Part) locusOf(i int) graph.Locus {
	if i >= p.prefetched {
		p.prefetchLoci(i)
	}
	return p.found[i].locusIn(p.g)
}

// prefetchLoci loads what locusIn reads of some matches, since callers ask for one after another.
func (p *Part) prefetchLoci(from int) {
	p.prefetched = min(from+mem.PrefetchBatchSize/4, len(p.found))
	some := p.found[from:p.prefetched]
	for i := range some {
		if some[i].rootArc != 0 {
			mem.Add(&p.prefetches, &p.g.Words[some[i].rootArc*p.g.WordBytes])
		}
	}
	p.prefetches.Flush()
	for i := range some {
		if some[i].rootArc != 0 {
			p.g.PrefetchTarget(&p.prefetches, p.g.Word(some[i].rootArc))
		}
	}
	p.prefetches.Flush()
}
