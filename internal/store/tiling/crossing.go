package tiling

import (
	"slices"

	"github.com/dawgma/dawgma/internal/store/colour"
	"github.com/dawgma/dawgma/internal/store/dna"
	"github.com/dawgma/dawgma/internal/store/graph"
)

// A Crossing finds how far any genome matches a text from one start, given descents of the graph
// that stop at each joint node.
//
// The first descent is the direct one: it matches within a tile, and so needs no set. At a joint
// node, the genomes that are cut there branch off by a link, and those that repeat the seed go on by
// the node's own arc. Each such branch keeps its genomes as a bitmap, and narrows it to the colour
// of each place where it stops. Branches that take the same link are one, and they are followed
// in order of position, so none is followed before it has all its genomes. Few genomes repeat a
// seed, so there is mostly one branch at a time.
//
// The zero value is ready for Begin.
type Crossing struct {
	// End is where the longest match ends. Direct is its locus if one tile holds it all, and
	// otherwise has the Node 0. Branches has the other genomes that hold it.
	End      int
	Direct   graph.Locus
	Branches []Branch

	*Room
	text      dna.Packed
	limit     int
	directEnd int
	current   Branch // It has no Genomes while it is the direct descent.
	waiting   []Branch
}

// A Branch is genomes that match a text from its start, and were last cut at the same joint.
type Branch struct {
	Genomes  []uint64
	Joint    graph.Joint
	JointEnd int // It is a position in the text.

	// All the genomes match up to a position, where they are at a node.
	node graph.Node
	at   int
}

// Room is the memory that the crossings of one goroutine share.
type Room struct {
	g       *graph.Graph
	bitmaps [][]uint64
	trail   []Branch // Only the nodes and positions are set.
}

// TurnTo makes r serve a graph.
func (r *Room) TurnTo(g *graph.Graph) { r.g = g }

// take returns a bitmap with any content, which give takes back for reuse.
func (r *Room) take() []uint64 {
	words := colour.BitmapWords(r.g.Genomes)
	for len(r.bitmaps) > 0 {
		bitmap := r.bitmaps[len(r.bitmaps)-1]
		r.bitmaps = r.bitmaps[:len(r.bitmaps)-1]
		if cap(bitmap) >= words {
			return bitmap[:words]
		}
	}
	return make([]uint64, words)
}

func (r *Room) give(bitmap []uint64) {
	if bitmap != nil {
		r.bitmaps = append(r.bitmaps, bitmap)
	}
}

// split divides genomes into those that are cut at a joint and those that repeat its seed. It
// takes over their bitmap, and an empty result is nil.
func (r *Room) split(genomes []uint64, joint graph.Joint) (cut, repeaters []uint64) {
	id, areAny := r.g.Repeaters(joint)
	if !areAny {
		return genomes, nil
	}
	all := r.g.Colours.At(id)
	if repeaters = r.take(); !all.Intersect(repeaters, genomes) {
		r.give(repeaters)
		return genomes, nil
	}
	if !colour.AndNot(genomes, genomes, repeaters) {
		r.give(genomes)
		return nil, repeaters
	}
	return genomes, repeaters
}

// within returns a new bitmap of those of some genomes that are in a set, or nil if none is. The
// genomes may be nil for all.
func (r *Room) within(set *colour.Set, genomes []uint64) []uint64 {
	held := r.take()
	if genomes == nil {
		copy(held, set.AsBitmap(held))
	} else if !set.Intersect(held, genomes) {
		r.give(held)
		return nil
	}
	return held
}

// Begin starts a match of a text, which may not pass limit. It ends the last one's results.
func (c *Crossing) Begin(room *Room, text dna.Packed, limit int) {
	c.Room, c.text, c.limit = room, text, limit
	c.dropBranches()
	c.End, c.current = 0, Branch{}
}

func (c *Crossing) dropBranches() {
	for i := range c.Branches {
		c.give(c.Branches[i].Genomes)
	}
	c.Branches = c.Branches[:0]
}

// Resume is told where the latest descent stopped, and the colour there. It returns the arc with
// which the next one starts, and the position of that arc's first base, unless the match is complete.
func (c *Crossing) Resume(stop graph.Locus, end int, holders *colour.Set) (arc, at int, goesOn bool) {
	branch := &c.current
	isDirect := branch.Genomes == nil
	if isDirect {
		c.Direct, c.directEnd = stop, end
	}
	joint, isJoint := c.g.JointAt(stop.Node)
	isJoint = isJoint && stop.Rest == 0 && end < c.limit
	var held []uint64
	if isJoint || !isDirect {
		if held = c.within(holders, branch.Genomes); held == nil {
			held, end = c.retreat(end)
			isJoint = false
		}
		c.give(branch.Genomes)
		branch.Genomes = nil
	}
	if !isJoint {
		c.finish(held, end)
		return c.takeLink()
	}
	base := c.text.Base(end)
	cut, repeaters := c.split(held, joint)
	if cut != nil && joint.Has(base) {
		c.wait(Branch{cut, joint, end, joint.Node, end})
	} else {
		c.finish(cut, end)
	}
	if repeaters == nil || !stop.Node.Has(base) {
		c.finish(repeaters, end)
		return c.takeLink()
	}
	if isDirect {
		c.give(repeaters)
	} else {
		branch.Genomes, branch.node, branch.at = repeaters, stop.Node, end
	}
	return stop.Node.Child(base), end, true
}

// retreat serves a branch whose descent went on to end without any of its genomes. It returns how
// far those match, and which of them do. Colours only shrink along the way, so it bisects the nodes.
func (c *Crossing) retreat(end int) (held []uint64, reached int) {
	branch, trail := &c.current, c.trail[:0]
	for v, at := branch.node, branch.at; ; {
		arc := c.g.Arc(v.Child(c.text.Base(at)))
		if v, at = arc.Target, at+arc.Length; at >= end {
			break
		}
		trail = append(trail, Branch{node: v, at: at})
	}
	c.trail = trail
	held, reached = c.within(&colour.Set{Bitmap: branch.Genomes}, nil), branch.at
	for len(trail) > 0 {
		middle := len(trail) / 2
		holders := c.g.Colours.At(c.g.Colour(trail[middle].node))
		if deeper := c.within(&holders, branch.Genomes); deeper == nil {
			trail = trail[:middle]
		} else {
			c.give(held)
			held, reached, trail = deeper, trail[middle].at, trail[middle+1:]
		}
	}
	return held, reached
}

// finish notes that some genomes of the current branch match up to end and no further.
func (c *Crossing) finish(genomes []uint64, end int) {
	if genomes == nil || end < c.End || c.current.Joint.Node == 0 {
		c.give(genomes)
		return
	}
	if end > c.End {
		c.dropBranches()
	}
	c.End = end
	c.Branches = append(c.Branches, Branch{})
	last := &c.Branches[len(c.Branches)-1]
	last.Genomes, last.Joint, last.JointEnd = genomes, c.current.Joint, c.current.JointEnd
}

// wait adds a branch to those that are still to be followed, of which the last is the leftmost.
func (c *Crossing) wait(branch Branch) {
	i := len(c.waiting)
	for i > 0 && c.waiting[i-1].at < branch.at {
		i--
	}
	switch {
	case i > 0 && c.waiting[i-1].at == branch.at:
		colour.Or(c.waiting[i-1].Genomes, branch.Genomes)
		c.give(branch.Genomes)
	case i == len(c.waiting):
		c.waiting = append(c.waiting, branch)
	default:
		c.waiting = slices.Insert(c.waiting, i, branch)
	}
}

// takeLink turns to the next branch, or else completes the results.
func (c *Crossing) takeLink() (arc, at int, goesOn bool) {
	if last := len(c.waiting) - 1; last >= 0 {
		c.current, c.waiting = c.waiting[last], c.waiting[:last]
		return c.current.Joint.Child(c.text.Base(c.current.at)), c.current.at, true
	}
	if c.directEnd > c.End {
		c.dropBranches()
		c.End = c.directEnd
	} else if c.directEnd < c.End {
		c.Direct = graph.Locus{}
	}
	return 0, 0, false
}

// AddHolders adds all the genomes that hold the complete match to a bitmap.
func (c *Crossing) AddHolders(bitmap []uint64) {
	for i := range c.Branches {
		colour.Or(bitmap, c.Branches[i].Genomes)
	}
	c.AddColour(bitmap, c.Direct.Node)
}

// AddColour adds the genomes of a node to a bitmap, unless the node is 0.
func (r *Room) AddColour(bitmap []uint64, v graph.Node) {
	if v != 0 {
		holders, room := r.g.Colours.At(r.g.Colour(v)), r.take()
		colour.Or(bitmap, holders.AsBitmap(room))
		r.give(room)
	}
}

// Count returns how often a string occurs, given all its holders, and its node if one tile holds
// it, or else 0. A holder that is cut inside the string has it once.
func (r *Room) Count(holders []uint64, v graph.Node) int {
	count := colour.Size(holders)
	if v != 0 {
		direct, room := r.g.Colours.At(r.g.Colour(v)), r.take()
		count += r.g.Count(v) - colour.Size(direct.AsBitmap(room))
		r.give(room)
	}
	return count
}
