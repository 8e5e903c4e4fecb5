package reporting

import (
	"github.com/dawgma/dawgma/internal/fileio/cell"
	"github.com/dawgma/dawgma/refindex"
)

// OccurrencesHeader is the line before the rows of AppendOccurrence. It is a
// comment to tools that read BED.
const OccurrencesHeader = "#contig\tstart\tend\tpattern\tcount\tstrand\tgenome\n"

// AppendOccurrence appends a BED6 row, with the pattern's number of occurrences
// as its score, and the genome as a seventh column.
func AppendOccurrence(dst, pattern []byte, count int, at refindex.Occurrence) []byte {
	dst = cell.AppendInt(cell.AppendInt(append(cell.AppendText(dst, at.Contig), '\t'), at.Start, '\t'), at.End, '\t')
	dst = cell.AppendInt(append(cell.AppendText(dst, pattern), '\t'), count, '\t')
	return append(cell.AppendText(append(dst, strand(at), '\t'), at.Genome), '\n')
}

func strand(at refindex.Occurrence) byte {
	if at.Reverse {
		return '-'
	}
	return '+'
}
