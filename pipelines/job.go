package pipelines

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"runtime"
	"slices"

	"github.com/dawgma/dawgma/internal/fileio/seqio"
	"github.com/dawgma/dawgma/pipelines/internal/partial"
	"github.com/dawgma/dawgma/refindex"
)

// A Format is a layout of a query's rows. The zero value means TSV.
type Format string

// The formats of rows, which docs/formats.md describes.
const (
	TSV      Format = "tsv"      // Every query has it.
	Kraken   Format = "kraken"   // Classify has it.
	SPUMONI  Format = "spumoni"  // MS has it.
	BedGraph Format = "bedgraph" // MS has it.
	Summary  Format = "summary"  // MS has it.
	Themisto Format = "themisto" // Classify has it.
	Partial  Format = "partial"  // Every query has it: see Partials.
)

// Totals count a query's input. A pair that gets one call is one read.
type Totals struct{ Reads, Bases int }

// A ProgressFunc is told after each batch what is done, and what share of the
// input that is. The share is 0 unless all inputs are regular files of reads.
type ProgressFunc func(done Totals, share float64)

// A job is what the queries have in common.
type job struct {
	index    *refindex.Index // It is nil for Filter, which needs only the catalog.
	catalog  *refindex.Catalog
	rows     io.Writer // It is nil if no rows are wanted.
	format   Format
	threads  int
	progress ProgressFunc
	delivers bool // The caller wants each result as a value.

	// Most jobs have only reads, and a merge has only partials. The second round of classify on a shard has both:
	// partials then holds the matches that all shards found in those reads.
	reads      *seqio.Reader
	source     *Reads         // It is what reads comes from.
	waiting    *waitingSample // If it is set, batches come from the spool.
	partials   *partial.Group
	host       *Host // If it is set, Classify removes its reads, and Filter selects by it.
	inputs     []Input
	inputNames []string
	parameters partial.Parameters
	hasTraces  bool // The partial result that it writes has what presence needs.

	extracts  []*extract
	hold      func(*batch) error // If it is set, it takes each batch in place of the extracts.
	spare     []byte             // It is the buffer in which the writer numbers Themisto's rows.
	totals    Totals
	readStats *readStats // It belongs to source. In a merge it counts nothing.
}

func newJob(index *refindex.Index, rows io.Writer, format Format, threads int, progress ProgressFunc, delivers bool) *job {
	return &job{index: index, catalog: index.Catalog(), rows: rows, format: format, threads: threads, progress: progress, delivers: delivers}
}

// A query describes one of Classify, Filter, MS, MEMs and Screen to job.do.
type query struct {
	formats    []Format     // These are besides TSV and Partial.
	merges     partial.Kind // It is the kind of the partial results that it can merge.
	findsPairs bool
	run        func() error
}

// do attaches the input, runs the query, and closes the inputs. Cancelling ctx
// closes them early, which ends any wait for more input.
func (j *job) do(ctx context.Context, input Input, q query) error {
	j.readStats = new(readStats)
	if err := input.attach(j, q.findsPairs); err != nil {
		j.closeInputs()
		return err
	}
	j.inputs = append(j.inputs, input)
	defer j.closeInputs()
	defer context.AfterFunc(ctx, j.closeInputs)()
	j.format = cmp.Or(j.format, TSV)
	j.threads = cmp.Or(j.threads, runtime.GOMAXPROCS(0))
	if j.reads != nil {
		j.reads.SetWorkers(j.threads)
	}
	if err := cmp.Or(ctx.Err(), j.check(q)); err != nil {
		return err
	}
	if err := q.run(); err != nil {
		return blameContext(ctx, err)
	}
	if j.source != nil && j.source.Warn != nil {
		j.source.warnOfBroken()
		j.readStats.report(func(message string) { j.source.Warn(j.nameInputs() + ": " + message) })
	}
	return nil
}

// nameInputs names the job's inputs in a message: the first, and how many more there are.
func (j *job) nameInputs() string {
	name := j.inputNames[0]
	if name == "-" {
		name = "stdin"
	}
	if others := len(j.inputNames) - 1; others > 0 {
		return fmt.Sprintf("%s and %d more", name, others)
	}
	return name
}

func (j *job) check(q query) error {
	switch {
	case j.index != nil && j.index.Parts().Err() != nil:
		return refindex.ErrClosed
	case j.threads < 0:
		return fmt.Errorf("a query cannot have %d threads", j.threads)
	case j.format != TSV && j.format != Partial && !slices.Contains(q.formats, j.format):
		return fmt.Errorf("this query has no format %q", j.format)
	case j.writesPartial() && (j.rows == nil || j.delivers || j.isMerge()):
		return errors.New("a partial result goes from reads to a writer, and gives no values")
	case j.isMerge():
		return j.checkPartials(q.merges)
	}
	return nil
}

// checkMinLength refuses a minimum length that a pruned index cannot honour. The
// default, 0, rises to what the index holds.
func (j *job) checkMinLength(length int) error {
	if length <= 0 || j.isMerge() {
		return nil
	}
	if err := j.catalog.CheckLength(length); err != nil {
		return fmt.Errorf("%w; or raise the minimum length to %d", err, j.catalog.MinMatch)
	}
	return nil
}

func (j *job) isMerge() bool { return j.reads == nil && j.partials != nil }

func (j *job) writesPartial() bool { return j.format == Partial }

func (j *job) closeInputs() {
	for _, input := range j.inputs {
		input.close()
	}
}

// blameContext replaces an error by that of the context, if the context has ended. Cancelling closes the inputs, so
// their errors would hide the real cause.
func blameContext(ctx context.Context, err error) error {
	if err != nil && ctx.Err() != nil {
		return ctx.Err()
	}
	return err
}
