package shardplan

import (
	"math"

	"github.com/dawgma/dawgma/refindex/internal/budget"
)

// The model of a graph's size, fitted to bacterial genomes, 16S genes and a
// simulated outbreak.
const (
	// Sequence without repeats has this many nodes for each canonical k-mer.
	nodesPerKmer = 1.09
	// A new variant also forms a maximal repeat with each nearby variant of a
	// relative, so its k-mers cost more the more relatives there are. Divergent
	// relatives share no long repeats, hence the cap.
	nodesPerKmerAndRelative = 0.0125
	variantNodesPerBase     = 0.1

	safetyMargin = 1.15
)

// The model of a pruned graph, fitted to bacterial genomes and a human one. Its
// nodes come from variants, from repeats within a genome, and from chance.
const (
	prunedNodesPerRepeat      = 0.25
	prunedNodesPerVariantKmer = 0.07
	prunedNodesPerLongNode    = 0.75
	lettersPerNode            = 2
	// Where relatives are many, nodes far outnumber letters.
	mostLettersPerKmer = 0.15
	// With tiles, a variant forms repeats only with the few others in its tile, as if there were at most
	// mostRelativesInTiles relatives. A further genome then adds only its new tiles to the text, which are
	// about tileBasesPerNovelKmer bases for each new K-mer.
	mostRelativesInTiles  = 40
	tileBasesPerNovelKmer = 16
)

// largestBuild is the memory beyond which a graph may have more arcs than one
// index can number. A node has under three on average.
var largestBuild = budget.Build(math.MaxUint32/3, 0, 0)

// An estimate follows the size of a shard as units are added.
type estimate struct {
	scale        float64
	minMatch     int      // It is 0 for a full index.
	holders      []uint32 // by k-mer, how many of the units have it
	held         []uint32 // the k-mers with holders
	nodes        float64
	long         float64 // the nodes that variants make
	variantKmers float64 // the k-mers that relatives of earlier units have added
	repeats      float64 // the k-mers that recur within a unit, scaled by the share of it that is new
	bases        int     // those of the text
	genomes      int
}

func newEstimate(s *survey, minMatch int) *estimate {
	return &estimate{scale: float64(s.scale), minMatch: minMatch, holders: make([]uint32, s.kmers)}
}

func (e *estimate) add(units ...unit) {
	for _, u := range units {
		before := len(e.held)
		sharers := 0
		for _, kmer := range u.kmers {
			if e.holders[kmer] == 0 {
				e.held = append(e.held, kmer)
			}
			sharers += int(e.holders[kmer])
			e.holders[kmer]++
		}
		novel := float64(len(e.held)-before) * e.scale
		relatives := float64(sharers) / float64(max(len(u.kmers), 1))
		bases := u.bases
		if e.minMatch > 0 && relatives > mostRelativesInTiles {
			relatives, bases = mostRelativesInTiles, min(bases, int(novel*tileBasesPerNovelKmer))
		}
		long := min(novel*relatives*nodesPerKmerAndRelative, float64(u.bases)*variantNodesPerBase)
		// The conversion forbids a fused multiply-add, so all CPUs make the same plan.
		e.nodes = e.nodes + float64(novel*nodesPerKmer) + long
		e.long += long
		e.variantKmers += float64(novel * min(relatives, 1))
		e.repeats += novel * float64(u.repeats) / float64(max(len(u.kmers), 1))
		e.bases += bases
		e.genomes += u.genomes
	}
}

// restart empties the estimate, adds the given units, and returns the memory of their build.
func (e *estimate) restart(units ...unit) int {
	for _, kmer := range e.held {
		e.holders[kmer] = 0
	}
	*e = estimate{scale: e.scale, minMatch: e.minMatch, holders: e.holders, held: e.held[:0]}
	e.add(units...)
	return e.memory()
}

func (e *estimate) memory() int {
	if e.minMatch > 0 {
		return e.prunedMemory()
	}
	return budget.Build(int(e.nodes*safetyMargin), int(e.long*safetyMargin), 2*e.bases)
}

func (e *estimate) prunedMemory() int {
	kmers := float64(len(e.held)) * e.scale
	// This share of the strings of minMatch bases occurs again by chance, on either strand.
	byChance := min(math.Ldexp(2*kmers, -2*e.minMatch), 1)
	chanceNodes := float64(e.nodes * byChance)
	sharedNodes := float64(e.repeats*prunedNodesPerRepeat) +
		float64(e.variantKmers*prunedNodesPerVariantKmer) + float64(e.long*prunedNodesPerLongNode)
	letters := chanceNodes + min(sharedNodes*lettersPerNode, kmers*mostLettersPerKmer)
	return budget.Pruned(int(kmers*safetyMargin), int(letters*safetyMargin), int((chanceNodes+sharedNodes)*safetyMargin), 2*e.bases) +
		budget.Runs(0, e.genomes)
}
