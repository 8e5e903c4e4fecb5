package index

import (
	"iter"
	"slices"
)

// A subtree is the occurrences that share their first depth bases, as a node of the
// suffix tree. A leaf has no children.
type subtree struct {
	depth, leaves int
	children      []*subtree
	occurrence    Occurrence
}

func (t *subtree) adopt(child *subtree) {
	t.children = append(t.children, child)
	t.leaves += child.leaves
}

// byFrequency yields occurrences from several parts with the more frequent base
// first wherever they part. No part knows those frequencies, so it builds their
// tree from the lexicographic order and the common prefix of each with the last.
func (l *Locator) byFrequency(hits []Hit, length int) iter.Seq[Occurrence] {
	return func(yield func(Occurrence) bool) {
		waiting := []*subtree{l.treeOf(hits, length)}
		for len(waiting) > 0 {
			next := waiting[len(waiting)-1]
			waiting = waiting[:len(waiting)-1]
			if next.children == nil && !yield(next.occurrence) {
				return
			}
			slices.SortStableFunc(next.children, func(a, b *subtree) int { return b.leaves - a.leaves })
			for _, child := range slices.Backward(next.children) {
				waiting = append(waiting, child)
			}
		}
	}
}

func (l *Locator) treeOf(hits []Hit, length int) *subtree {
	// path leads from the root to the parent of finished, which holds the last leaf.
	var path []*subtree
	var finished *subtree
	closeBelow := func(depth int) {
		for ; len(path) > 0 && path[len(path)-1].depth > depth; path = path[:len(path)-1] {
			path[len(path)-1].adopt(finished)
			finished = path[len(path)-1]
		}
	}
	var last cursor
	for c := range l.merge(hits, length, false) {
		if finished != nil {
			depth, _ := c.commonPrefix(&last, length)
			closeBelow(depth)
			if len(path) == 0 || path[len(path)-1].depth < depth {
				path = append(path, &subtree{depth: depth})
			}
			path[len(path)-1].adopt(finished)
		}
		finished = &subtree{leaves: 1, occurrence: c.occurrence(length)}
		last.turnTo(c.part)
		last.Place = c.Place
	}
	closeBelow(0)
	return finished
}
