package reporting

import "github.com/dawgma/dawgma/internal/fileio/cell"

// BedGraphHeader is the line before the rows of AppendBedGraph. Without it, a
// genome browser may take them for BED features.
const BedGraphHeader = "track type=bedGraph name=matching_statistics\n"

// AppendBedGraph appends a sequence's matching statistics as bedGraph, with one
// row for each run of equal values. A sequence without a name is called "unnamed".
func AppendBedGraph(dst, id []byte, ms []int32) []byte {
	if len(id) == 0 {
		id = []byte("unnamed")
	}
	start := 0
	for i, value := range ms {
		end := i + 1
		if end < len(ms) && ms[end] == value {
			continue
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
