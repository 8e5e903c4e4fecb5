package pipelines

import (
	"context"
	"errors"
	"io"
	"slices"
	"time"
	"unsafe"

	"github.com/dawgma/dawgma/classify"
	"github.com/dawgma/dawgma/internal/fileio/seqio"
	"github.com/dawgma/dawgma/internal/store/mem"
	"github.com/dawgma/dawgma/pipelines/internal/partial"
	"github.com/dawgma/dawgma/pipelines/internal/routed"
	"github.com/dawgma/dawgma/refindex"
	"github.com/dawgma/dawgma/reporting"
)

// ClassifyOptions steer Classify. The zero value gives the command's defaults.
type ClassifyOptions struct {
	// Format is that of the rows: TSV, Kraken or Partial.
	Format Format
	// Threads is the number of workers. The default is one for each usable CPU.
	Threads int
	// Rule says how matches become calls. A merge takes its minimum length and
	// margin from the partial results.
	Rule classify.Options
	// Matches makes this the second round on a shard: see Partials.
	Matches *Partials
	// MaxGenomes, if positive, is the most genomes that a row names. Each gets all.
	MaxGenomes int

	// Each, if set, gets every call in input order, on the goroutine that called
	// Classify. It may keep the call. An error from it ends the query.
	Each func(id string, call classify.Call) error
	// Progress, if set, is called on that goroutine too.
	Progress ProgressFunc
	// Warn, if set, is told there of a table that is empty or only rough, and of reads
	// that look like amplicons.
	Warn func(message string)

	// Outputs are the tables and the extracted reads that are wanted.
	Outputs []Output
	// Taxa are the taxids or names that select TaxonReads, with their descendants.
	Taxa []string
	// AbundanceRanks are the ranks that get rows in AbundanceTable besides species.
	AbundanceRanks []string
	// Abundances lets the result's profile give them even if no output needs them.
	Abundances bool
	// Presence gives the result its findings even if no output needs them. In the
	// second round on a shard, it adds to the partial result what a merge needs for them.
	Presence bool
	// PresentOnly limits AbundanceTable, CAMIProfile and KronaText to what is present.
	PresentOnly bool
	// Amplicon says that the reads are of marker genes or tiled amplicons, so that presence
	// is judged without breadth. Something must ask for presence. With shards, it is for the merge.
	Amplicon bool
	// Sample names the sample in CAMIProfile and SummaryJSON.
	Sample string
	// Version and LoadTime are what SummaryJSON says of the program, and of the
	// time that it took to load the index.
	Version  string
	LoadTime time.Duration

	// Exhaustive searches each read in every part of a database, and so gives what one
	// index of the same genomes gives. Otherwise the router chooses the parts.
	Exhaustive bool
	// MaxMemory is the bytes that the search of a database may take. The default is
	// the free memory. If the database does not fit, its parts are taken in turn: all
	// reads then wait in a private folder under TempDir, and rows come at the end.
	MaxMemory int
	TempDir   string
	// Step, if set, is told how far each step of such a search has got. A total of 0
	// is unknown.
	Step func(name string, done, total int)
}

// A Result sums up the calls of a sample.
type Result struct {
	Totals
	// Profile counts the calls. It is empty if the format was Partial.
	Profile *classify.Profile
	// Presence is nil unless an option or an output asked for it.
	Presence *classify.Presence
	// Unexplained counts, with PresentOnly, the classified reads that fit nothing that is present.
	Unexplained int

	index *refindex.Index
}

// Classify calls the taxon and best genomes of each read or pair, and writes a
// row for it unless rows is nil. Tables are written once all reads are done.
func Classify(ctx context.Context, index *refindex.Index, input Input, rows io.Writer, options ClassifyOptions) (Result, error) {
	c := &classifyJob{options: options, began: time.Now()}
	c.job = &job{index: index, rows: rows, format: options.Format, threads: options.Threads, progress: options.Progress, delivers: options.Each != nil}
	if options.Matches != nil {
		c.inputs = append(c.inputs, options.Matches)
	}
	err := c.do(ctx, input, query{formats: []Format{Kraken}, merges: partial.Scores, findsPairs: true, run: func() error { return c.run(ctx) }})
	if err != nil {
		return Result{}, err
	}
	return Result{Totals: c.totals, Profile: c.profile, Presence: c.presence, Unexplained: c.unexplainedReads(), index: index}, nil
}

// A classifyJob is one run of Classify.
type classifyJob struct {
	*job
	options   ClassifyOptions
	began     time.Time
	plan      routed.MemoryPlan
	formatter *reporting.Formatter
	profile   *classify.Profile // It is that of all workers, once they are done.

	survey      *classify.Survey // It is nil unless presence is wanted.
	presence    *classify.Presence
	unexplained classify.Abundance
}

func (c *classifyJob) run(ctx context.Context) error {
	if err := c.checkOutputs(); err != nil {
		return err
	}
	if err := c.checkMinLength(c.options.Rule.MinLength); err != nil {
		return err
	}
	formatter, err := reporting.NewFormatterWith(c.index, reporting.Options{MaxGenomes: c.options.MaxGenomes, AbundanceRanks: c.options.AbundanceRanks})
	if err != nil {
		return err
	}
	c.formatter = formatter
	routes, err := c.planSearch()
	if err != nil {
		return err
	}
	workers, err := c.newWorkers(routes)
	if err != nil {
		return err
	}
	if err := c.beginSurvey(workers); err != nil {
		return err
	}
	kind, work, err := c.chooseRound()
	if err != nil {
		return err
	}
	defer c.abortExtracts()
	if err := c.beginExtracts(c.options.Outputs, c.options.Taxa); err != nil {
		return err
	}
	if routes {
		release, err := c.beginRouting(ctx, workers)
		if err != nil {
			return err
		}
		defer release()
		work = (*classifyWorker).classifyRouted
	}
	var stages []func(*batch) error
	for _, w := range workers {
		w.needsOnlyTaxa = c.needsOnlyTaxa()
		stages = append(stages, func(b *batch) error { return work(w, b) })
	}
	header := reporting.CallsHeader
	if c.format == Kraken {
		header = ""
	}
	if err := c.stream(ctx, kind, header, stages); err != nil {
		return err
	}
	if err := c.finishExtracts(); err != nil {
		return err
	}
	c.sumUp(workers)
	return c.writeTables()
}

// needsOnlyTaxa reports whether no output has scores, or follows from the best genomes.
func (c *classifyJob) needsOnlyTaxa() bool {
	return (c.format == Kraken || c.rows == nil) && c.options.Each == nil && !c.needsPresence() && !c.needsAbundances()
}

// rule returns the options' Rule, without runners-up if nothing would see them.
func (c *classifyJob) rule() classify.Options {
	rule := c.options.Rule
	if !c.writesPartial() && c.options.Each == nil && !c.needsPresence() && !c.needsAbundances() {
		rule.BestOnly = true
	}
	return rule
}

// newWorkers also settles the job's parameters, which depend on the index.
func (c *classifyJob) newWorkers(routes bool) ([]*classifyWorker, error) {
	searched := c.index
	if routes {
		searched = routed.NewView(c.index)
	}
	rule := c.rule()
	if c.isMerge() {
		rule.MinLength = c.parameters.MinLength
		rule.Margin = c.parameters.Margin
	}
	appendRow := c.formatter.AppendCall
	if c.format == Kraken {
		appendRow = c.formatter.AppendKraken
	}
	workers := make([]*classifyWorker, c.plan.Threads)
	for i := range workers {
		classifier, err := classify.New(searched, rule)
		if err != nil {
			return nil, err
		}
		workers[i] = &classifyWorker{
			worker: &worker{job: c.job}, classifier: classifier, profile: classify.NewProfile(c.index, c.needsAbundances()),
			appendRow: appendRow, each: c.options.Each,
		}
	}
	c.parameters.MinLength = workers[0].classifier.Options().MinLength
	c.parameters.Margin = rule.Margin
	c.census.requireCalls(workers[0].classifier, rule)
	return workers, nil
}

// chooseRound returns the work on each batch, and the kind of its partial result.
func (c *classifyJob) chooseRound() (kind partial.Kind, work func(*classifyWorker, *batch) error, err error) {
	switch {
	case c.options.Matches != nil && !c.writesPartial():
		return "", nil, errors.New("the matches of a first round serve only for a partial result")
	case c.isMerge():
		return "", (*classifyWorker).mergeScores, nil
	case !c.writesPartial():
		return "", (*classifyWorker).classify, nil
	}
	c.parameters.Paired, err = c.reads.Paired()
	if err != nil || c.options.Matches == nil {
		return partial.Matches, (*classifyWorker).findMatches, err
	}
	c.partials = c.options.Matches.group
	return partial.Scores, (*classifyWorker).creditMatches, c.checkPartials(partial.Matches)
}

func (c *classifyJob) sumUp(workers []*classifyWorker) {
	c.profile = workers[0].profile
	c.profile.Amplicon = c.options.Amplicon
	for _, other := range workers[1:] {
		c.profile.Merge(other.profile)
	}
	if slices.ContainsFunc(workers, func(w *classifyWorker) bool { return w.sawPairs }) {
		c.parameters.Paired = true
	}
	if c.survey != nil && !c.writesPartial() {
		c.keepPresence(c.survey.Presence())
	}
}

type classifyWorker struct {
	*worker
	classifier    *classify.Classifier
	profile       *classify.Profile
	appendRow     func(dst, id []byte, call *classify.Call) []byte
	each          func(id string, call classify.Call) error
	sawPairs      bool
	needsOnlyTaxa bool
	surveyor      *classify.Surveyor // It is nil unless presence is wanted.
	qualities     [][]byte
	burst         mem.Burst
	rounds
	routing
}

func (w *classifyWorker) classify(b *batch) error { return w.emitAll(b, w.call(b)) }

// emitAll gives the calls of a batch to every output.
func (w *classifyWorker) emitAll(b *batch, calls []classify.Call) error {
	for i := range calls {
		// A large batch has left the cache since it was packed.
		if ahead := i + mem.Lookahead; ahead < len(calls) && !b.reads.Paired {
			mem.Stream(&w.burst, unsafe.SliceData(b.reads.Records[ahead].ID))
		}
		w.emit(b, fragmentID(&b.reads, i), &calls[i])
	}
	b.totals.Reads = len(calls)
	w.sawPairs = w.sawPairs || b.reads.Paired
	w.profile.Add(calls)
	return w.extract(b, len(calls), func(i int) int { return calls[i].Taxon })
}

// call returns the calls of a batch, with no more in them than the outputs need.
func (w *classifyWorker) call(b *batch) []classify.Call {
	reads := w.pack(b)
	if w.needsOnlyTaxa {
		return w.classifier.ClassifyTaxa(reads, b.reads.Paired)
	}
	evidence := w.classifier.Credit(reads, w.classifier.Matches(reads), b.reads.Paired)
	if w.surveyor != nil {
		w.surveyor.Add(reads, w.qualitiesOf(b), evidence)
	}
	return w.classifier.Decide(evidence)
}

// emit gives a call as a row, as a value, or both.
func (w *classifyWorker) emit(b *batch, id []byte, call *classify.Call) {
	if w.rows != nil {
		b.rows = w.appendRow(b.rows, id, call)
	}
	if w.each != nil {
		deliver(b, w.each, id, cloneCall(*call))
	}
}

func cloneCall(call classify.Call) classify.Call {
	call.Genomes = slices.Clone(call.Genomes)
	call.RunnersUp = slices.Clone(call.RunnersUp)
	call.Mates = slices.Clone(call.Mates)
	for i := range call.Mates {
		call.Mates[i].Hits = slices.Clone(call.Mates[i].Hits)
	}
	return call
}

// fragmentID returns the id of read or pair i.
func fragmentID(reads *seqio.Batch, i int) []byte {
	if reads.Paired {
		return seqio.PairID(reads.Records[2*i].ID)
	}
	return reads.Records[i].ID
}
