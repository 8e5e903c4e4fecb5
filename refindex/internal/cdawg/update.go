package cdawg

// branch gives each suffix of text[:at] that next does not follow an arc to
// the sink, longest first. It leaves the active point on the longest suffix
// that next does follow, and reports whether there is one.
func (b *builder) branch(at, next int) bool {
	var previous, splitTarget uint32 = noNode, noNode
	for {
		parent, offset := b.node, at-b.from
		if depth := int(b.nodes.at(parent).length); depth <= maxScoutedDepth {
			b.scout(b.from - depth)
		}
		if offset == 0 {
			if previous != noNode {
				b.nodes.at(previous).suffix = parent
			}
			if next != terminator && b.arc(parent, at).length != 0 {
				return true
			}
			b.attach(parent, at, next)
			previous = noNode
		} else {
			arc := b.arc(parent, b.from)
			switch {
			case arc.target == splitTarget:
				// This suffix has the occurrences of the one just split off.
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

// attach records that node v is followed by the rest of the piece.
func (b *builder) attach(v uint32, at, next int) {
	if next != terminator {
		n, length, before := b.nodes.at(v), b.pieceEnd-at, uint8(Solid)
		if start := at - int(n.length); start > b.pieceStart {
			before = 1 << b.text.Base(start-1)
		}
		*b.arc(v, at) = growingArc{b.sink, uint32(length), makeHead(b.text.Window(at+1), length), before}
		b.arcs++
	} else if v != Root {
		b.addEnd(v)
	}
}

func (b *builder) addEnd(v uint32) {
	b.ends[v] = &endLink{b.piece, b.ends[v]}
	b.nodes.at(v).end |= endsMark
}

// split puts a new node on arc, which leaves parent, after text[b.from:at].
func (b *builder) split(parent uint32, arc *growingArc, at int) uint32 {
	offset := at - b.from
	v, n := b.addNode(b.nodes.at(parent).length + uint32(offset))
	switch rest := int(arc.length) - offset; {
	case rest == 0: // only an earlier piece's terminator is left
		n.end = uint64(b.nodes.at(arc.target).textEnd()) | endsMark
		b.ends[v] = b.ends[arc.target]
	case arc.known()-offset >= min(rest-1, HeadBases):
		n.end = uint64(at)
		n.arcs[b.labelBase(arc, offset)] = growingArc{arc.target, uint32(rest), arc.head >> (2 * offset), arc.before}
	default:
		// The older occurrence is kept when it is at hand, so that the
		// labels of similar genomes share few stretches of text.
		start := b.labelStart(arc) + offset
		n.end = uint64(start)
		n.arcs[b.text.Base(start)] = growingArc{arc.target, uint32(rest), makeHead(b.text.Window(start+1), rest), arc.before}
	}
	b.arcs += n.degree()
	arc.shorten(v, offset)
	arc.before = Solid
	return v
}

// shortenActive moves the active point, which ends at at, to its longest
// suffix that starts from another node. It reports false for the empty string.
func (b *builder) shortenActive(at int) bool {
	switch {
	case b.node != Root:
		b.node = b.nodes.at(b.node).suffix
	case b.from < at && b.from+b.letterLength(b.from) <= at:
		b.from += b.letterLength(b.from)
	default:
		return false
	}
	for b.from < at {
		arc := b.arc(b.node, b.from)
		if !b.reachesNode(arc, at) {
			break
		}
		b.node, b.from = arc.target, b.from+int(arc.length)
	}
	return true
}

// reachesNode reports whether text[b.from:at] covers all of arc. It never
// covers an arc to a sink, whose label goes on with a terminator.
func (b *builder) reachesNode(arc *growingArc, at int) bool {
	return int(arc.length) <= at-b.from && b.nodes.at(arc.target).end&sinkMark == 0
}

// separate moves the active point to the target of its arc if text[:at]
// reaches it. If the target has longer strings, which have not just gained an
// occurrence, the shorter ones first move to a copy of it.
func (b *builder) separate(at int) {
	parent := b.nodes.at(b.node)
	arc := b.arc(b.node, b.from)
	if !b.reachesNode(arc, at) {
		return
	}
	reached, length := arc.target, parent.length+arc.length
	if original := b.nodes.at(reached); original.length != length {
		v, n := b.addNode(length)
		*n = *original
		n.length, original.suffix, b.arcs = length, v, b.arcs+n.degree()
		if n.end&endsMark != 0 {
			b.ends[v] = b.ends[reached]
		}
		// Until now, one base has preceded the copy's string: the one on the arc.
		for base := range n.arcs {
			n.arcs[base].before = arc.before
		}
		arc.before = Solid
		for arc.target == reached && int(arc.length) == at-b.from {
			arc.target = v
			if !b.shortenActive(at - 1) {
				break
			}
			arc = b.arc(b.node, b.from)
		}
		reached = v
	}
	b.node, b.from = reached, at
}
