package dictionary

import (
	"iter"
	"math"
	"math/bits"
	"sort"

	"github.com/dawgma/dawgma/internal/store/mem"
)

// Records has one record for each unitig, in order of position, and a last one
// that lies past all text:
//
//	| start << 24 | K-mers: 8 bytes | colour: 4 bytes |
//
// Blocks says where to look for the record of a position. A block is 16 parts of
// 2^BlockShift positions each. It has the number of the first unitig that ends
// after the block's start, and for each part how many more do not end after the
// part's start, up to 255:
//
//	| first unitig: 4 bytes | 16 parts: 1 byte each |
const (
	// PositionBits is the most bits that a position in the text may take.
	PositionBits = 40
	// MaxUnitigKmers is the length of the longest unitig.
	MaxUnitigKmers = 1<<lengthBits - 1
	// MaxUnitigs keeps an OrientedUnitig within 32 bits.
	MaxUnitigs = 1<<31 - 1

	lengthBits  = 64 - PositionBits
	recordBytes = 12
	blockParts  = 16
	blockBytes  = 4 + blockParts
)

// A Unitig is the K-mers that start at positions [Start, End) of the text.
type Unitig struct{ Start, End int }

// Unitig returns the unitig with the given number.
func (d *Dictionary) Unitig(number int) Unitig {
	word := le.Uint64(d.Records[number*recordBytes:])
	start := int(word >> lengthBits)
	return Unitig{start, start + int(word&MaxUnitigKmers)}
}

// Stretches yields the K-mers of the unitigs [first, end), with those that lie end
// to end joined.
func (d *Dictionary) Stretches(first, end int) iter.Seq[Unitig] {
	return func(yield func(Unitig) bool) {
		for number := first; number < end; {
			joined := d.Unitig(number)
			for number++; number < end && d.Unitig(number).Start == joined.End; number++ {
				joined.End = d.Unitig(number).End
			}
			if !yield(joined) {
				return
			}
		}
	}
}

// Colour returns the colour of the genomes that hold a unitig.
func (d *Dictionary) Colour(number int) int32 {
	return int32(le.Uint32(d.Records[number*recordBytes+8:]))
}

// PutColour sets that colour.
func (d *Dictionary) PutColour(number int, colour uint32) {
	le.PutUint32(d.Records[number*recordBytes+8:], colour)
}

// block returns the block of a position, and its part there.
func (d *Dictionary) block(position int) (block *[blockBytes]byte, part uint) {
	part = uint(position) >> (d.BlockShift & 63)
	// The last block lies past all unitigs, and serves all later positions.
	at := min(part/blockParts*blockBytes, uint(len(d.Blocks)-blockBytes))
	return (*[blockBytes]byte)(d.Blocks[at:]), part % blockParts
}

// firstCandidate returns a number that is at most Seek's, and seldom much less.
func (d *Dictionary) firstCandidate(position int) int {
	block, part := d.block(position)
	return int(le.Uint32(block[:])) + int(block[4+part])
}

// Seek returns the number of the first unitig that ends after a position.
func (d *Dictionary) Seek(position int) int {
	const scanned = 8
	first := d.firstCandidate(position)
	// How many of the next few end too early is a coin toss, so they are counted without a branch.
	if records := d.Records[first*recordBytes:]; len(records) >= 4*recordBytes {
		hasEnded := func(i int) int {
			word := le.Uint64(records[i*recordBytes:])
			return int((word>>lengthBits + word&MaxUnitigKmers - uint64(position) - 1) >> 63)
		}
		if ended := hasEnded(0) + hasEnded(1) + hasEnded(2) + hasEnded(3); ended < 4 {
			return first + ended
		}
		first += 4
	}
	for number := first; number < first+scanned; number++ {
		if d.Unitig(number).End > position {
			return number
		}
	}
	// In a stretch of very short unitigs, double the step and then bisect.
	step := scanned
	for first+2*step < d.Unitigs && d.Unitig(first+2*step).End <= position {
		step *= 2
	}
	first += step
	return first + sort.Search(min(step, d.Unitigs-first), func(i int) bool { return d.Unitig(first+i).End > position })
}

// PrefetchBlock adds to prefetches what Seek reads first.
func (d *Dictionary) PrefetchBlock(prefetches *mem.PrefetchBatch, position int) {
	block, part := d.block(position)
	mem.Add(prefetches, &block[0])
	mem.Add(prefetches, &block[4+part])
}

// PrefetchRecord adds to prefetches what Seek reads second.
func (d *Dictionary) PrefetchRecord(prefetches *mem.PrefetchBatch, position int) {
	at := d.firstCandidate(position) * recordBytes
	mem.Add(prefetches, &d.Records[at])
	mem.Add(prefetches, &d.Records[min(at+3*recordBytes, len(d.Records)-1)])
}

// PutUnitigs stores n unitigs, which next gives in order of position. Any that
// are stored already keep their colours, and next may read each until it has
// given its replacement.
func (d *Dictionary) PutUnitigs(n int, next func() Unitig) {
	if d.Records == nil {
		d.Records = mem.Make[byte]((n + 1) * recordBytes)
	}
	d.Unitigs, d.Kmers = n, 0
	end := 0
	for number := range n {
		u := next()
		le.PutUint64(d.Records[number*recordBytes:], uint64(u.Start)<<lengthBits|uint64(u.End-u.Start))
		d.Kmers += u.End - u.Start
		end = u.End
	}
	le.PutUint64(d.Records[n*recordBytes:], (1<<PositionBits-1)<<lengthBits)

	d.indexBlocks(end)
}

// indexBlocks fills Blocks for unitigs that end by the given position.
func (d *Dictionary) indexBlocks(end int) {
	// A block holds four to eight unitigs on average, but relatives make dense stretches.
	d.BlockShift = max(bits.Len(uint(end/max(d.Unitigs, 1)))-2, 0)
	blocks := end>>d.BlockShift/blockParts + 2
	d.Blocks = mem.Make[byte](blocks * blockBytes)
	number, first := 0, 0
	for part := range blocks * blockParts {
		for number < d.Unitigs && d.Unitig(number).End <= part<<d.BlockShift {
			number++
		}
		block := d.Blocks[part/blockParts*blockBytes:]
		if part%blockParts == 0 {
			first = number
			le.PutUint32(block, uint32(first))
		}
		block[4+part%blockParts] = byte(min(number-first, math.MaxUint8))
	}
}
