package graph

import (
	"encoding/binary"
	"math/bits"

	"github.com/dawgma/dawgma/internal/store/dictionary"
	"github.com/dawgma/dawgma/internal/store/dna"
	"github.com/dawgma/dawgma/internal/store/mem"
)

// The graph is one array of words, all of the same few bytes:
//
//	| headed nodes | deep nodes | top nodes | entry table |
//
// A node is its arcs, one word each, in order of first base. Most nodes are
// short chance repeats and have nothing else: the deep ones lie together by
// their first EntryLength bases, and the top ones, which are shorter, are hidden
// behind the entry table. A headed node has words before its arcs:
//
//	| overflow j | ... | overflow 1 | tag | end | arcs |
//
//	overflow j   j << 1 | 1
//	tag          colour << 5 | children << 1
//	end          the position in Text at which the node's string ends
//
// An arc's first base is given by its place. From the lowest bit up, it holds:
//
//	short  | head: 6 | 0 | bases in head: 2 | target's children: 4 | target's address |
//	long   | head: 6 | 1 | low bits of length: LengthBits | address in target's header |
//
// The head is the next three bases. A short arc has no others, so a hop reads
// one word. A long arc's label ends at its target's end. If its length fits in
// LengthBits, it points to the target's tag. Otherwise it points to overflow word j,
// where j is both the high bits of the length and the distance to the tag. The
// lowest bit tells an overflow word from a tag.
//
// The table has, for each string of EntryLength, an arc that starts at its last base.
// For an absent one that word is only a number in the place of the head: the bases
// to take off to get a prefix that occurs.
//
// A pruned graph has only headed nodes. In place of the table, it has the arcs
// of its root, one for each oriented unitig of its dictionary. The dictionary matches the
// oriented unitig itself, so such an arc starts at the oriented unitig's last base.
// If its text is tiles, it also has the words that joints.go describes.
const (
	// MaxEntryLength is the greatest length of the entry table's strings.
	MaxEntryLength = 15
	// HeadBases is how many bases after its first an arc's word holds.
	HeadBases = 3
	// LongBit is set in a long arc's word. The bits below it are the head.
	LongBit = 1 << 6
	// PayloadShift is where the length starts in either kind of arc.
	PayloadShift = 7
	// ChildrenShift is where a short arc's target starts, in the form of a Node.
	ChildrenShift = 9
	// AddressShift is where the address starts within that target.
	AddressShift = 13
	// HeaderWords counts the tag and the end.
	HeaderWords = 2
	colourShift = 5
	// wordPadding lets Word load eight bytes at the last address.
	wordPadding = 8
)

// A Node is the address of a node's first arc << 4 | a bit for each base that
// starts an arc.
type Node uint64

// NewNode puts a Node together.
func NewNode(address, children int) Node { return Node(address<<4 | children) }

// Address returns the address of the node's first arc.
func (v Node) Address() int { return int(v >> 4) }

// Has reports whether an arc starts with base.
func (v Node) Has(base int) bool { return v>>(base&3)&1 != 0 }

// Degree returns the number of arcs.
func (v Node) Degree() int { return bits.OnesCount8(uint8(v & 15)) }

// Before returns the number of arcs that start with a lesser base.
func (v Node) Before(base int) int {
	// The lesser children are a number from 0 to 7. Hexadecimal digit i of bitCounts is
	// the number of bits set in i, so a shift counts them on any CPU without a branch.
	// The masks &3 and &31 only spare the compiler's checks for oversized shifts.
	const bitCounts = 0x32212110
	return bitCounts >> (v & (1<<(base&3) - 1) * 4 & 31) & 3
}

// Child returns the address of the arc that starts with base, if v Has one.
func (v Node) Child(base int) int { return v.Address() + v.Before(base) }

// An Arc is a decoded arc word.
type Arc struct {
	Target Node
	Length int
	Head   uint64 // This holds up to HeadBases bases after the first.
}

// IsShort reports whether the head holds all of the label after its first base.
func (a Arc) IsShort() bool { return a.Length <= 1+HeadBases }

// Word returns the word at address.
func (g *Graph) Word(address int) uint64 {
	at := address * g.WordBytes
	// It loads eight bytes and masks off the next words. Modulo 64, -8*WordBytes is
	// the number of those surplus bits.
	return binary.LittleEndian.Uint64(g.Words[at:at+8]) & (^uint64(0) >> (-8 * g.WordBytes & 63))
}

// Arc returns the arc at address.
func (g *Graph) Arc(address int) Arc { return g.Decode(g.Word(address)) }

// Decode unpacks an arc word.
func (g *Graph) Decode(word uint64) Arc {
	if word&LongBit == 0 {
		target := Node(word >> ChildrenShift)
		if g.HasJoints() && target&15 == 0 {
			target |= Node(g.Word(target.Address()-HeaderWords) >> 1 & 15)
		}
		return Arc{target, 1 + int(word>>PayloadShift&3), word & (LongBit - 1)}
	}
	lengthBits := g.LengthBits & 63
	address := int(word >> g.LongShift())
	// The word there is overflow word j, or else the tag, for which j is 0. Negating
	// its lowest bit gives a mask of all ones or none, which chooses without a branch.
	pointee := g.Word(address)
	j := int(pointee >> 1 & -(pointee & 1))
	tag := g.Word(address + j)
	target := NewNode(address+j+HeaderWords, int(tag>>1&15))
	length := j<<lengthBits | int(word>>PayloadShift)&(1<<lengthBits-1)
	return Arc{target, length, word & (LongBit - 1)}
}

// LongShift returns where the address starts in a long arc's word.
func (g *Graph) LongShift() int { return (PayloadShift + g.LengthBits) & 63 }

// IsHeaded reports whether v has a header. All nodes below a headed one do too.
func (g *Graph) IsHeaded(v Node) bool { return v.Address() < g.DeepStart }

// Colour returns the number in Colours of the genomes that hold a headed node.
func (g *Graph) Colour(v Node) int { return g.colourOf(g.Word(v.Address() - HeaderWords)) }

func (g *Graph) colourOf(tag uint64) int { return int(tag >> ((colourShift + g.jointBits()) & 63)) }

// PrefetchColour adds to prefetches what Colour reads.
func (g *Graph) PrefetchColour(prefetches *mem.PrefetchBatch, v Node) {
	mem.Add(prefetches, &g.Words[(v.Address()-HeaderWords)*g.WordBytes])
}

// TargetColour returns the Colour of the headed target of an arc word.
func (g *Graph) TargetColour(word uint64) int {
	address := int(word>>AddressShift) - HeaderWords
	if word&LongBit != 0 {
		address = int(word >> g.LongShift())
	}
	tag := g.Word(address)
	if tag&1 != 0 {
		// That was an overflow word, which tells how far on the tag is.
		tag = g.Word(address + int(tag>>1))
	}
	return g.colourOf(tag)
}

// PrefetchTarget adds to prefetches the header of an arc word's target, if it has one.
func (g *Graph) PrefetchTarget(prefetches *mem.PrefetchBatch, word uint64) {
	address := max(int(word>>AddressShift)-HeaderWords, 0)
	if word&LongBit != 0 {
		address = int(word >> g.LongShift())
	}
	mem.Add(prefetches, &g.Words[address*g.WordBytes])
	prefetches.FlushIfFull()
}

// End returns the position in Text at which a headed node's string ends.
func (g *Graph) End(v Node) int { return int(g.Word(v.Address() - 1)) }

// Entry returns the address of the table's arc for the first bases of window.
func (g *Graph) Entry(window uint64) int { return g.TableStart + int(window&dna.Mask(g.EntryLength)) }

// RootArc returns the address of a pruned graph's arc for an oriented unitig.
func (g *Graph) RootArc(unitig dictionary.OrientedUnitig) int { return g.TableStart + int(unitig) }

// WordCount returns the number of words, the table's included.
func (s *Shape) WordCount() int {
	if s.IsPruned() {
		return s.LinkStart() + s.LinkWords
	}
	return s.TableStart + 1<<(2*s.EntryLength)
}

// ArraySize returns the size of Words in bytes.
func (s *Shape) ArraySize() int { return s.WordCount()*s.WordBytes + wordPadding }

// put writes only the word's own bytes, so that goroutines may fill neighbours.
func (g *Graph) put(address int, word uint64) {
	bytes := g.Words[address*g.WordBytes:][:g.WordBytes]
	for i := range bytes {
		bytes[i] = byte(word)
		word >>= 8
	}
}

// PutArc writes an arc. The target of a long one must be headed.
func (g *Graph) PutArc(address int, a Arc) {
	if a.IsShort() {
		g.put(address, uint64(a.Target)<<ChildrenShift|uint64(a.Length-1)<<PayloadShift|a.Head&dna.Mask(a.Length-1))
		return
	}
	// The arc points as many words before the tag as the high bits of its length say.
	pointer := a.Target.Address() - HeaderWords - a.Length>>g.LengthBits
	payload := pointer<<g.LengthBits | a.Length&(1<<g.LengthBits-1)
	g.put(address, uint64(payload)<<PayloadShift|LongBit|a.Head&dna.Mask(HeadBases))
}

// PutAbsent writes the entry of a string of which only the first matched bases occur.
func (g *Graph) PutAbsent(address, matched int) { g.put(address, uint64(g.EntryLength-matched)) }

// PutHeader writes the overflow words and the tag of v.
func (g *Graph) PutHeader(v Node, overflowWords, colour int) {
	tag := v.Address() - HeaderWords
	g.put(tag, uint64(colour)<<(colourShift+g.jointBits())|uint64(v&15)<<1)
	for j := 1; j <= overflowWords; j++ {
		g.put(tag-j, uint64(j)<<1|1)
	}
}

// TagBits returns how many bits a tag needs for so many colours.
func (s *Shape) TagBits(colours int) int {
	return colourShift + s.jointBits() + bits.Len(uint(colours))
}

// PutEnd writes the end of v.
func (g *Graph) PutEnd(v Node, end int) { g.put(v.Address()-1, uint64(end)) }
