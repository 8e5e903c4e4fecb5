package reporting

import (
	"github.com/dawgma/dawgma/internal/fileio/cell"
	"github.com/dawgma/dawgma/refindex"
)

// The line before the rows of AppendMEM, without and with positions.
const (
	MEMsHeader          = "read_id\tstart\tend\tcount\tgenomes\n"
	MEMsPositionsHeader = "read_id\tstart\tend\tcount\tgenomes\tpositions\n"
)

// A MEM is the bases [Start, End) of a read, and where they occur.
type MEM struct {
	Start, End, Count int
	Genomes           []uint32
	Unlisted          int                   // It counts the further genomes, which a limit on names has left out.
	Positions         []refindex.Occurrence // if there are none, the row lacks their column
}

// AppendMEM appends the TSV row of a MEM. A position is genome:contig:start:strand.
func (f *Formatter) AppendMEM(dst, id []byte, mem *MEM) []byte {
	dst = append(cell.AppendText(dst, id), '\t')
	dst = cell.AppendInt(cell.AppendInt(cell.AppendInt(dst, mem.Start, '\t'), mem.End, '\t'), mem.Count, '\t')
	dst = f.appendGenomes(dst, mem.Genomes, mem.Unlisted)
	for i, at := range mem.Positions {
		if i == 0 {
			dst = cell.AppendText(append(dst, '\t'), at.Genome)
		} else {
			dst = append(append(dst, ','), at.Genome...)
		}
		dst = append(append(append(dst, ':'), at.Contig...), ':')
		dst = append(cell.AppendInt(dst, at.Start, ':'), strand(at))
	}
	return append(dst, '\n')
}
