package reporting

import (
	"encoding/binary"
	"slices"
	"strconv"

	"github.com/dawgma/dawgma/internal/fileio/cell"
)

// MSHeader is the line before the rows of AppendMS.
const MSHeader = "read_id\tlength\tms\n"

// A Spill keeps a very long row out of memory. It is called now and then with the text so far, may write some of it,
// and returns the rest. With a nil Spill, the row is kept whole.
type Spill func(text []byte) []byte

// AppendMS appends the TSV row of a read's matching statistics.
func AppendMS(dst, id []byte, ms []int32, spill Spill) []byte {
	dst = cell.AppendInt(append(cell.AppendText(dst, id), '\t'), len(ms), '\t')
	if len(ms) == 0 {
		return append(dst, '\n')
	}
	dst = commaNumerals.append(dst, ms, spill)
	dst[len(dst)-1] = '\n'
	return dst
}

// AppendSPUMONI appends a read's matching statistics as in SPUMONI's .lengths files.
func AppendSPUMONI(dst, id []byte, ms []int32, spill Spill) []byte {
	dst = append(append(append(dst, '>'), id...), '\n')
	return append(spaceNumerals.append(dst, ms, spill), '\n')
}

// numerals formats numbers, each with a separator after it. The table has the text of each small number in the low
// bytes of a word, and its length in the top byte, so one store writes it.
type numerals struct {
	table     [1024]uint64
	separator byte
}

var commaNumerals, spaceNumerals = newNumerals(','), newNumerals(' ')

func newNumerals(separator byte) *numerals {
	n := &numerals{separator: separator}
	for value := range n.table {
		var word [8]byte
		word[7] = byte(len(cell.AppendInt(word[:0], value, separator)))
		n.table[value] = binary.LittleEndian.Uint64(word[:])
	}
	return n
}

func (n *numerals) append(dst []byte, values []int32, spill Spill) []byte {
	const block, longest = 256, len("2147483647,")
	for chunk := range slices.Chunk(values, block) {
		if spill != nil {
			dst = spill(dst)
		}
		at := len(dst)
		dst = slices.Grow(dst, block*longest)[:at+block*longest]
		for _, value := range chunk {
			if uint32(value) >= uint32(len(n.table)) {
				at = len(append(strconv.AppendUint(dst[:at], uint64(uint32(value)), 10), n.separator))
				continue
			}
			word := n.table[value]
			binary.LittleEndian.PutUint64(dst[at:], word)
			at += int(word >> 56)
		}
		dst = dst[:at]
	}
	return dst
}

// BedGraphHeader is the line before the rows of AppendBedGraph. Without it, a
// genome browser may take them for BED features.
const BedGraphHeader = "track type=bedGraph name=matching_statistics\n"

// AppendBedGraph appends a sequence's matching statistics as bedGraph, with one
// row for each run of equal values. A sequence without a name is called "unnamed".
func AppendBedGraph(dst, id []byte, ms []int32, spill Spill) []byte {
	if len(id) == 0 {
		id = []byte("unnamed")
	}
	start := 0
	for i, value := range ms {
		end := i + 1
		if end < len(ms) && ms[end] == value {
			continue
		}
		if spill != nil {
			dst = spill(dst)
		}
		dst = append(dst, id...)
		dst = append(dst, '\t')
		dst = cell.AppendInt(dst, start, '\t')
		dst = cell.AppendInt(dst, end, '\t')
		dst = cell.AppendInt(dst, int(value), '\n')
		start = end
	}
	return dst
}

// MSSummaryHeader is the line before the rows of AppendMSSummary.
const MSSummaryHeader = "read_id\tlength\tmax\tmean\tshare\n"

// AppendMSSummary appends the greatest and the mean of a read's matching statistics, and the share of
// its bases that lie in matches of at least minLength.
func AppendMSSummary(dst, id []byte, ms []int32, minLength int) []byte {
	var greatest, sum, covered, end int
	for i, value := range ms {
		length := int(value)
		if greatest, sum = max(greatest, length), sum+length; length >= minLength {
			covered, end = covered+i+length-max(i, end), i+length
		}
	}
	dst = cell.AppendInt(cell.AppendInt(append(cell.AppendText(dst, id), '\t'), len(ms), '\t'), greatest, '\t')
	dst = append(appendRatio(dst, sum, len(ms), 2), '\t')
	return append(appendRatio(dst, covered, len(ms), 4), '\n')
}

func appendRatio(dst []byte, part, whole, decimals int) []byte {
	return strconv.AppendFloat(dst, float64(part)/float64(max(whole, 1)), 'f', decimals, 64)
}
