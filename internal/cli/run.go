package cli

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"os"
	"slices"
	"sync/atomic"
	"time"

	"github.com/dustin/go-humanize"
	"github.com/urfave/cli/v2"
	"golang.org/x/term"

	"github.com/dawgma/dawgma/pipelines"
	"github.com/dawgma/dawgma/refindex"
)

// A run is the search of one sample: its files, its clock and its closing line, which is the summary that it prints on
// stderr.
type run struct {
	*session
	flags  *cli.Context
	ctx    context.Context
	input  pipelines.Input
	out    *outputs
	prefix string // With --outdir, it is "DIR/SAMPLE.", which starts the path of each output.

	// These are set for a sample of a study. In a live run, isShown says that no reads have come since its outputs were
	// last rewritten.
	sample  namedReads
	views   []view
	live    pipelines.Live
	isShown atomic.Bool

	// These are set by begin.
	rows     io.Writer // It is nil if another output has stdout.
	index    *refindex.Index
	progress pipelines.ProgressFunc
	loading  time.Duration // It is the time that the index took.
	began    time.Time

	subject  string // It starts the closing line, if it is set.
	rowBytes int    // It counts the bytes written to rows, before any compression.
}

// newRun checks that the reads can be opened. No output of the run may replace one of their files, or one in protected.
func (s *session) newRun(c *cli.Context, reads *pipelines.Reads, protected []string) (*run, error) {
	files, err := reads.Files()
	if err != nil {
		return nil, err
	}
	return &run{session: s, flags: c, ctx: c.Context, input: reads, out: s.newOutputs(files, protected)}, nil
}

// names returns the distinct values of an output flag. With --outdir, a flag that is not given may have a default.
func (r *run) names(flag string) (names pathList) {
	if flag == "output" {
		names.add(r.outputPaths...)
	} else {
		names.add(paths(r.flags, flag)...)
	}
	if len(names) == 0 && r.prefix != "" {
		names.add(defaultSuffixes[flag])
	}
	return names
}

// create makes one writer to the files with the given names.
func (r *run) create(kind outputKind, names ...string) (io.Writer, error) {
	return r.out.create(kind, r.pathsOf(names)...)
}

func (r *run) pathsOf(names []string) (paths []string) {
	for _, name := range names {
		paths = append(paths, r.prefix+name)
	}
	return paths
}

// createRows creates the output of the rows or of the partial result. It must be called after the other outputs are
// created. Without -o, it returns nil if one of those takes stdout, or if there are any and stdout is a terminal.
func (r *run) createRows(kind outputKind) (io.Writer, error) {
	switch {
	case len(r.names("partial")) > 0:
		return r.create(partialKind, r.names("partial")...)
	case len(r.names("output")) > 0:
		return r.create(kind, r.names("output")...)
	case slices.Contains(r.out.paths, "-"):
		return nil, nil
	case len(r.out.paths) > 0 && term.IsTerminal(int(os.Stdout.Fd())):
		r.say("a row for each read would flood the terminal: give -o FILE to keep them, or -o - to see them")
		return nil, nil
	}
	return r.create(kind, "-")
}

// begin creates the rows' output, loads the index, and starts the clock.
func (r *run) begin(description string, rows outputKind, load func() (*refindex.Index, error)) (err error) {
	r.rows, err = r.createRows(rows)
	if err != nil {
		return err
	}
	if r.rows != nil {
		r.rows = countingWriter{r.rows, &r.rowBytes}
	}
	started := time.Now()
	r.index, err = load()
	if err != nil {
		return err
	}
	r.loading = time.Since(started)
	r.began = time.Now()
	r.progress = r.showReads(description, r.out)
	return nil
}

// finish commits the outputs and prints the closing line.
func (r *run) finish(totals pipelines.Totals, outcome string) error {
	if err := r.out.commit(); err != nil {
		return err
	}
	seconds := time.Since(r.began).Seconds()
	r.say("%s %d reads (%d bases) in %.2f s, at %.0f reads/s%s", cmp.Or(r.subject, "searched"), totals.Reads, totals.Bases, seconds+r.loading.Seconds(), float64(totals.Reads)/max(seconds, 1e-9), outcome)
	return nil
}

// sizeHint speaks up once the rows take more than rowBytesPerBase for each base plus rowBytesPerRead for each read. For
// comparison, FASTQ takes two bytes a base, and the other columns some dozens of bytes a row.
const (
	rowBytesPerBase = 4
	rowBytesPerRead = 200
)

func maxGenomesFlag() cli.Flag {
	return &cli.IntFlag{Name: "max-genomes", Usage: "shorten the genomes column to `N` names, and +M for the M left out", DefaultText: "all, or 20 of over 1,000"}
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
	if !isLarge || hasOtherCause || cmp.Or(formatOf(r.flags), pipelines.TSV) != pipelines.TSV || len(r.index.Catalog().Genomes) == 1 {
		return ""
	}
	return fmt.Sprintf("; the rows took %s, which --max-genomes N would shorten", humanize.Bytes(uint64(r.rowBytes)))
}
