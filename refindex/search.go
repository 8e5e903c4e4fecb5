package refindex

import (
	"cmp"
	"errors"
	"fmt"
	"iter"
	"slices"
	"strings"

	"github.com/dawgma/dawgma/internal/index"
	"github.com/dawgma/dawgma/internal/store/dna"
	"github.com/dawgma/dawgma/internal/store/graph"
	"github.com/dawgma/dawgma/internal/store/tiling"
)

// An Occurrence is a place where a pattern occurs: the bases [Start, End) of a Contig of a
// Genome, counted from 0 on the forward strand. With Reverse, the pattern is their reverse complement.
type Occurrence = index.Occurrence

// An Order ranks occurrences by the bases that follow them.
type Order = tiling.Order

const (
	// Lexicographic orders them as strings; a sequence's end comes before A.
	Lexicographic = tiling.Lexicographic
	// Frequency puts the more frequent base first wherever occurrences diverge.
	Frequency = tiling.ByFrequency
)

// Count returns how often pattern occurs on either strand, in time linear in its length. An
// empty pattern, or one with an ambiguous base, never does. A pruned index gives 0 for a pattern
// that is shorter than its MinMatch. Count panics where Locate gives any other error.
func (x *Index) Count(pattern []byte) int {
	matches, err := x.find(pattern)
	if err != nil && !errors.Is(err, ErrPruned) {
		panic(err)
	}
	return matches.Count()
}

func (x *Index) find(pattern []byte) (index.Matches, error) {
	if err := cmp.Or(x.Parts().Err(), x.set.CheckLength(len(pattern))); err != nil {
		return index.Matches{}, err
	}
	locator := x.locators.Get().(*index.Locator)
	defer x.locators.Put(locator)
	matches, err := locator.Find(pattern)
	return matches.Clone(), err
}

// Locate yields the occurrences of pattern, each in constant time, so that taking the first n costs
// O(len(pattern) + n). In an index with tiles, each also costs a walk over the tiles up to where it differs
// from the others. Frequency needs a single index or a database. In a database, it lists all occurrences
// before it yields any, if they lie in several parts or in a split species.
func (x *Index) Locate(pattern []byte, order Order) (iter.Seq[Occurrence], error) {
	parts := x.Parts()
	matches, err := x.find(pattern)
	if err := cmp.Or(err, x.CheckOrder(order)); err != nil {
		return nil, err
	}
	return func(yield func(Occurrence) bool) {
		parts.MustBeOpen()
		locator := x.locators.Get().(*index.Locator)
		defer x.locators.Put(locator)
		for found := range locator.Occurrences(matches, len(pattern), order) {
			if !yield(found) {
				return
			}
			parts.MustBeOpen()
		}
	}, nil
}

// CheckOrder returns ErrSharded if Locate cannot give an order for this index.
func (x *Index) CheckOrder(order Order) (err error) {
	if order == Frequency && x.Parts().Database() == nil {
		_, err = x.only()
	}
	return err
}

// AbsentWords yields the minimal absent words of minLength to maxLength bases:
// the strings that do not occur though all their proper substrings do. Each is
// valid until the next is yielded. It needs a single, full index.
func (x *Index) AbsentWords(minLength, maxLength int) (iter.Seq[[]byte], error) {
	if x.Parts().Database() != nil {
		return nil, fmt.Errorf("%w, as every database is, and absent words come from the short nodes that it lacks: make a full index with dawgma build", ErrPruned)
	}
	part, err := x.only()
	if err != nil {
		return nil, err
	}
	if x.set.MinMatch > 0 {
		return nil, fmt.Errorf("%w, and absent words come from the short nodes that it lacks: build it without --min-match", ErrPruned)
	}
	return func(yield func([]byte) bool) {
		x.Parts().MustBeOpen()
		for word := range part.Graph.NewLabels().AbsentWords(minLength, maxLength) {
			if !yield(word) {
				return
			}
			x.Parts().MustBeOpen()
		}
	}, nil
}

// An Arc is an arc of the CDAWG.
type Arc struct {
	parts index.Parts
	from  graph.Node
	base  int
}

// Arcs returns the arcs from the node that path spells from the root, in order
// of first base. It needs a single index. A pruned one refuses a path that is
// shorter than its MinMatch.
func (x *Index) Arcs(path []byte) ([]Arc, error) {
	part, err := x.only()
	if err != nil {
		return nil, err
	}
	if err := x.set.CheckLength(len(path)); err != nil {
		return nil, err
	}
	node := part.Graph.Root
	if len(path) > 0 {
		matches, err := x.find(path)
		if err != nil {
			return nil, err
		}
		hits := matches.Hits
		if len(hits) == 0 || hits[0].Node == 0 || hits[0].Rest != 0 {
			return nil, fmt.Errorf("%q does not end at a node", strings.ToUpper(string(path)))
		}
		node = hits[0].Node
	}
	var arcs []Arc
	for base := range dna.Letters {
		if node.Has(base) {
			arcs = append(arcs, Arc{x.Parts(), node, base})
		}
	}
	return arcs, nil
}

func (a Arc) graph() *graph.Graph {
	a.parts.MustBeOpen()
	return a.parts[0].Graph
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
				a.parts.MustBeOpen()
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
