package dagwalk

// A frame is a vertex on the current path that has edges still to take. Finished
// frames are never kept, so no call pops more than a few.
type frame struct {
	vertex   Vertex
	weight   int // This is the weight of the path to the vertex.
	nextEdge int
}

// A deferredSpine stands for the frames of a sample's whole spine. They are put on the stack only when the walk needs
// them, starting from the leaf's end, and one stride at a time. A stride is the vertices from one sample to the next.
type deferredSpine struct {
	sample int // This is the sample's rank in Spines.Sampled.
	weight int // This is the weight of the path to the sample.
	// nextDepth is the depth, in Spines.Ancestors, of the sample whose stride is next.
	nextDepth int
	// framesBelow is how many frames lie below the spine's place in the stack.
	framesBelow int
}

// A Walker lists paths. Its zero value is ready for Start, and it keeps its
// memory from one walk to the next.
//
// It is a depth-first search whose stack has gaps. descend follows first edges until
// it meets a leaf or a sample, and defers the rest of a sample's spine. Whenever such
// a gap is on top of the stack, expand fills in one stride of it.
type Walker struct {
	// Steps counts the edges and level ancestors that all its walks have read.
	Steps int

	dag      DAG
	spines   *Spines
	frames   []frame
	deferred []deferredSpine
	start    Vertex
	started  bool // This is set once the walk has entered start.
}

// Start begins a walk from v.
func (w *Walker) Start(dag DAG, spines *Spines, v Vertex) {
	w.dag = dag
	w.spines = spines
	w.frames = w.frames[:0]
	w.deferred = w.deferred[:0]
	w.start = v
	w.started = false
}

// Next returns the leaf and the weight of the next path, or false after the last.
func (w *Walker) Next() (leaf Vertex, weight int, ok bool) {
	// The Weight of each Edge here is that of the whole path from the start.
	var reached Edge
	if !w.started {
		w.started = true
		reached = w.descend(w.start, 0, deferSpine)
	}
	for !reached.Leaf {
		switch {
		case len(w.deferred) > 0 && w.deferred[len(w.deferred)-1].framesBelow == len(w.frames):
			reached = w.expand()
		case len(w.frames) > 0:
			reached = w.take()
			if !reached.Leaf {
				reached = w.descend(reached.To, reached.Weight, deferSpine)
			}
		default:
			return 0, 0, false
		}
	}
	return reached.To, reached.Weight, true
}

// take follows the next edge of the top frame, and drops the frame if that was its last.
func (w *Walker) take() Edge {
	w.Steps++
	top := &w.frames[len(w.frames)-1]
	edge := w.dag.Edge(top.vertex, top.nextEdge)
	edge.Weight += top.weight
	top.nextEdge++
	if edge.Last {
		w.frames = w.frames[:len(w.frames)-1]
	}
	return edge
}

// expand puts the next stride of the last deferred spine on the stack. Only the
// spine's first stride ends at a leaf, which expand then returns.
func (w *Walker) expand() Edge {
	w.Steps++
	s := w.spines
	top := &w.deferred[len(w.deferred)-1]
	ancestor := s.Ancestors.At(top.sample, top.nextDepth)
	weight := top.weight + s.Weights.At(top.sample) - s.Weights.At(ancestor)
	top.nextDepth++
	if ancestor == top.sample {
		w.deferred = w.deferred[:len(w.deferred)-1]
	}
	edge := w.enter(Vertex(s.Vertices.At(ancestor)), weight)
	if edge.Leaf {
		return edge
	}
	return w.descend(edge.To, edge.Weight, skipSpine)
}

// enter puts v on the stack and follows its first edge.
func (w *Walker) enter(v Vertex, weight int) Edge {
	w.frames = append(w.frames, frame{vertex: v, weight: weight})
	return w.take()
}

// A sampleAction tells descend what to do with the spine of a sample that it meets.
type sampleAction int

const (
	deferSpine sampleAction = iota // The spine is still to be walked.
	skipSpine                      // The spine has been walked already.
)

// descend follows first edges from v. It returns the edge to a leaf if it meets one,
// and the zero Edge if it meets a sample first.
func (w *Walker) descend(v Vertex, weight int, action sampleAction) Edge {
	for {
		if number, ok := w.dag.Number(v); ok && w.spines.Sampled.Has(number) {
			if action == deferSpine {
				w.deferred = append(w.deferred, deferredSpine{sample: w.spines.Sampled.Rank(number), weight: weight, framesBelow: len(w.frames)})
			}
			return Edge{}
		}
		edge := w.enter(v, weight)
		if edge.Leaf {
			return edge
		}
		v = edge.To
		weight = edge.Weight
	}
}
