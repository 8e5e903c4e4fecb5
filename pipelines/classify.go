package pipelines

import (
	"github.com/dawgma/dawgma/classify"
	"github.com/dawgma/dawgma/internal/fileio/seqio"
	"github.com/dawgma/dawgma/pipelines/partial"
	"github.com/dawgma/dawgma/reporting"
)

// ClassifyOptions say what to make of the calls.
type ClassifyOptions struct {
	Kraken     bool // Kraken's per-read format, not TSV
	Abundances bool // the profile will be asked for them
	Filters    []Filter
}

// Classify writes a call for each read or pair, and returns their profile. With
// Job.Partial it writes this round's partial result, and the profile is empty.
func (j *Job) Classify(options ClassifyOptions) (Totals, *classify.Profile, error) {
	rule := classify.Options{MinLength: j.Parameters.MinLength, Margin: j.Parameters.Margin}
	workers := make([]*classifyWorker, j.Threads)
	formatter := reporting.NewFormatter(j.Index)
	header, appendRow := reporting.CallsHeader, formatter.AppendCall
	if options.Kraken {
		header, appendRow = "", formatter.AppendKraken
	}
	for i := range workers {
		classifier, err := classify.New(j.Index, rule)
		if err != nil {
			return Totals{}, nil, err
		}
		j.Parameters.MinLength = classifier.Options().MinLength
		workers[i] = &classifyWorker{classifier: classifier, profile: classify.NewProfile(j.Index, options.Abundances), appendRow: appendRow, filters: options.Filters}
	}
	kind, work := partial.Kind(""), (*classifyWorker).classify
	switch {
	case j.Reads == nil:
		work = (*classifyWorker).mergeScores
	case j.Partial && j.Partials == nil:
		kind, work = partial.Matches, (*classifyWorker).findMatches
	case j.Partial:
		if err := j.checkMatches(); err != nil {
			return Totals{}, nil, err
		}
		kind, work = partial.Scores, (*classifyWorker).creditMatches
	}
	idle := workers
	totals, err := j.stream(kind, header, filterOutputs(options.Filters), func(w *worker) func(*batch) error {
		c := idle[0]
		c.worker, idle = w, idle[1:]
		return func(b *batch) error { return work(c, b) }
	})
	for _, other := range workers[1:] {
		workers[0].profile.Merge(other.profile)
	}
	return totals, workers[0].profile, err
}

type classifyWorker struct {
	*worker
	classifier *classify.Classifier
	profile    *classify.Profile
	appendRow  func(dst, id []byte, call *classify.Call) []byte
	filters    []Filter
	rounds
}

func (w *classifyWorker) classify(b *batch) error {
	calls := w.classifier.Classify(w.pack(b), b.reads.Paired)
	for i := range calls {
		b.rows = w.appendRow(b.rows, fragmentID(&b.reads, i), &calls[i])
	}
	b.Reads = len(calls)
	w.profile.Add(calls)
	extract(b, w.filters, calls)
	return nil
}

// fragmentID returns the id of read or pair i.
func fragmentID(reads *seqio.Batch, i int) []byte {
	if reads.Paired {
		return seqio.PairID(reads.Records[2*i].ID)
	}
	return reads.Records[i].ID
}
