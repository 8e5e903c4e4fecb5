package compile

import (
	"cmp"
	"math/bits"

	"github.com/dawgma/dawgma/internal/store/dna"
	"github.com/dawgma/dawgma/internal/store/graph"
	"github.com/dawgma/dawgma/internal/store/mem"
	"github.com/dawgma/dawgma/internal/store/succinct"
	"github.com/dawgma/dawgma/refindex/internal/cdawg"
)

const (
	minLengthBits = 8
)

// findHeaded picks the nodes that get a header: the long ones, for their
// colours; targets of long arcs, for their labels; nodes without arcs, for an
// address of their own; and all that lie below those.
func (c *compiler) findHeaded() {
	src := c.src
	c.headedSet = succinct.NewBits(len(src.Nodes))
	longestArc := mem.Make[uint32](len(src.Nodes))
	defer mem.Release(&longestArc)
	var burst mem.Burst
	for i, arc := range src.Arcs {
		mem.Stream(&burst, &longestArc[src.Arcs[min(i+mem.Lookahead, len(src.Arcs)-1)].Target])
		longestArc[arc.Target] = max(longestArc[arc.Target], arc.Length)
	}
	for _, arc := range src.RootArcs {
		longestArc[arc.Target] = max(longestArc[arc.Target], arc.Length)
	}
	var addBelow func(v uint32)
	addBelow = func(v uint32) {
		c.headedSet.Add(int(v))
		if int(src.Nodes[v].Length) < c.out.HeadedLength {
			for _, arc := range src.Out(v) {
				if !c.headedSet.Has(int(arc.Target)) {
					addBelow(arc.Target)
				}
			}
		}
	}
	for v := range src.Nodes {
		n := &src.Nodes[v]
		if c.out.IsPruned() {
			c.headedSet.Add(v)
		} else if int(n.Length) >= c.out.HeadedLength || n.Children() == 0 || longestArc[v] > 1+graph.HeadBases {
			addBelow(uint32(v))
		}
	}
	c.headed = mem.Make[uint32](c.headedSet.Seal())[:0]
	c.longestArc = mem.Make[uint32](cap(c.headed))[:0]
	for v := range src.Nodes {
		if c.headedSet.Has(v) {
			c.headed, c.longestArc = append(c.headed, uint32(v)), append(c.longestArc, longestArc[v])
		}
	}
}

// chooseShape picks the word size that gives the smallest array. Narrow words
// leave few bits for a length, and so need more rungs.
func (c *compiler) chooseShape() {
	shape := &c.out.Shape
	if !shape.IsPruned() {
		shape.K = cmp.Or(c.options.K, min(max((bits.Len(uint(shape.Arcs))-1)/2-1, 1), graph.MaxK))
	}
	headedArcs := 0
	for _, v := range c.headed {
		headedArcs += c.src.Nodes[v].Degree()
	}
	var best graph.Shape
	for lengthBits := cmp.Or(c.options.LengthBits, minLengthBits); lengthBits <= cmp.Or(c.options.LengthBits, 30); lengthBits++ {
		s := *shape
		// The last word keeps a final node without arcs below DeepStart.
		s.LengthBits, s.DeepStart = lengthBits, graph.HeaderWords*len(c.headed)+headedArcs+1
		for _, length := range c.longestArc {
			s.DeepStart += int(length >> lengthBits)
		}
		s.TableStart = s.DeepStart + len(c.src.Arcs) - headedArcs
		wordBits := max(graph.AddressShift+bits.Len(uint(s.TableStart)), graph.PayloadShift+lengthBits+bits.Len(uint(s.DeepStart)), bits.Len(uint(4*len(c.Text))))
		s.WordBytes = max((wordBits+7)/8, c.options.WordBytes)
		if s.WordBytes <= 8 && (best.WordBytes == 0 || s.ArraySize() <= best.ArraySize()) {
			best = s
		}
	}
	shape.WordBytes, shape.LengthBits, shape.DeepStart, shape.TableStart = best.WordBytes, best.LengthBits, best.DeepStart, best.TableStart
}

// placeNodes gives each node its address. Headed nodes keep the order in which
// they arose, which follows the text. Deep nodes are grouped by their first K
// bases, so that a chance match finds all its arcs in one cache line or two.
func (c *compiler) placeNodes() {
	c.chooseShape()
	src, out := c.src, c.out
	c.place = mem.Make[graph.Node](len(src.Nodes))
	address := 0
	for number, v := range c.headed {
		address += int(c.longestArc[number]>>out.LengthBits) + graph.HeaderWords
		c.place[v] = graph.NewNode(address, src.Nodes[v].Children())
		address += src.Nodes[v].Degree()
	}
	out.TopStart = out.DeepStart
	if !out.IsPruned() {
		c.placeShortNodes()
	}
	out.Root = c.place[cdawg.Root]
}

func (c *compiler) placeShortNodes() {
	src, out := c.src, c.out
	// Until the last loop, a short node's address is its group's number.
	top := 1 << (2 * out.K)
	for v := range src.Nodes {
		if n := &src.Nodes[v]; !c.headedSet.Has(v) {
			group := top
			if int(n.Length) >= out.K {
				group = int(c.Text.Window(n.End()-int(n.Length)) & dna.Mask(out.K))
			}
			c.place[v] = graph.NewNode(group, n.Children())
		}
	}
	next := mem.Make[uint32](top + 1)
	defer mem.Release(&next)
	var burst mem.Burst
	eachShort := func(visit func(node *graph.Node, next *uint32)) {
		for v := range c.place {
			if ahead := v + mem.Lookahead; ahead < len(c.place) {
				mem.Stream(&burst, &next[min(c.place[ahead].Address(), top)])
			}
			if !c.headedSet.Has(v) {
				visit(&c.place[v], &next[c.place[v].Address()])
			}
		}
	}
	eachShort(func(node *graph.Node, size *uint32) { *size += uint32(node.Degree()) })
	before := uint32(0)
	for group, size := range next {
		next[group], before = before, before+size
	}
	out.TopStart = out.DeepStart + int(next[top])
	eachShort(func(node *graph.Node, next *uint32) {
		*node = graph.NewNode(out.DeepStart+int(*next), int(*node&15))
		*next += uint32(node.Degree())
	})
}
