package graph

import (
	"github.com/dawgma/dawgma/internal/store/colour"
	"github.com/dawgma/dawgma/internal/store/mem"
)

// The text of a pruned graph may be tiles: the stretches of its genomes between joints, each
// distinct one once. Package tiling says why that loses nothing. What this package calls an ACGT
// run is then a tile, and each occurrence in it counts once for each genome that has the tile.
//
// A joint node is one at which some tile ends in a joint. The low bit of its tag's colour says so,
// and the word after its arcs is its Joint. A short arc into it leaves out its children, so that
// a descent stops there.
//
// Each oriented joint has a node of its own, after the arcs of the root. That node stands for the
// joint's K−1 bases, and its arcs are the links, which lead into the tiles that start there:
//
//	| the opposite Joint | number | 1 more than the colour of its repeaters, or 0 | links |
//
// A link is as an arc from the root, but starts at the last base of its unitig's first K-mer.
// The repeaters are the genomes that have the joint's bases more than once, and so are not cut there.

// JointHeaderWords counts the words before the links.
const JointHeaderWords = 3

// A Joint is the node of an oriented joint.
type Joint struct{ Node }

// HasJoints reports whether the text is tiles.
func (s *Shape) HasJoints() bool { return s.Joints > 0 }

// jointBits is how many bits of a tag come before the colour's number.
func (s *Shape) jointBits() int { return min(s.Joints, 1) }

// JointAt returns the joint at which the tiles that end with a node's string may go on, if there is one.
func (g *Graph) JointAt(v Node) (Joint, bool) {
	if !g.IsJointNode(v) {
		return Joint{}, false
	}
	return Joint{Node(g.Word(v.Address() + v.Degree()))}, true
}

// IsJointNode reports whether JointAt has a result. The node must be headed.
func (g *Graph) IsJointNode(v Node) bool {
	return g.HasJoints() && g.Word(v.Address()-HeaderWords)>>colourShift&1 != 0
}

// PrefetchJoint adds to prefetches the header and the links of the joint at a node, if it has one.
func (g *Graph) PrefetchJoint(prefetches *mem.PrefetchBatch, v Node) {
	if joint, isJoint := g.JointAt(v); isJoint {
		mem.Add(prefetches, &g.Words[(joint.Address()-1)*g.WordBytes])
	}
}

// Opposite returns the same joint, read in the other direction.
func (g *Graph) Opposite(j Joint) Joint { return Joint{Node(g.Word(j.Address() - 3))} }

// EachJoint yields the oriented joints in order of number.
func (g *Graph) EachJoint(yield func(Joint) bool) {
	for number, address := 0, g.LinkStart(); number < g.Joints; number++ {
		// Only a joint's opposite says which links it has.
		joint := g.Opposite(g.Opposite(Joint{NewNode(address+JointHeaderWords, 0)}))
		if !yield(joint) {
			return
		}
		address += JointHeaderWords + joint.Degree()
	}
}

// JointNumber returns twice the joint's number, plus 1 in one of its directions.
func (g *Graph) JointNumber(j Joint) int { return int(g.Word(j.Address() - 2)) }

// Repeaters returns the colour of the genomes that have a joint's bases more than once, if there are any.
func (g *Graph) Repeaters(j Joint) (colour int, areAny bool) {
	word := int(g.Word(j.Address() - 1))
	return word - 1, word != 0
}

// MayEnterJointNode reports whether an arc word is a short one that shows no children.
func MayEnterJointNode(word uint64) bool { return word&(LongBit|15<<ChildrenShift) == 0 }

// Holders returns the only genome that has a tile or, if the tile has a joint, the colour of all.
func (g *Graph) Holders(tile int) (number int, isColour bool) {
	number = g.RunGenomes.At(tile)
	if number >= g.Genomes {
		return number - g.Genomes, true
	}
	return number, false
}

// AllHolders returns the genomes that have a tile, in the memory of room.
func (g *Graph) AllHolders(room colour.Words, tile int) colour.Words {
	number, isColour := g.Holders(tile)
	if !isColour {
		return room[:0].With(number)
	}
	holders := g.Colours.At(number)
	return holders.Words(room)
}

// HoldersAmong returns those of some genomes that have a tile, in the memory of room.
func (g *Graph) HoldersAmong(room colour.Words, tile int, genomes colour.Words) colour.Words {
	number, isColour := g.Holders(tile)
	if isColour {
		holders := g.Colours.At(number)
		return holders.Among(room, genomes)
	}
	if genomes.Has(number) {
		return room[:0].With(number)
	}
	return room[:0]
}

// LinkStart returns the address of the first joint's header.
func (s *Shape) LinkStart() int { return s.TableStart + s.Letters }

// PutJoint writes the header of a joint. repeaters is 1 more than their colour, or 0.
func (g *Graph) PutJoint(j, opposite Joint, number, repeaters int) {
	g.put(j.Address()-3, uint64(opposite.Node))
	g.put(j.Address()-2, uint64(number))
	g.put(j.Address()-1, uint64(repeaters))
}

// PutJointAt makes v, whose header has been written, a joint node.
func (g *Graph) PutJointAt(v Node, j Joint) {
	tag := v.Address() - HeaderWords
	g.put(tag, g.Word(tag)|1<<colourShift)
	g.put(v.Address()+v.Degree(), uint64(j.Node))
}

// PutArcToJointNode is PutArc for an arc into a joint node.
func (g *Graph) PutArcToJointNode(address int, a Arc) {
	a.Target = NewNode(a.Target.Address(), 0)
	g.PutArc(address, a)
}
