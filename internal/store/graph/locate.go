package graph

import "github.com/dawgma/dawgma/internal/store/dagwalk"

// lexOrder and frequencyOrder are the graph as DAGs. A vertex is a Node, a leaf
// is an ACGT run, and an arc weighs its length, so a path's weight is the distance
// from an occurrence to the end of its ACGT run.
type (
	lexOrder       struct{ *Graph }
	frequencyOrder struct{ lexOrder }
)

// Number returns the number of a headed node, and false for any other. The others are short, so a path has
// few of them.
func (g lexOrder) Number(v dagwalk.Vertex) (int, bool) {
	if !g.IsHeaded(Node(v)) {
		return 0, false
	}
	return g.Graph.Number(Node(v)), true
}

// Edge puts a node's ends before its arcs.
func (g lexOrder) Edge(vertex dagwalk.Vertex, i int) dagwalk.Edge {
	v := Node(vertex)
	from, to := g.Ends(v)
	last := i == to-from+v.Degree()-1
	if from+i < to {
		return dagwalk.Edge{To: dagwalk.Vertex(g.EndRuns.At(from + i)), Leaf: true, Last: last}
	}
	a := g.Arc(v.Address() + i - (to - from))
	return dagwalk.Edge{To: dagwalk.Vertex(a.Target), Weight: a.Length, Last: last}
}

// Edge puts the arcs with more occurrences first, and keeps lexOrder among equals.
func (g frequencyOrder) Edge(vertex dagwalk.Vertex, i int) dagwalk.Edge {
	v := Node(vertex)
	// An insertion sort puts the arcs in order of falling count.
	var arcs, counts [4]int
	repeated := 0 // This counts the arcs with more than one occurrence.
	for k := range v.Degree() {
		count := g.Count(g.Arc(v.Address() + k).Target)
		place := k
		for ; place > 0 && counts[place-1] < count; place-- {
			arcs[place] = arcs[place-1]
			counts[place] = counts[place-1]
		}
		arcs[place] = k
		counts[place] = count
		repeated += min(count-1, 1)
	}
	// An end has one occurrence, so the ends stand between the repeated arcs and the
	// others. lex is the place of the same edge in lexOrder.
	from, to := g.Ends(v)
	ends := to - from
	var lex int
	switch {
	case i < repeated:
		lex = ends + arcs[i]
	case i < repeated+ends:
		lex = i - repeated
	default:
		lex = ends + arcs[i-ends]
	}
	edge := g.lexOrder.Edge(vertex, lex)
	edge.Last = i == ends+v.Degree()-1
	return edge
}

// Order returns the graph as a DAG in one of its two orders, and its spines.
func (g *Graph) Order(byFrequency bool) (dagwalk.DAG, *dagwalk.Spines) {
	if byFrequency {
		return frequencyOrder{lexOrder{g}}, &g.FrequencySpines
	}
	return lexOrder{g}, &g.LexSpines
}

// A Search lists the occurrences of a string, in constant time each
// (Theorem 1 and Corollary 3). Its zero value is ready for Start.
type Search struct {
	Walker dagwalk.Walker
	g      *Graph
	depth  int // The string, extended to the node that the walk starts from, is this long.
}

// Start begins a search for the string of the given length that ends at locus.
func (s *Search) Start(g *Graph, at Locus, length int, byFrequency bool) {
	dag, spines := g.Order(byFrequency)
	s.g = g
	s.depth = length + at.Rest
	s.Walker.Start(dag, spines, dagwalk.Vertex(at.Node))
}

// Next returns the next occurrence, or false after the last.
func (s *Search) Next() (acgtRun, offset int, ok bool) {
	leaf, weight, ok := s.Walker.Next()
	if !ok {
		return 0, 0, false
	}
	return int(leaf), s.g.RunLengths.At(int(leaf)) - weight - s.depth, true
}
