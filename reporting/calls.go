package reporting

import (
	"bytes"
	"strconv"

	"github.com/dawgma/dawgma/classify"
	"github.com/dawgma/dawgma/internal/fileio/cell"
)

// CallsHeader is the line before the rows of AppendCall.
const CallsHeader = "read_id\tstatus\ttaxid\tname\trank\tlength\tscore\tsecond_score\tlongest_match\tcovered\tgenomes\n"

// AppendCall appends the TSV row of a call.
func (f *Formatter) AppendCall(dst, id []byte, call *classify.Call) []byte {
	dst = append(cell.AppendText(dst, id), f.taxonCells[call.Node+1]...)
	longest, covered := call.Coverage()
	for _, n := range [...]int{call.Length(), call.Score, call.SecondScore, longest, covered} {
		dst = cell.AppendInt(dst, n, '\t')
	}
	return append(f.appendGenomes(dst, call.Genomes, call.Unlisted), '\n')
}

// AppendThemisto appends a call's row in Themisto's format, but for the read's number at its start.
func AppendThemisto(dst []byte, call *classify.Call) []byte {
	for _, genome := range call.Genomes {
		dst = strconv.AppendUint(append(dst, ' '), uint64(genome), 10)
	}
	return append(dst, '\n')
}

// AppendNumbered appends some rows, each after its number.
func AppendNumbered(dst, rows []byte, first int) []byte {
	for row := range bytes.Lines(rows) {
		dst = append(strconv.AppendInt(dst, int64(first), 10), row...)
		first++
	}
	return dst
}
