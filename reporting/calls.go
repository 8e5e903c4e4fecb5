package reporting

import (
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
