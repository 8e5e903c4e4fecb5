package inflate

import (
	"encoding/binary"
	"unsafe"
)

const (
	windowBytes  = 32 << 10 // The window is the latest output, from which a match may copy.
	longestMatch = 258
	// A decoder leaves outputMargin symbols of its output unused, since a copy may overshoot.
	outputMargin = longestMatch + 64
	// inputMargin is more than the fast loop loads for one symbol.
	inputMargin = 32
)

// A symbol is one unit of output. The serial decoder writes bytes. A guess writes uint16 values, each of which is
// either a byte or a marker that stands for a byte of the unknown window.
type symbol interface{ byte | uint16 }

type phase int

const (
	atBlock phase = iota
	inStored
	inCodes
	atEnd
)

// A decoder is the state of decoding a DEFLATE stream. It can stop between any two symbols, and a copy of it can go on
// with other buffers.
type decoder struct {
	in  []byte
	bit int // It is the position in the input, in bits.

	phase     phase
	isLast    bool // The stream ends with the current block.
	stored    int  // It counts the bytes that are left of a stored block.
	err       error
	literals  literalTable
	distances distanceTable
}

// decode writes symbols to out from index at on. What out has before at is the window. It returns where the output
// ends, and whether it stopped for lack of input. It also stops if out is full, at the end of the stream, at an error,
// and before a block that starts at bit stop or later.
func decode[S symbol](d *decoder, out []S, at, stop int) (end int, isStarved bool) {
	for d.err == nil && d.phase != atEnd && at+outputMargin < len(out) {
		if d.phase == inCodes {
			at = decodeFast(d, out, at)
		}
		bit, phase := d.bit, d.phase
		next := at
		switch {
		case d.err != nil, at+outputMargin >= len(out), phase == atBlock && bit >= stop:
			return at, false
		case phase == atBlock:
			d.err = d.readHeader()
		case phase == inStored:
			next = copyStored(d, out, at)
		default:
			next = decodeOne(d, out, at)
		}
		if d.isPastInput() {
			d.bit, d.phase, d.err = bit, phase, nil
			return at, true
		}
		at = next
	}
	return at, false
}

func (d *decoder) endBlock() {
	d.phase = atBlock
	if d.isLast {
		d.phase = atEnd
	}
}

func copyStored[S symbol](d *decoder, out []S, at int) (end int) {
	if d.stored == 0 {
		d.endBlock()
		return at
	}
	in := d.in[d.bit/8:]
	if len(in) == 0 {
		// Moving past the input tells decode that more is needed.
		d.bit++
		return at
	}
	in = in[:min(len(in), d.stored, len(out)-at)]
	for i, b := range in {
		out[at+i] = S(b)
	}
	d.stored -= len(in)
	d.bit += 8 * len(in)
	return at + len(in)
}

// decodeOne decodes a literal, a match or the end of a block.
func decodeOne[S symbol](d *decoder, out []S, at int) (end int) {
	e, length := d.takeSymbol(d.literals[:], literalBits)
	switch {
	case e&isInvalid != 0:
		d.err = errSymbol
		return at
	case e&isEnd != 0:
		d.endBlock()
		return at
	case e&isLiteral != 0:
		out[at] = S(length)
		return at + 1
	}
	e, distance := d.takeSymbol(d.distances[:], distanceBits)
	switch {
	case e&isInvalid != 0:
		d.err = errSymbol
		return at
	case distance > at:
		d.err = errDistance
		return at
	}
	for i := range length {
		out[at+i] = out[at+i-distance]
	}
	return at + length
}

func (d *decoder) takeSymbol(table []entry, indexBits int) (e entry, value int) {
	e = table[d.peek()&(1<<indexBits-1)]
	if e&isSubtable != 0 {
		d.bit += indexBits
		e = table[int(e>>16)+int(d.peek()&(1<<(e>>8&15)-1))]
	}
	value = valueOf(e, d.peek())
	d.bit += int(e & 0xff)
	return e, value
}

// valueOf adds to an entry's value the extra bits that follow its code.
func valueOf(e entry, bits uint64) int { return int(e>>16) + int(bits&(1<<(e&63)-1)>>(e>>8&15)) }

// decodeFastPortable decodes literals and matches for as long as neither buffer is near its end, and so needs no bounds
// checks. It stops at a long code, the end of a block or a fault, which it leaves to decodeOne.
func decodeFastPortable[S symbol](d *decoder, out []S, at int) (end int) {
	const word = 8
	in, base := unsafe.Pointer(unsafe.SliceData(d.in)), unsafe.Pointer(unsafe.SliceData(out))
	size := int(unsafe.Sizeof(S(0)))
	bit, lastBit, lastAt := d.bit, 8*(len(d.in)-inputMargin), len(out)-outputMargin
	for bit < lastBit && at < lastAt {
		// This load gives at least 57 bits, and a length with its distance takes at most 48.
		bits := binary.LittleEndian.Uint64((*[word]byte)(unsafe.Add(in, bit>>3))[:]) >> (bit & 7)
		e := d.literals[bits%(1<<literalBits)]
		if e&isLiteral != 0 {
			for range 4 {
				*(*S)(unsafe.Add(base, at*size)) = S(e >> 16)
				at++
				bit += int(e & 63)
				bits >>= e & 63
				if e = d.literals[bits%(1<<literalBits)]; e&isLiteral == 0 {
					break
				}
			}
			continue
		}
		length := valueOf(e, bits)
		bits >>= e & 63
		far := d.distances[bits%(1<<distanceBits)]
		distance := valueOf(far, bits)
		if (e|far)&(isSubtable|isEnd|isInvalid) != 0 || distance > at {
			break
		}
		bit += int(e&63) + int(far&63)
		to := unsafe.Add(base, at*size)
		from := unsafe.Add(to, -distance*size)
		at += length
		if distance*size < 2*word {
			for i := range length {
				*(*S)(unsafe.Add(to, i*size)) = *(*S)(unsafe.Add(from, i*size))
			}
			continue
		}
		for i := 0; i < length*size; i += 2 * word {
			*(*[2 * word]byte)(unsafe.Add(to, i)) = *(*[2 * word]byte)(unsafe.Add(from, i))
		}
	}
	d.bit = bit
	return at
}
