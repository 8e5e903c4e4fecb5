package abundance

import (
	"encoding/binary"
	"math/bits"
	"slices"

	"github.com/dawgma/dawgma/internal/store/succinct"
)

// rowLengthBytes is the start of a key, which has the length of its first row.
const rowLengthBytes = 4

// A keyWriter encodes the two rows of a class, each as the words of a bitmap that are not empty.
//
// A word is a number of variable length: how far it is from the last one, times 2. If that
// is odd, its 8 bytes follow. Otherwise it has one member, and a byte says which.
type keyWriter struct {
	bitmap []uint64 // It is clear between rows.
	used   []uint32 // These are the words of a short row.
	key    []byte
	last   int // It is the last word of the row so far.
}

// keyOf returns the key of a read. It is valid until the next call.
func (w *keyWriter) keyOf(best []uint32, near []uint32) []byte {
	w.key = append(w.key[:0], make([]byte, rowLengthBytes)...)
	w.last = 0
	for len(best) > 0 {
		at := best[0] / 64
		var word uint64
		for ; len(best) > 0 && best[0]/64 == at; best = best[1:] {
			word |= 1 << (best[0] % 64)
		}
		w.appendWord(int(at), word)
	}
	binary.LittleEndian.PutUint32(w.key, uint32(len(w.key)))
	w.last = 0
	w.appendRunnersUp(near)
	return w.key
}

// appendRunnersUp puts them in order by way of the bitmap, of which a few visit only their words.
func (w *keyWriter) appendRunnersUp(near []uint32) {
	bitmap := w.bitmap
	for _, runnerUp := range near {
		bitmap[runnerUp/64] |= 1 << (runnerUp % 64)
	}
	if 4*len(near) >= len(bitmap) {
		for at := range bitmap {
			w.takeWord(at)
		}
		return
	}
	w.used = w.used[:0]
	for _, runnerUp := range near {
		w.used = append(w.used, runnerUp/64)
	}
	slices.Sort(w.used)
	for _, at := range w.used {
		w.takeWord(int(at))
	}
}

func (w *keyWriter) takeWord(at int) {
	if word := w.bitmap[at]; word != 0 {
		w.appendWord(at, word)
		w.bitmap[at] = 0
	}
}

func (w *keyWriter) appendWord(at int, word uint64) {
	code := uint64(at-w.last) << 1
	w.last = at
	if word&(word-1) == 0 {
		w.key = append(binary.AppendUvarint(w.key, code), byte(bits.TrailingZeros64(word)))
	} else {
		w.key = binary.LittleEndian.AppendUint64(binary.AppendUvarint(w.key, code|1), word)
	}
}

// appendRow appends the best genomes for row 0, and the runners-up for row 1.
func (c *class) appendRow(genomes []uint32, row int) []uint32 {
	key := []byte(c.key)
	if middle := binary.LittleEndian.Uint32(key); row == 0 {
		key = key[rowLengthBytes:middle]
	} else {
		key = key[middle:]
	}
	for at := 0; len(key) > 0; {
		code, length := binary.Uvarint(key)
		at += int(code >> 1)
		if code&1 == 0 {
			genomes = append(genomes, uint32(64*at)+uint32(key[length]))
			key = key[length+1:]
		} else {
			genomes = succinct.AppendMembers(genomes, at, binary.LittleEndian.Uint64(key[length:]))
			key = key[length+8:]
		}
	}
	return genomes
}

// firstGenome returns the first of the best genomes.
func (c *class) firstGenome() int {
	key := []byte(c.key)[rowLengthBytes:]
	code, length := binary.Uvarint(key)
	if code&1 == 0 {
		return 64*int(code>>1) + int(key[length])
	}
	return 64*int(code>>1) + bits.TrailingZeros64(binary.LittleEndian.Uint64(key[length:]))
}
