package msengine

import (
	"github.com/dawgma/dawgma/internal/store/graph"
	"github.com/dawgma/dawgma/internal/store/mem"
)

// A placer holds the buffers of Locate.
type placer struct {
	search graph.Finder
	probes []graph.Probe
}

// Locate lists the occurrences of the matches from the last call of MEMs, in some of the part's
// genomes: those of a bitmap by their numbers in the part. It calls visit with a match's place in
// Items, the genome's number in the catalog, and the offset among its unambiguous bases.
//
// It gives up on a match with more than limit such occurrences, and returns a count for each
// that is right up to that. The matches must be long enough for Holders.
func (p *Part) Locate(among []uint64, limit int, visit func(match int, genome uint32, offset int)) (counts []int) {
	p.probes = p.probes[:0]
	for i := range p.found {
		f, locus := &p.found[i], p.locusOf(i)
		p.probes = append(p.probes, graph.Probe{String: i, Node: locus.Node, Length: int(f.end-f.start) + locus.Rest})
	}
	return p.search.Find(p.g, among, p.probes, len(p.found), limit, func(i, acgtRun, offset int) {
		f := &p.found[i]
		visit(i, p.part.Genomes[p.g.RunGenomes.At(acgtRun)], p.part.Offset(acgtRun, offset, int(f.end-f.start)))
	})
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
