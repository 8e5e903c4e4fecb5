package calls

import (
	"slices"

	"github.com/dawgma/dawgma/internal/index/taxonomy"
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
	// Genomes has those of each level, in order of level and then of number.
	Genomes []uint32
	// Unlisted counts the genomes of the best level that Needs.Names has left out. Only as many of
	// its Genomes as that limit names are then sure to be its first.
	Unlisted int
	// Holdings stand in for the counts in a part that has genomes which span parts, until all parts are known.
	Holdings []Holding
	// Markers is nil unless presence is wanted, and the fragment is scored.
	Markers *MarkerCounts
}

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

// MarkerCounts are what presence needs of a fragment's bases and qualities.
type MarkerCounts struct {
	Rating
	// Markers are in order of place, within those that one part gave.
	Markers []Marker
	Places  []Place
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
	// Genomes are those that hold it, in order, or nil if they have not been looked up.
	Genomes []uint32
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
	counts   []MarkerCounts
	markers  []Marker
	places   []Place
	tally    msengine.HoldingTally
}

// Reset lets the evidence of another batch reuse the memory.
func (a *Arena) Reset() {
	*a = Arena{a.mates[:0], a.hits[:0], a.levels[:0], a.genomes[:0], a.holdings[:0], a.counts[:0], a.markers[:0], a.places[:0], a.tally}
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
	shed(&a.counts, most)
	shed(&a.markers, most)
	shed(&a.places, most)
}

// shed leaves room to spare, since each array that is outgrown stays in use beside the next.
func shed[T any](array *[]T, most int) {
	if len(*array) > most {
		*array = make([]T, 0, most+most/2)
	}
}

// Keep returns a copy of some marker counts.
func (a *Arena) Keep(counts *MarkerCounts) *MarkerCounts {
	markers, places := len(a.markers), len(a.places)
	for _, marker := range counts.Markers {
		if from := len(a.genomes); marker.Genomes != nil {
			a.genomes = append(a.genomes, marker.Genomes...)
			marker.Genomes = slices.Clip(a.genomes[from:])
		}
		a.markers = append(a.markers, marker)
	}
	a.places = append(a.places, counts.Places...)
	a.counts = append(a.counts, MarkerCounts{counts.Rating, slices.Clip(a.markers[markers:]), slices.Clip(a.places[places:])})
	return &a.counts[len(a.counts)-1]
}
