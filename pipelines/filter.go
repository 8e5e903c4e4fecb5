package pipelines

import (
	"context"
	"errors"
	"io"

	"github.com/dawgma/dawgma/internal/fileio/seqio"
)

// FilterOptions steer Filter. The zero value gives the command's defaults.
type FilterOptions struct {
	// Matching keeps the reads that match, in place of the others.
	Matching bool
	// Threads is the number of workers. The default is one for each usable CPU.
	Threads int
	// Progress, if set, is called on the goroutine that called Filter.
	Progress ProgressFunc
}

// A FilterResult counts the reads that came in, and those that were written.
type FilterResult struct {
	Totals
	Kept Totals
	// Checksum identifies the database.
	Checksum string
}

// Filter copies the reads that do not match the database in the folder dir, as to
// remove a host's. It keeps their order, and a pair stays or goes as one. It needs only
// the database's router. The Content of the output and the MinQuality of the reads
// are ignored.
func Filter(ctx context.Context, dir string, reads *Reads, to Output, options FilterOptions) (FilterResult, error) {
	if to.To == nil {
		return FilterResult{}, errors.New("the output has no writer")
	}
	host, err := OpenHost(dir)
	if err != nil {
		return FilterResult{}, err
	}
	defer host.Close() //nolint:errcheck // It is only read.
	j := &job{catalog: host.database.Catalog, host: host, threads: options.Threads, progress: options.Progress}
	to.Content = UnclassifiedReads
	if options.Matching {
		to.Content = ClassifiedReads
	}
	var workers []*filterWorker
	err = j.do(ctx, reads, query{findsPairs: true, run: func() error {
		j.readStats.require(host.router.K, "a seed of this database needs, so they cannot match: filter before trimming, or index with a lower --min-match")
		if !to.BAM && kindOf(to.To) == seqio.Other {
			j.reads.RequireOneFormat()
		}
		if err := j.beginExtracts([]Output{to}); err != nil {
			return err
		}
		err := j.stream(ctx, "", "", j.threads, func(w *worker) (func(*batch) error, error) {
			workers = append(workers, &filterWorker{worker: w, keepsMatching: options.Matching})
			return workers[len(workers)-1].filter, nil
		})
		if err != nil {
			return err
		}
		return j.finishExtracts()
	}})
	if err != nil {
		return FilterResult{}, err
	}
	result := FilterResult{Totals: j.totals, Checksum: host.database.Checksum}
	for _, w := range workers {
		result.Kept.Reads += w.kept.Reads
		result.Kept.Bases += w.kept.Bases
	}
	return result, nil
}

type filterWorker struct {
	*worker
	keepsMatching bool
	kept          Totals
}

func (w *filterWorker) filter(b *batch) error {
	w.readStats.add(&b.reads)
	matches, mates := w.matchHost(&b.reads), b.reads.Mates()
	for i, isMatch := range matches {
		fragment := b.reads.Records[mates*i:][:mates]
		if b.totals.add(fragment); isMatch == w.keepsMatching {
			w.kept.add(fragment)
		}
	}
	// Filter reuses the extracts of Classify, with a match to the host in place of a call.
	return w.extract(b, len(matches), func(i int) (classified, chosen bool) { return matches[i], false })
}

// SameFormat returns an output of these reads to w, which is BAM if they start with
// BAM. It waits for the first record; only Classify or Filter may then use the reads.
func (r *Reads) SameFormat(ctx context.Context, w io.Writer) (Output, error) {
	if _, err := r.paired(ctx); err != nil {
		return Output{}, err
	}
	defer context.AfterFunc(ctx, r.close)()
	isBAM, err := r.reader.StartsWithBAM()
	if err != nil {
		r.close()
	}
	return Output{To: w, BAM: isBAM}, blameContext(ctx, err)
}
