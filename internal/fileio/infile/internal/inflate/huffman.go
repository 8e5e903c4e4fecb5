package inflate

import "math/bits"

const (
	longestCode = 15
	// These are the numbers of input bits that index each table. A longer code continues in a subtable.
	literalBits  = 11
	distanceBits = 8
	lengthsBits  = 7

	endOfBlock      = 256
	literalSymbols  = 288 // They include the lengths of matches, and two that are never valid.
	distanceSymbols = 32
	lengthsSymbols  = 19
)

// An entry of a table decodes one symbol:
//
//	| value: 16 | flags: 4 | bits of the code: 4 | bits of the code and its extra bits: 8 |
//
// The value is a literal, or the base length or distance to which the extra bits are added. In an entry that points to
// a subtable, the value is where the subtable starts, and the field for the bits of the code has the width of the
// subtable's index.
type entry = uint32

const (
	isLiteral  entry = 1 << 15
	isSubtable entry = 1 << 14
	isEnd      entry = 1 << 13
	isInvalid  entry = 1 << 12
)

// These tables have room for the most subtables that a complete code can need.
type (
	literalTable  [4096]entry
	distanceTable [1024]entry
)

// These have the entry of each symbol, without the length of its code, which fillTable adds.
var (
	literalEntries  = listLiterals()
	distanceEntries = listDistances()
)

func listLiterals() (entries [literalSymbols]entry) {
	for symbol := range entry(endOfBlock) {
		entries[symbol] = symbol<<16 | isLiteral
	}
	entries[endOfBlock] = isEnd
	for i, length := entry(0), entry(3); i < 28; i++ {
		extra := max(i/4, 1) - 1
		entries[257+i] = length<<16 | extra
		length += 1 << extra
	}
	entries[285] = longestMatch << 16
	entries[286], entries[287] = isInvalid, isInvalid
	return entries
}

func listDistances() (entries [distanceSymbols]entry) {
	for i, distance := entry(0), entry(1); i < 30; i++ {
		extra := max(i/2, 1) - 1
		entries[i] = distance<<16 | extra
		distance += 1 << extra
	}
	entries[30], entries[31] = isInvalid, isInvalid
	return entries
}

// fillTable builds the decoding table for the canonical Huffman code with the given code lengths. It returns false if
// no such code exists. As in zlib, a code may be incomplete only if it has one symbol or none.
func fillTable(table []entry, indexBits int, lengths []uint8, entries []entry) bool {
	var counts [longestCode + 1]int
	for _, length := range lengths {
		counts[length]++
	}
	var starts [longestCode + 2]int
	unused := 1
	for length := 1; length <= longestCode; length++ {
		unused = 2*unused - counts[length]
		starts[length+1] = starts[length] + counts[length]
	}
	used := starts[longestCode+1]
	if unused != 0 && used > min(counts[1], 1) {
		return false
	}
	var sorted [literalSymbols]uint16
	for symbol, length := range lengths {
		if length > 0 {
			sorted[starts[length]] = uint16(symbol)
			starts[length]++
		}
	}

	// The input has a code's first bit lowest, so the index of a code is its bits reversed. The table is built for one
	// length after another: it is doubled by a copy, and then the codes of the new length are written into it.
	table[0] = isInvalid | 1
	symbols, code := sorted[:used], 0
	for length := 1; length <= indexBits; length++ {
		copy(table[1<<(length-1):], table[:1<<(length-1)])
		code *= 2
		for _, symbol := range symbols[:counts[length]] {
			table[reversed(code, length)] = entries[symbol] + entry(length)*0x101
			code++
		}
		symbols = symbols[counts[length]:]
	}
	fillSubtables(table, indexBits, &counts, symbols, code, entries)
	return true
}

// fillSubtables adds the symbols whose codes are longer than indexBits. code is the first code of indexBits bits that
// the shorter codes leave unused.
func fillSubtables(table []entry, indexBits int, counts *[longestCode + 1]int, symbols []uint16, code int, entries []entry) {
	prefix, start, end := -1, 0, 1<<indexBits
	for length := indexBits + 1; length <= longestCode; length++ {
		code *= 2
		for ; counts[length] > 0; counts[length]-- {
			index, rest := reversed(code, length), length-indexBits
			if index&(1<<indexBits-1) != prefix {
				prefix = index & (1<<indexBits - 1)
				// A new subtable gets as many index bits as the longest code with this prefix needs.
				width := rest
				for room := 1<<width - counts[length]; room > 0; room = 2*room - counts[indexBits+width] {
					width++
				}
				table[prefix] = entry(end<<16|width<<8|indexBits) | isSubtable
				start = end
				end += 1 << width
			}
			for at := start + index>>indexBits; at < end; at += 1 << rest {
				table[at] = entries[symbols[0]] + entry(rest)*0x101
			}
			symbols = symbols[1:]
			code++
		}
	}
}

func reversed(code, length int) int { return int(bits.Reverse16(uint16(code)) >> (16 - length)) }
