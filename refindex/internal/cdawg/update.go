package cdawg

// branch adds next, the base at position at or the terminator, to the graph. Each
// suffix of text[:at] that next has never followed gets an arc to the sink, the
// longest first. branch leaves the active point on the longest suffix that next has
// followed, and reports whether there is one.
func (b *builder) branch(at, next int) bool {
	// The last split made the node previous, which still lacks its suffix pointer,
	// on an arc that led to splitTarget.
	var previous, splitTarget uint32 = noNode, noNode
	for {
		parent := b.activeNode
		offset := at - b.activeFrom
		if depth := int(b.nodes.at(parent).length); depth <= maxPrefetchDepth {
			b.prefetchSuffixes(b.activeFrom - depth)
		}
		if offset == 0 {
			// The suffix ends at a node.
			if previous != noNode {
				b.nodes.at(previous).suffix = parent
			}
			if next != terminator && b.arc(parent, at).length != 0 {
				return true
			}
			b.attach(parent, at, next)
			previous = noNode
		} else {
			// The suffix ends inside an arc.
			arc := b.arc(parent, b.activeFrom)
			switch {
			case arc.target == splitTarget:
				// This suffix has the occurrences of the one just split off, so it
				// joins that node. A suffix tree would make a new node here.
				arc.shorten(previous, offset)
			case offset < int(arc.length) && b.labelBase(arc, offset) == next:
				return true
			default:
				splitTarget = arc.target
				middle := b.split(parent, arc, at)
				b.attach(middle, at, next)
				if previous != noNode {
					b.nodes.at(previous).suffix = middle
				}
				previous = middle
			}
		}
		if !b.shortenActive(at) {
			return false
		}
	}
}

// attach records that the rest of the ACGT run follows node v: by an arc to the sink or,
// if only the terminator is left, by an end.
func (b *builder) attach(v uint32, at, next int) {
	if next == terminator {
		if v != Root {
			b.nodes.addEnd(v, b.acgtRun)
		}
		return
	}
	// The arc is solid only if the node's string starts the ACGT run.
	before := uint8(Solid)
	if start := at - int(b.nodes.at(v).length); start > b.runStart {
		before = 1 << b.text.Base(start-1)
	}
	length := b.runEnd - at
	*b.arc(v, at) = growingArc{b.sink, uint32(length), makeHead(b.text.Window(at+1), length), before}
	b.arcCount++
}

// split puts a new node at the active point, which ends at position at on an arc
// from parent, and returns the node.
func (b *builder) split(parent uint32, arc *growingArc, at int) uint32 {
	offset := at - b.activeFrom
	v, n := b.addNode(b.nodes.at(parent).length + uint32(offset))
	rest := int(arc.length) - offset
	switch {
	case rest == 0:
		// The arc leads to a sink, and only that ACGT run's terminator is left of it.
		n.markedEnd = uint64(b.nodes.at(arc.target).textEnd()) | endsMark
		*b.nodes.lastEnd(v) = *b.nodes.lastEnd(arc.target)
	case arc.headBases()-offset >= min(rest-1, HeadBases):
		// The old head, shifted with its sentinel, serves the rest of the label. That
		// saves two cache misses, on the target and on its text.
		n.markedEnd = uint64(at)
		n.arcs[b.labelBase(arc, offset)] = growingArc{arc.target, uint32(rest), arc.head >> (2 * offset), arc.before}
	default:
		// The older occurrence has to be read, and the node then keeps it, so that
		// the labels of similar genomes share few stretches of text.
		start := b.labelStart(arc) + offset
		n.markedEnd = uint64(start)
		n.arcs[b.text.Base(start)] = growingArc{arc.target, uint32(rest), makeHead(b.text.Window(start+1), rest), arc.before}
	}
	b.arcCount += n.degree()
	arc.shorten(v, offset)
	arc.before = Solid
	return v
}

// shortenActive moves the active point, which ends at position at, to its longest
// suffix that starts from another node. It reports false if the point is the empty
// string. It follows a suffix pointer, or drops a letter at the root, and then skips
// whole arcs by their lengths, as Ukkonen's algorithm does.
func (b *builder) shortenActive(at int) bool {
	switch {
	case b.activeNode != Root:
		b.activeNode = b.nodes.at(b.activeNode).suffix
	case b.activeFrom < at && b.activeFrom+b.letterLength(b.activeFrom) <= at:
		b.activeFrom += b.letterLength(b.activeFrom)
	default:
		return false
	}
	for b.activeFrom < at {
		arc := b.arc(b.activeNode, b.activeFrom)
		if !b.reachesNode(arc, at) {
			break
		}
		b.activeNode = arc.target
		b.activeFrom += int(arc.length)
	}
	return true
}

// reachesNode reports whether text[b.activeFrom:at] covers all of arc. It never
// covers an arc to a sink, whose label goes on with a terminator.
func (b *builder) reachesNode(arc *growingArc, at int) bool {
	return int(arc.length) <= at-b.activeFrom && !b.nodes.at(arc.target).isSink()
}

// separate moves the active point to the target of its arc if text[:at]
// reaches it. If the target has longer strings, which have not just gained an
// occurrence, the shorter ones first move to a clone of it.
func (b *builder) separate(at int) {
	parent := b.nodes.at(b.activeNode)
	arc := b.arc(b.activeNode, b.activeFrom)
	if !b.reachesNode(arc, at) {
		return
	}
	reached := arc.target
	length := parent.length + arc.length
	if b.nodes.at(reached).length != length {
		reached = b.cloneTarget(arc, length, at)
	}
	b.activeNode = reached
	b.activeFrom = at
}

// cloneTarget moves the strings of up to length bases from the target of the active
// point's arc to a new node, which it returns. It leaves the active point on some
// shorter suffix, so the caller must set it again.
func (b *builder) cloneTarget(arc *growingArc, length uint32, at int) uint32 {
	target := arc.target
	original := b.nodes.at(target)
	v, clone := b.addNode(length)
	*clone = *original
	clone.length = length
	original.suffix = v
	b.arcCount += clone.degree()
	if clone.hasEnds() {
		*b.nodes.lastEnd(v) = *b.nodes.lastEnd(target)
	}
	// Until now, only one base has preceded the clone's string: the one on the arc.
	for base := range clone.arcs {
		clone.arcs[base].before = arc.before
	}
	arc.before = Solid
	// This arc, and those by which shorter suffixes reach the target, go to the clone.
	for arc.target == target && int(arc.length) == at-b.activeFrom {
		arc.target = v
		if !b.shortenActive(at - 1) {
			break
		}
		arc = b.arc(b.activeNode, b.activeFrom)
	}
	return v
}
