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

// chooseShape tries each graph.Shape.LengthBits in this range.
const minLengthBits, maxLengthBits = 8, 30

// findHeaded picks the nodes that get a header. A long node needs one for its
// colour, the target of a long arc for that arc's label, and a node without arcs
// to have an address of its own. Every node below a headed one is headed too, and
// so is every node of a pruned graph.
func (c *compiler) findHeaded() {
	src := c.src
	c.headedSet = succinct.NewBits(len(src.Nodes))
	longestArc := mem.Make[uint32](len(src.Nodes))
	defer mem.Release(&longestArc)
	var prefetches mem.PrefetchBatch
	for i, arc := range src.Arcs {
		mem.Stream(&prefetches, &longestArc[src.Arcs[min(i+mem.Lookahead, len(src.Arcs)-1)].Target])
		longestArc[arc.Target] = max(longestArc[arc.Target], arc.Length)
	}
	for _, arc := range src.RootArcs {
		longestArc[arc.Target] = max(longestArc[arc.Target], arc.Length)
	}
	for i := range c.links {
		for _, link := range &c.links[i] {
			longestArc[link.Target] = max(longestArc[link.Target], link.Length)
		}
	}
	// The nodes below a long one are long, so the loop adds them without recursion.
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
	count := c.headedSet.Seal()
	c.headed = mem.Make[uint32](count)[:0]
	c.longestArc = mem.Make[uint32](count)[:0]
	for v := range src.Nodes {
		if c.headedSet.Has(v) {
			c.headed = append(c.headed, uint32(v))
			c.longestArc = append(c.longestArc, longestArc[v])
		}
	}
}

// chooseShape picks the word size that gives the smallest array. Narrow words
// leave few bits for a length, and so need more overflow words in the headers.
func (c *compiler) chooseShape() {
	shape := &c.out.Shape
	if !shape.IsPruned() {
		// The entry table gets about one entry for every 4 to 16 arcs.
		shape.EntryLength = cmp.Or(c.options.EntryLength, min(max((bits.Len(uint(shape.Arcs))-1)/2-1, 1), graph.MaxEntryLength))
	}
	headedArcs, jointWords := 0, 0
	for _, v := range c.headed {
		headedArcs += c.src.Nodes[v].Degree()
		jointWords += c.jointWords(v)
	}
	var best graph.Shape
	for lengthBits := cmp.Or(c.options.LengthBits, minLengthBits); lengthBits <= cmp.Or(c.options.LengthBits, maxLengthBits); lengthBits++ {
		s := *shape
		s.LengthBits = lengthBits
		// One spare word keeps the address of a last node without arcs below DeepStart.
		s.DeepStart = graph.HeaderWords*len(c.headed) + headedArcs + jointWords + 1
		for _, length := range c.longestArc {
			s.DeepStart += int(length >> lengthBits)
		}
		s.TableStart = s.DeepStart + len(c.src.Arcs) - headedArcs
		// A word must hold a short arc, a long arc, a text position, a tag or a joint. Each node and
		// each ACGT run makes at most one colour.
		shortArcBits := graph.AddressShift + bits.Len(uint(s.TableStart))
		longArcBits := graph.PayloadShift + lengthBits + bits.Len(uint(s.DeepStart))
		wordBits := max(shortArcBits, longArcBits, bits.Len(uint(4*len(c.Text))))
		if s.HasJoints() {
			wordBits = max(wordBits, s.TagBits(len(c.headed)+len(c.ACGTRuns)), bits.Len64(uint64(graph.NewNode(s.WordCount(), 0))))
		}
		s.WordBytes = max((wordBits+7)/8, c.options.WordBytes)
		if s.WordBytes <= 8 && (best.WordBytes == 0 || s.ArraySize() <= best.ArraySize()) {
			best = s
		}
	}
	shape.WordBytes = best.WordBytes
	shape.LengthBits = best.LengthBits
	shape.DeepStart = best.DeepStart
	shape.TableStart = best.TableStart
}

// placeNodes gives each node its address. Headed nodes keep the order in which
// they arose, which follows the text. Deep nodes are grouped by their first EntryLength
// bases, so that a chance match finds all its arcs in one cache line or two.
func (c *compiler) placeNodes() {
	c.chooseShape()
	src, out := c.src, c.out
	c.place = mem.Make[graph.Node](len(src.Nodes))
	address := 0
	for number, v := range c.headed {
		address += c.overflowWords(number) + graph.HeaderWords
		c.place[v] = graph.NewNode(address, src.Nodes[v].Children())
		address += src.Nodes[v].Degree() + c.jointWords(v)
	}
	out.TopStart = out.DeepStart
	if !out.IsPruned() {
		c.placeShortNodes()
	}
	out.Root = c.place[cdawg.Root]
}

// overflowWords returns how many overflow words a headed node needs: one for each
// value, other than 0, that the high bits of the length of an arc into it can take.
func (c *compiler) overflowWords(number int) int {
	return int(c.longestArc[number] >> c.out.LengthBits)
}

// placeShortNodes places the nodes without a header, by a counting sort into groups.
// A deep node's group is its first EntryLength bases, and the top nodes form one last group.
func (c *compiler) placeShortNodes() {
	src, out := c.src, c.out
	topGroup := uint32(1) << (2 * out.EntryLength)
	groups := mem.Make[uint32](len(src.Nodes))
	defer mem.Release(&groups)
	for v := range src.Nodes {
		if n := &src.Nodes[v]; !c.headedSet.Has(v) {
			groups[v] = topGroup
			if int(n.Length) >= out.EntryLength {
				groups[v] = uint32(c.Text.Window(n.End()-int(n.Length)) & dna.Mask(out.EntryLength))
			}
		}
	}
	counters := mem.Make[uint32](int(topGroup) + 1)
	defer mem.Release(&counters)
	var prefetches mem.PrefetchBatch
	// eachShort visits each short node with its group's counter, which it prefetches.
	eachShort := func(visit func(v int, counter *uint32)) {
		for v, group := range groups {
			if ahead := v + mem.Lookahead; ahead < len(groups) {
				mem.Stream(&prefetches, &counters[groups[ahead]])
			}
			if !c.headedSet.Has(v) {
				visit(v, &counters[group])
			}
		}
	}
	// Count the words of each group, and turn the counts into the groups' starts.
	eachShort(func(v int, size *uint32) { *size += uint32(src.Nodes[v].Degree()) })
	start := uint32(0)
	for group, size := range counters {
		counters[group] = start
		start += size
	}
	out.TopStart = out.DeepStart + int(counters[topGroup])
	// Give each node the next free words of its group.
	eachShort(func(v int, next *uint32) {
		n := &src.Nodes[v]
		c.place[v] = graph.NewNode(out.DeepStart+int(*next), n.Children())
		*next += uint32(n.Degree())
	})
}
