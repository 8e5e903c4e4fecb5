package cli

import (
	"cmp"
	"fmt"
	"io"

	"github.com/dustin/go-humanize"
	"github.com/urfave/cli/v2"

	"github.com/dawgma/dawgma/pipelines"
)

// Rows are far larger than their reads once they pass both allowances together.
// FASTQ takes two bytes a base, and the other columns some dozens a row.
const (
	rowBytesPerBase = 4
	rowBytesPerRead = 200
)

func maxGenomesFlag() cli.Flag {
	return &cli.IntFlag{Name: "max-genomes", Usage: "shorten the genomes column to `N` names, and +M for the M left out", DefaultText: "all"}
}

func checkMaxGenomes(c *cli.Context) error {
	switch {
	case c.IsSet("max-genomes") && c.Int("max-genomes") < 1:
		return misuse("--max-genomes must be positive")
	case c.IsSet("partial"):
		return refuse(c, "with --partial: give it to merge", "max-genomes")
	}
	return nil
}

// A countingWriter adds up the bytes that pass through it.
type countingWriter struct {
	to    io.Writer
	total *int
}

func (w countingWriter) Write(p []byte) (int, error) {
	n, err := w.to.Write(p)
	*w.total += n
	return n, err
}

// sizeHint is the part of the closing line that says how to shorten rows with a
// genomes column, if they have grown far larger than the reads.
func (r *run) sizeHint(totals pipelines.Totals) string {
	isLarge := r.rowBytes > rowBytesPerBase*totals.Bases+rowBytesPerRead*max(totals.Reads, 1)
	hasOtherCause := r.flags.IsSet("max-genomes") || r.flags.Int("positions") > 0
	if !isLarge || hasOtherCause || cmp.Or(formatOf(r.flags), pipelines.TSV) != pipelines.TSV || len(r.index.Genomes()) == 1 {
		return ""
	}
	return fmt.Sprintf("; the rows took %s, which --max-genomes N would shorten", humanize.Bytes(uint64(r.rowBytes)))
}
