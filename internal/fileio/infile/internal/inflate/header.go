package inflate

import (
	"encoding/binary"
	"errors"
	"slices"
)

var (
	errBlockType    = errors.New("a block is of no known type")
	errStoredLength = errors.New("a stored block's length does not match its complement")
	errCode         = errors.New("a block has an impossible Huffman code")
	errSymbol       = errors.New("a block has a symbol that its code lacks")
	errDistance     = errors.New("a match starts before the data")
)

// These are the types of block.
const (
	storedBlock = iota
	fixedBlock
	dynamicBlock
)

// peek returns 56 bits or more of the input. Those past its end are 0.
func (d *decoder) peek() uint64 {
	at := d.bit / 8
	if at+8 <= len(d.in) {
		return binary.LittleEndian.Uint64(d.in[at:]) >> (d.bit % 8)
	}
	var tail [8]byte
	copy(tail[:], d.in[min(at, len(d.in)):])
	return binary.LittleEndian.Uint64(tail[:]) >> (d.bit % 8)
}

func (d *decoder) take(bits int) int {
	value := int(d.peek() & (1<<bits - 1))
	d.bit += bits
	return value
}

func (d *decoder) isPastInput() bool { return d.bit > 8*len(d.in) }

// readHeader reads the header of a block. If d is past its input afterwards, the header was incomplete, and the result
// means nothing.
func (d *decoder) readHeader() error {
	d.isLast = d.take(1) == 1
	d.phase = inCodes
	switch d.take(2) {
	case storedBlock:
		d.bit = (d.bit + 7) &^ 7
		d.phase = inStored
		d.stored = d.take(16)
		if d.take(16) != d.stored^0xffff {
			return errStoredLength
		}
		return nil
	case fixedBlock:
		return d.useCodes(fixedLengths[:literalSymbols], fixedLengths[literalSymbols:])
	case dynamicBlock:
		return d.readCodes()
	}
	return errBlockType
}

var fixedLengths = slices.Concat(
	slices.Repeat([]uint8{8}, 144), slices.Repeat([]uint8{9}, 112), slices.Repeat([]uint8{7}, 24), slices.Repeat([]uint8{8}, 8),
	slices.Repeat([]uint8{5}, distanceSymbols),
)

// A dynamic block gives the lengths of its codes in a third Huffman code. lengthsOrder is the order in which the header
// lists the lengths of that third code.
var lengthsOrder = [lengthsSymbols]uint8{16, 17, 18, 0, 8, 7, 9, 6, 10, 5, 11, 4, 12, 3, 13, 2, 14, 1, 15}

// readCodes reads the rest of a dynamic block's header.
func (d *decoder) readCodes() error {
	literals := 257 + d.take(5)
	distances := 1 + d.take(5)
	var ofLengths [lengthsSymbols]uint8
	for _, symbol := range lengthsOrder[:4+d.take(4)] {
		ofLengths[symbol] = uint8(d.take(3))
	}
	var table [1 << lengthsBits]entry
	if literals > 286 || distances > 30 || !fillTable(table[:], lengthsBits, ofLengths[:], literalEntries[:]) {
		return errCode
	}
	var room [literalSymbols + distanceSymbols]uint8
	lengths := room[:0]
	for len(lengths) < literals+distances {
		e := table[d.peek()%uint64(len(table))]
		d.bit += int(e & 0xff)
		length, times := uint8(e>>16), 1
		switch {
		case e&isInvalid != 0, length == 16 && len(lengths) == 0:
			return errCode
		case length == 16:
			length, times = lengths[len(lengths)-1], 3+d.take(2)
		case length == 17:
			length, times = 0, 3+d.take(3)
		case length == 18:
			length, times = 0, 11+d.take(7)
		}
		if len(lengths)+times > literals+distances {
			return errCode
		}
		for range times {
			lengths = append(lengths, length)
		}
	}
	return d.useCodes(lengths[:literals], lengths[literals:])
}

func (d *decoder) useCodes(literals, distances []uint8) error {
	if fillTable(d.literals[:], literalBits, literals, literalEntries[:]) && fillTable(d.distances[:], distanceBits, distances, distanceEntries[:]) {
		return nil
	}
	return errCode
}
