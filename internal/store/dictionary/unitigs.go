package dictionary

import (
	"math/bits"

	"github.com/dawgma/dawgma/internal/store/mem"
)

// Records has one record for each unitig, in order of position, and a last one
// that lies past all text:
//
//	| start << 24 | K-mers: 8 bytes | colour: 4 bytes |
//
// Blocks has, for each 2^BlockShift positions, the number of the first unitig
// that ends after the block's start, in 4 bytes.
const (
	// PositionBits is the most bits that a position in the text may take.
	PositionBits = 40
	// MaxUnitigKmers is the length of the longest unitig.
	MaxUnitigKmers = 1<<lengthBits - 1
	// MaxUnitigs keeps a Letter within 32 bits.
	MaxUnitigs = 1<<31 - 1

	lengthBits  = 64 - PositionBits
	recordBytes = 12
	blockBytes  = 4
	// scannedRecords is about how many records are quicker to scan than to bisect.
	scannedRecords = 8
)

// A Unitig is the K-mers that start at positions [Start, End) of the text.
type Unitig struct{ Start, End int }

// Unitig returns the unitig with the given number.
func (d *Dictionary) Unitig(number int) Unitig {
	word := le.Uint64(d.Records[number*recordBytes:])
	start := int(word >> lengthBits)
	return Unitig{start, start + int(word&MaxUnitigKmers)}
}

// Colour returns the colour of the genomes that hold a unitig.
func (d *Dictionary) Colour(number int) int32 {
	return int32(le.Uint32(d.Records[number*recordBytes+8:]))
}

// PutColour sets that colour.
func (d *Dictionary) PutColour(number int, colour uint32) {
	le.PutUint32(d.Records[number*recordBytes+8:], colour)
}

// block returns the entry of Blocks for a position, and the one after it.
func (d *Dictionary) block(position int) []byte {
	at := min(position>>(d.BlockShift&63)*blockBytes, len(d.Blocks)-2*blockBytes)
	return d.Blocks[at : at+2*blockBytes]
}

// Seek returns the number of the first unitig that ends after a position.
func (d *Dictionary) Seek(position int) int {
	block := d.block(position)
	low, high := int(le.Uint32(block)), int(le.Uint32(block[blockBytes:]))
	for high-low > scannedRecords {
		middle := (low + high) / 2
		if d.Unitig(middle).End <= position {
			low = middle + 1
		} else {
			high = middle
		}
	}
	for d.Unitig(low).End <= position {
		low++
	}
	return low
}

// PrefetchBlock adds to burst what Seek reads first.
func (d *Dictionary) PrefetchBlock(burst *mem.Burst, position int) {
	mem.Add(burst, &d.block(position)[0])
}

// PrefetchRecord adds to burst what Seek reads second.
func (d *Dictionary) PrefetchRecord(burst *mem.Burst, position int) {
	mem.Add(burst, &d.Records[int(le.Uint32(d.block(position)))*recordBytes+recordBytes/2])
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

	// A block holds one or two unitigs on average.
	d.BlockShift = bits.Len(uint(end / max(n, 1)))
	d.Blocks = mem.Make[byte]((end>>d.BlockShift + 2) * blockBytes)
	number := 0
	for block := range len(d.Blocks) / blockBytes {
		for number < n && d.Unitig(number).End <= block<<d.BlockShift {
			number++
		}
		le.PutUint32(d.Blocks[block*blockBytes:], uint32(number))
	}
}
