package dagwalk

// A frame is a vertex with edges still to take or, if deferred, a sample whose
// spine is still to be put on the stack, a stride at a time from its far end.
// Finished frames are never kept, so no call pops more than a few.
type frame struct {
	vertex   Vertex // or the sample's rank
	weight   int    // of the path to it
	next     int    // the edge to take, or the depth of the sample to expand
	deferred bool
}

// A Walker lists paths. Its zero value is ready for Start, and it keeps its
// memory from one walk to the next.
type Walker struct {
	// Steps counts the edges and level ancestors that all its walks have read.
	Steps int

	dag    DAG
	spines *Spines
	stack  []frame
	start  Edge // the vertex to enter first, unless Leaf
}

// Start begins a walk from v.
func (w *Walker) Start(dag DAG, spines *Spines, v Vertex) {
	w.dag, w.spines, w.stack, w.start = dag, spines, w.stack[:0], Edge{To: v}
}

// Next returns the leaf and the weight of the next path, or false after the last.
func (w *Walker) Next() (leaf Vertex, weight int, ok bool) {
	var reached Edge
	if !w.start.Leaf {
		reached, w.start.Leaf = w.descend(w.start.To, 0, false), true
	}
	for !reached.Leaf {
		if len(w.stack) == 0 {
			return 0, 0, false
		}
		if top := w.stack[len(w.stack)-1]; top.deferred {
			reached = w.expand(top)
		} else if reached = w.take(top); !reached.Leaf {
			reached = w.descend(reached.To, reached.Weight, false)
		}
	}
	return reached.To, reached.Weight, true
}

// advance moves the top frame on, or drops it if that was its last step.
func (w *Walker) advance(last bool) {
	w.Steps++
	if w.stack[len(w.stack)-1].next++; last {
		w.stack = w.stack[:len(w.stack)-1]
	}
}

// take follows the next edge of the top frame.
func (w *Walker) take(top frame) Edge {
	edge := w.dag.Edge(top.vertex, top.next)
	w.advance(edge.Last)
	edge.Weight += top.weight
	return edge
}

// expand puts the next stride of the top frame's spine on the stack.
func (w *Walker) expand(top frame) Edge {
	s, sample := w.spines, int(top.vertex)
	ancestor := s.Ancestors.At(sample, top.next)
	w.advance(ancestor == sample)
	weight := top.weight + s.Weights.At(sample) - s.Weights.At(ancestor)
	edge := w.enter(Vertex(s.Vertices.At(ancestor)), weight)
	if edge.Leaf {
		return edge
	}
	return w.descend(edge.To, edge.Weight, true)
}

func (w *Walker) enter(v Vertex, weight int) Edge {
	top := frame{vertex: v, weight: weight}
	w.stack = append(w.stack, top)
	return w.take(top)
}

// descend follows first edges from v to a leaf, which it returns, or to a
// sample. It defers that sample's spine, unless that has been walked already.
func (w *Walker) descend(v Vertex, weight int, walked bool) Edge {
	for {
		if number, ok := w.dag.Number(v); ok && w.spines.Sampled.Has(number) {
			if !walked {
				w.stack = append(w.stack, frame{Vertex(w.spines.Sampled.Rank(number)), weight, 0, true})
			}
			return Edge{}
		}
		edge := w.enter(v, weight)
		if edge.Leaf {
			return edge
		}
		v, weight = edge.To, edge.Weight
	}
}
