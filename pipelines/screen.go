package pipelines

import (
	"cmp"
	"context"
	"fmt"
	"io"

	"github.com/dawgma/dawgma/msengine"
	"github.com/dawgma/dawgma/refindex"
	"github.com/dawgma/dawgma/reporting"
)

// DefaultMinShare is the share of a query's K-mers that a genome needs by default. One difference in
// 100 bases leaves about that.
const DefaultMinShare = 0.8

// ScreenOptions steer Screen. The zero value gives the command's defaults.
type ScreenOptions struct {
	// MinShare is the share of a query's K-mers that a genome needs.
	MinShare float64
	// These are as in MSOptions.
	Threads  int
	Progress ProgressFunc
}

// Screen writes a row for each query and each genome that holds enough of its K-mers. A query without any K-mer is an error.
func Screen(ctx context.Context, index *refindex.Index, queries *Reads, rows io.Writer, options ScreenOptions) (Totals, error) {
	j := newJob(index, rows, TSV, options.Threads, options.Progress, false)
	k, table := j.catalog.ProbeLength(j.catalog.DefaultMinLength()), reporting.NewScreenTable(j.catalog)
	newStage := func(w *worker) (func(*batch) error, error) {
		engine, err := msengine.New(index)
		return func(b *batch) error {
			holders, kmers := engine.Screen(w.pack(b), k, cmp.Or(options.MinShare, DefaultMinShare))
			for i, query := range b.reads.Records {
				if kmers[i] == 0 {
					return fmt.Errorf("%s: the query %.100q has no %d unambiguous bases in a row, which is this index's K: look for it with locate", j.nameInputs(), query.ID, k)
				}
				for _, holder := range holders.At(i) {
					b.rows = table.AppendRow(b.rows, query.ID, holder.Genome, holder.Kmers, kmers[i])
				}
			}
			return nil
		}, err
	}
	err := j.do(ctx, queries, query{run: func() error { return j.stream(ctx, "", table.Header, j.threads, newStage) }})
	return j.totals, err
}
