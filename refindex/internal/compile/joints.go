package compile

import (
	"slices"

	"github.com/dawgma/dawgma/internal/store/graph"
	"github.com/dawgma/dawgma/internal/store/succinct"
	"github.com/dawgma/dawgma/refindex/internal/cdawg"
)

// findLinks finds the links of each joint, which are the first arcs of the tiles that start with it. It also
// finds the joint nodes, at which tiles end in a joint. The spelling must not have been released.
func (c *compiler) findLinks() {
	c.out.Joints = 2 * len(c.Repeaters)
	if c.out.Joints == 0 {
		return
	}
	c.links = make([][4]cdawg.Arc, c.out.Joints)
	c.out.LinkWords = graph.JointHeaderWords * c.out.Joints
	for tile, run := range c.ACGTRuns {
		exit := c.Exits[tile^1]
		if exit == 0 {
			continue
		}
		link := &c.links[(exit-1)^1][c.Text.Base(run.Start+c.spelling.K()-1)]
		if link.Length == 0 {
			letter := c.spelling.Letter(run.Start)
			*link = c.src.RootArcs[letter]
			link.Length += uint32(c.spelling.Kmers(letter) - 1)
			c.out.LinkWords++
		}
	}
	// The tiles that end at a node all end in the same K−1 bases. So those of them that end in a joint all
	// end in the same one.
	c.exits = make([]uint32, len(c.src.Nodes))
	for v := range c.exits {
		for _, tile := range c.src.Ends(uint32(v)) {
			c.exits[v] = max(c.exits[v], c.Exits[tile])
		}
	}
}

// jointWords returns how many words follow the arcs of a node: 1 for a joint node.
func (c *compiler) jointWords(v uint32) int {
	if c.exits == nil {
		return 0
	}
	return int(min(c.exits[v], 1))
}

// putArc writes an arc to the node of src that is its target.
func (c *compiler) putArc(address int, arc cdawg.Arc, head uint64) {
	stored := graph.Arc{Target: c.place[arc.Target], Length: int(arc.Length), Head: head}
	if c.jointWords(arc.Target) > 0 {
		c.out.PutArcToJointNode(address, stored)
	} else {
		c.out.PutArc(address, stored)
	}
}

// writeJoints writes the nodes of the joints, and points the joint nodes to them.
func (c *compiler) writeJoints() {
	joints, address := make([]graph.Joint, len(c.links)), c.out.LinkStart()
	for number, links := range c.links {
		address += graph.JointHeaderWords
		first, children := address, 0
		for base, link := range links {
			if link.Length > 0 {
				c.putArc(address, link, c.headOf(link))
				address, children = address+1, children|1<<base
			}
		}
		joints[number].Node = graph.NewNode(first, children)
	}
	for number, joint := range joints {
		c.out.PutJoint(joint, joints[number^1], number, int(c.Repeaters[number/2]))
	}
	for v, exit := range c.exits {
		if exit != 0 {
			c.out.PutJointAt(c.place[v], joints[exit-1])
		}
	}
}

// writeNestedEnds writes the lists of ends of a graph with joints. A tile that ends at a node also ends at
// that node's suffix pointer. So the lists nest, and each is stored as a range within the list of the node's
// suffix pointer, with every tile stored once. In a pruned graph, each node's number is its index in src.
func (c *compiler) writeNestedEnds() {
	src, out := c.src, c.out
	var nodes []uint32
	var shortestFirst []uint64 // Each key is a node's length above its number, so it sorts as an integer.
	out.EndNodes = succinct.NewBits(len(src.Nodes))
	for v := range uint32(len(src.Nodes)) {
		if v != cdawg.Root && src.Ends(v) != nil {
			nodes = append(nodes, v)
			shortestFirst = append(shortestFirst, uint64(src.Nodes[v].Length)<<32|uint64(v))
			out.EndNodes.Add(int(v))
		}
	}
	out.EndNodes.Seal()
	// next has, for each node, the first free place in its range. Shorter nodes come first, and each takes
	// its range from that of its suffix pointer. Once the tiles are placed, next is the end of each range.
	next := make([]uint32, len(src.Nodes))
	slices.Sort(shortestFirst)
	for _, key := range shortestFirst {
		v := uint32(key)
		suffix := src.Nodes[v].Suffix
		next[v] = next[suffix]
		next[suffix] += uint32(len(src.Ends(v)))
	}
	tiles := make([]uint32, next[cdawg.Root])
	for tile, v := range src.Whole {
		if v != cdawg.Root {
			tiles[next[v]] = uint32(tile)
			next[v]++
		}
	}
	out.EndRuns = succinct.IntsOf(tiles)
	out.EndCounts = succinct.NewInts(len(nodes), func(i int) int { return len(src.Ends(nodes[i])) })
	out.EndOffsets = succinct.NewInts(len(nodes), func(i int) int { return int(next[nodes[i]]) - len(src.Ends(nodes[i])) })
}
