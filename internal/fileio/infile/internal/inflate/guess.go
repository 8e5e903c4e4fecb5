package inflate

import (
	"encoding/binary"
	"math"
	"math/bits"

	"github.com/dawgma/dawgma/internal/store/mem"
)

const (
	// firstMarker is the marker for the first byte of an unknown window. Byte i of the window has the marker
	// firstMarker+i.
	firstMarker = 256
	// searchedBytes is how far into a chunk the start of a block is sought. The blocks that gzip writes take about 30
	// KB each.
	searchedBytes = 256 << 10
)

// A guess is the output of a chunk, decoded from the first bit in it at which a dynamic block could start. The window
// before that bit is unknown, so a match that copies from the window gives markers in place of bytes.
type guess struct {
	start   int // It is the bit of the chunk at which decoding began, or negative if no block was found.
	decoder decoder
	// symbols has the window's markers, and then the output up to end.
	symbols []uint16
	end     int
	// bytes has, by symbol, the byte that it stands for, once the window is known.
	bytes [1 << 16]byte
}

func newGuess(outputSymbols int) *guess {
	return &guess{symbols: make([]uint16, windowBytes+outputSymbols+outputMargin)}
}

// decode makes the guess for a chunk, and reports whether the output filled g.symbols before the chunk's end.
func (g *guess) decode(chunk []byte) (isFull bool) {
	d := &g.decoder
	d.in, d.err = chunk, nil
	g.start = d.findBlock()
	if g.start < 0 {
		return false
	}
	for i := range g.symbols[:windowBytes] {
		g.symbols[i] = uint16(firstMarker + i)
	}
	g.end, _ = decode(d, g.symbols, windowBytes, math.MaxInt)
	return g.end+outputMargin >= len(g.symbols)
}

// findBlock returns the first bit at which a valid header of a dynamic block starts, or -1, and leaves d after that
// header. It passes over a block that is marked as the stream's last. Random bits pass for such a header far less than
// once in a chunk.
func (d *decoder) findBlock() (start int) {
	const headerBytes = 16
	for at := range min(len(d.in)-headerBytes, searchedBytes) {
		word := binary.LittleEndian.Uint64(d.in[at:])
		// The first three bits of such a block are 0, 0 and 1.
		for starts := uint8(^word & ^(word >> 1) & (word >> 2)); starts != 0; starts &= starts - 1 {
			start = 8*at + bits.TrailingZeros8(starts)
			if !d.mayHaveCodes(start) {
				continue
			}
			d.bit = start
			if d.readHeader() == nil && !d.isPastInput() {
				return start
			}
		}
	}
	return -1
}

// mayHaveCodes is a quick test of a dynamic block's header that would start at the given bit. It reports whether the
// header's counts are in range, and its code for the code lengths is complete. That rules out all but 1 place in 1,000
// without building a table.
func (d *decoder) mayHaveCodes(start int) bool {
	d.bit = start + 3
	literals, distances, lengths := d.take(5), d.take(5), 4+d.take(4)
	if literals > 29 || distances > 29 {
		return false
	}
	filled := 0
	for word := d.peek() & (1<<(3*lengths) - 1); word != 0; word >>= 3 {
		filled += 1 << lengthsBits >> (word & 7) % (1 << lengthsBits)
	}
	return filled == 1<<lengthsBits
}

// learn is given the full window that precedes the guess, and notes which byte each marker stands for. It then
// overwrites window with the window that follows the guess.
func (g *guess) learn(window []byte) {
	for b := range firstMarker {
		g.bytes[b] = byte(b)
	}
	copy(g.bytes[firstMarker:], window)
	g.translate(window, g.symbols[g.end-windowBytes:g.end])
}

// resolve returns the guess's output as bytes, which overwrite its symbols. It must follow learn.
func (g *guess) resolve() []byte {
	output := mem.Bytes(g.symbols)[:g.end-windowBytes]
	g.translate(output, g.symbols[windowBytes:g.end])
	return output
}

func (g *guess) translate(dst []byte, symbols []uint16) {
	table := &g.bytes
	for ; len(symbols) >= 8 && len(dst) >= 8; symbols, dst = symbols[8:], dst[8:] {
		dst[0], dst[1], dst[2], dst[3] = table[symbols[0]], table[symbols[1]], table[symbols[2]], table[symbols[3]]
		dst[4], dst[5], dst[6], dst[7] = table[symbols[4]], table[symbols[5]], table[symbols[6]], table[symbols[7]]
	}
	for i, s := range symbols {
		dst[i] = table[s]
	}
}
