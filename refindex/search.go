package refindex

import (
	"cmp"
	"fmt"
	"iter"
	"slices"
	"strings"

	shards "github.com/dawgma/dawgma/internal/index"
	"github.com/dawgma/dawgma/internal/store/dna"
	"github.com/dawgma/dawgma/internal/store/graph"
)

// An Occurrence is a place where a pattern occurs. Start and End are 0-based,
// half-open and on the forward strand.
type Occurrence struct {
	Genome, Contig string
	Start, End     int
	Reverse        bool // the pattern is the reverse complement of those bases
}

// An Order ranks occurrences by the bases that follow them.
type Order int

const (
	// Lexicographic orders them as strings; a sequence's end comes before A.
	Lexicographic Order = iota
	// Frequency puts the more frequent base first wherever occurrences part.
	Frequency
)

// CheckLength returns ErrPruned, with the remedy, if the index has left out the
// matches of the given length.
func (x *Index) CheckLength(length int) error {
	if length >= x.MinMatch() {
		return nil
	}
	return fmt.Errorf("%w to matches of %d bases or more, so it cannot find those of %d: "+
		"build it with a smaller --min-match, or use a full index, from dawgma build without --min-match",
		ErrPruned, x.MinMatch(), length)
}

// Count returns how often pattern occurs on either strand, in time linear in
// its length. An empty pattern, or one with an ambiguous base, never does. A
// pruned index gives 0 for a pattern whose length CheckLength refuses.
func (x *Index) Count(pattern []byte) int {
	set := shards.Of(x)
	set.MustBeOpen()
	hits, err := set.NewLocator().Find(pattern)
	if err != nil {
		panic(err)
	}
	return set.Count(hits)
}

// Locate yields the occurrences of pattern, each in constant time, so that
// taking the first n costs O(len(pattern) + n). Frequency needs a single index or a
// database, in which it first lists all occurrences if several parts have some.
func (x *Index) Locate(pattern []byte, order Order) (iter.Seq[Occurrence], error) {
	set := shards.Of(x)
	if err := cmp.Or(set.Err(), x.CheckLength(len(pattern))); err != nil {
		return nil, err
	}
	if order == Frequency && set.Database() == nil {
		if _, err := x.only(); err != nil {
			return nil, err
		}
	}
	hits, err := set.NewLocator().Find(pattern)
	if err != nil {
		return nil, err
	}
	return func(yield func(Occurrence) bool) {
		set.MustBeOpen()
		for found := range set.NewLocator().Occurrences(hits, len(pattern), order == Frequency) {
			if !yield(Occurrence(found)) {
				return
			}
			set.MustBeOpen()
		}
	}, nil
}

// AbsentWords yields the minimal absent words of minLength to maxLength bases:
// the strings that do not occur though all their proper substrings do. Each is
// valid until the next is yielded. It needs a single, full index.
func (x *Index) AbsentWords(minLength, maxLength int) (iter.Seq[[]byte], error) {
	if shards.Of(x).Database() != nil {
		return nil, fmt.Errorf("%w, as every database is, and absent words come from the short nodes that it lacks: make a full index with dawgma build", ErrPruned)
	}
	shard, err := x.only()
	if err != nil {
		return nil, err
	}
	if x.MinMatch() > 0 {
		return nil, fmt.Errorf("%w, and absent words come from the short nodes that it lacks: build it without --min-match", ErrPruned)
	}
	return func(yield func([]byte) bool) {
		shards.Of(x).MustBeOpen()
		for word := range shard.Graph.NewLabels().AbsentWords(minLength, maxLength) {
			if !yield(word) {
				return
			}
			shards.Of(x).MustBeOpen()
		}
	}, nil
}

// An Arc is an arc of the CDAWG.
type Arc struct {
	set  *shards.Set
	from graph.Node
	base int
}

// Arcs returns the arcs from the node that path spells from the root, in order
// of first base. It needs a single index. A pruned one refuses a path whose
// length CheckLength does.
func (x *Index) Arcs(path []byte) ([]Arc, error) {
	shard, err := x.only()
	if err != nil {
		return nil, err
	}
	if err := x.CheckLength(len(path)); err != nil {
		return nil, err
	}
	node := shard.Graph.Root
	if len(path) > 0 {
		hits, err := shards.Of(x).NewLocator().Find(path)
		if err != nil {
			return nil, err
		}
		if len(hits) == 0 || hits[0].Rest != 0 {
			return nil, fmt.Errorf("%q does not end at a node", strings.ToUpper(string(path)))
		}
		node = hits[0].Node
	}
	var arcs []Arc
	for base := range dna.Letters {
		if node.Has(base) {
			arcs = append(arcs, Arc{shards.Of(x), node, base})
		}
	}
	return arcs, nil
}

func (a Arc) graph() *graph.Graph {
	a.set.MustBeOpen()
	return a.set.Open[0].Graph
}

// Len returns the length of the arc's label.
func (a Arc) Len() int { return a.graph().Arc(a.from.Child(a.base)).Length }

// Label returns the arc's label, in time linear in its length.
func (a Arc) Label() []byte { return a.graph().NewLabels().AppendLabel(nil, a.from, a.base) }

// Backward yields the letters of the label from right to left. Stopping after k
// costs O(k), however long the label is.
func (a Arc) Backward() iter.Seq[byte] {
	return func(yield func(byte) bool) {
		arc := a.graph().Arc(a.from.Child(a.base))
		if !arc.IsShort() {
			a.graph().NewLabels().Backward(arc.Target, arc.Length, func(letter byte) bool {
				if !yield(letter) {
					return false
				}
				a.set.MustBeOpen()
				return true
			})
			return
		}
		for _, letter := range slices.Backward(a.Label()) {
			if !yield(letter) {
				return
			}
		}
	}
}
