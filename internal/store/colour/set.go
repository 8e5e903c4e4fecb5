package colour

import (
	"math/bits"
	"unsafe"
)

// A Set is a bitmap of all genomes, everybody or nobody, with some genomes flipped. One that is
// only a Bitmap may be made by anyone.
type Set struct {
	Bitmap    []uint64
	entries   [2][]byte // These are the entries of its base, and its own.
	coding    *coding
	everybody bool
}

// A coding has the sizes that follow from a number of genomes.
type coding struct {
	genomes, bitmapBytes int
	entryBytes           int
	runBits              uint8
	entryMask, runMask   uint32
	everybody            []uint64
}

// newCoding chooses the shortest entry that can hold any genome's number and a run of 8 genomes.
func newCoding(genomes int) *coding {
	genomeBits := bits.Len(uint(genomes - 1))
	entryBytes := min(max((genomeBits+3+7)/8, 2), 4)
	return codingOf(genomes, entryBytes, min(8*entryBytes-genomeBits, 6))
}

func codingOf(genomes, entryBytes, runBits int) *coding {
	return &coding{
		genomes: genomes, bitmapBytes: 8 * BitmapWords(genomes), entryBytes: entryBytes, runBits: uint8(runBits),
		entryMask: uint32(1<<(8*entryBytes) - 1), runMask: 1<<runBits - 1, everybody: Everybody(genomes),
	}
}

// entry returns the genomes of the entry at a byte of a list. It loads four bytes, of which the
// last may lie in what follows the list.
func (c *coding) entry(list []byte, at int) Word {
	entry := *(*uint32)(unsafe.Add(unsafe.Pointer(unsafe.SliceData(list)), at)) & c.entryMask
	first := entry >> (c.runBits & 31)
	return Word{int(first / 64), (2<<(entry&c.runMask&63) - 1) << (first % 64)}
}

// appendEntries appends the entries that flip the genomes of a word.
func (c *coding) appendEntries(dst []byte, word Word) []byte {
	for genomes := word.Genomes; genomes != 0; {
		first := bits.TrailingZeros64(genomes)
		more := min(bits.TrailingZeros64(^(genomes>>first))-1, int(c.runMask))
		genomes &^= (2<<more - 1) << first
		dst = le.AppendUint32(dst, uint32(64*word.Number+first)<<c.runBits|uint32(more))[:len(dst)+c.entryBytes]
	}
	return dst
}

// start returns the bitmap that the entries flip, or nil for nobody.
func (s *Set) start() []uint64 {
	if s.everybody {
		return s.coding.everybody
	}
	return s.Bitmap
}

func (s *Set) entryBytes() int { return len(s.entries[0]) + len(s.entries[1]) }

// AsBitmap returns the set as a bitmap, which must not be changed. It is made in room, unless it
// is stored.
func (s *Set) AsBitmap(room []uint64) []uint64 {
	start := s.start()
	switch {
	case start == nil:
		clear(room)
	case s.entryBytes() == 0:
		return start
	default:
		copy(room, start)
	}
	for _, list := range &s.entries {
		if len(list) > 0 {
			s.coding.flip(room, list)
		}
	}
	return room
}

// flipPortable flips the genomes of some entries in a bitmap.
func (c *coding) flipPortable(bitmap []uint64, list []byte) {
	local := *c // The compiler then knows that the stores leave it alone.
	for at := 0; at < len(list); at += local.entryBytes {
		word := local.entry(list, at)
		bitmap[word.Number] ^= word.Genomes
	}
}

// Intersect makes dst the genomes of a bitmap that are in the set, and reports whether there are any.
func (s *Set) Intersect(dst, bitmap []uint64) bool { return And(dst, s.AsBitmap(dst), bitmap) }

// Word returns the word of the set's bitmap with the given number.
func (s *Set) Word(number int) (genomes uint64) {
	if start := s.start(); start != nil {
		genomes = start[number]
	}
	c := s.coding
	for _, list := range &s.entries {
		if len(list) == 0 {
			continue
		}
		// The search finds the first entry that is not in an earlier word.
		low := 0
		for high := len(list) / c.entryBytes; low < high; {
			if middle := (low + high) / 2; c.entry(list, middle*c.entryBytes).Number < number {
				low = middle + 1
			} else {
				high = middle
			}
		}
		for at := low * c.entryBytes; at < len(list) && c.entry(list, at).Number == number; at += c.entryBytes {
			genomes ^= c.entry(list, at).Genomes
		}
	}
	return genomes
}

// Has reports whether a genome is a member.
func (s *Set) Has(genome int) bool { return s.Word(genome/64)>>(genome%64)&1 != 0 }

// Among returns those of some genomes that are members, in the memory of room.
func (s *Set) Among(room, genomes Words) Words {
	// A word costs a search, so for many it is quicker to read the set whole.
	const entriesPerSearch = 16
	if entriesPerSearch*len(genomes) > s.entryBytes() && len(genomes) > entriesPerSearch {
		return s.Words(room).Keep(genomes)
	}
	room = room[:0]
	for _, word := range genomes {
		if word.Genomes &= s.Word(word.Number); word.Genomes != 0 {
			room = append(room, word)
		}
	}
	return room
}

// Words returns the set in the memory of room. A short list takes no time for the other genomes.
func (s *Set) Words(room Words) Words {
	c, start := s.coding, s.start()
	if start == nil && len(s.entries[1]) == 0 {
		room = room[:0]
		for at := 0; at < len(s.entries[0]); at += c.entryBytes {
			room = room.with(c.entry(s.entries[0], at))
		}
		return room
	}
	if s.entryBytes() == 0 {
		return WordsOf(room, start)
	}
	room, bitmap := RoomFor(room, c.bitmapBytes/8)
	return WordsOf(room, s.AsBitmap(bitmap))
}
