package pipelines

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"time"

	"github.com/dawgma/dawgma/classify"
	"github.com/dawgma/dawgma/internal/index"
	"github.com/dawgma/dawgma/internal/store/router"
	"github.com/dawgma/dawgma/pipelines/internal/partial"
	"github.com/dawgma/dawgma/pipelines/internal/search"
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
	// MaxGenomes is the most genomes that a row names. By default it names up to 1,000, and 20
	// of more. Each gets all.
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
	// Classified counts the reads that have a call.
	Classified int
	// Profile counts the calls. It is empty if the format was Partial.
	Profile *classify.Profile
	// Presence is nil unless an option or an output asked for it.
	Presence *classify.Presence
	// Unexplained counts, with PresentOnly, the classified reads that fit nothing that is present.
	Unexplained int
}

// Classify calls the taxon and best genomes of each read or pair, and writes a
// row for it unless rows is nil. Tables are written once all reads are done.
func Classify(ctx context.Context, index *refindex.Index, input Input, rows io.Writer, options ClassifyOptions) (Result, error) {
	c := &classifyJob{options: options, began: time.Now()}
	c.job = newJob(index, rows, options.Format, options.Threads, options.Progress, options.Each != nil)
	if options.Matches != nil {
		c.inputs = append(c.inputs, options.Matches)
	}
	err := c.do(ctx, input, query{formats: []Format{Kraken}, merges: partial.Scores, findsPairs: true, run: func() error { return c.run(ctx) }})
	if err != nil {
		return Result{}, err
	}
	return Result{Totals: c.totals, Classified: c.classified, Profile: c.profile, Presence: c.presence, Unexplained: c.unexplainedReads()}, nil
}

// A classifyJob is one run of Classify.
type classifyJob struct {
	*job
	options    ClassifyOptions
	began      time.Time
	plan       search.MemoryPlan
	router     *router.Router       // It is nil unless a router in memory chooses the parts.
	classifier *classify.Classifier // Each worker has a clone of it.
	formatter  *reporting.Formatter
	workers    []*classifyWorker

	// These are known once the workers are done.
	profile     *classify.Profile
	classified  int
	presence    *classify.Presence
	unexplained classify.Abundance
}

func (c *classifyJob) run(ctx context.Context) (err error) {
	if err := cmp.Or(c.checkOutputs(), c.checkPresence()); err != nil {
		return err
	}
	c.formatter, err = reporting.NewFormatter(c.catalog, reporting.Options{MaxGenomes: c.options.MaxGenomes, AbundanceRanks: c.options.AbundanceRanks})
	if err != nil {
		return err
	}
	if err := c.prepare(); err != nil {
		return err
	}
	c.readStats.requireCalls(c.classifier, c.options.Rule.MinLength)
	kind, err := c.chooseRound()
	if err != nil {
		return err
	}
	defer c.abortExtracts()
	if err := c.beginExtracts(c.options.Outputs, c.options.Taxa); err != nil {
		return err
	}
	release, err := c.beginSearch(ctx)
	if err != nil {
		return err
	}
	defer release()
	header := reporting.CallsHeader
	if c.format == Kraken {
		header = ""
	}
	if err := c.stream(ctx, kind, header, c.plan.Threads, c.newWorker); err != nil {
		return err
	}
	if err := c.finishExtracts(); err != nil {
		return err
	}
	c.sumUp()
	return c.writeTables()
}

// needs says what the outputs need besides each read's taxon. A partial result has all that a
// merge may want.
func (c *classifyJob) needs() classify.Needs {
	isAll := c.writesPartial() || c.options.Each != nil
	return classify.Needs{
		HitTaxa:   isAll || c.rows != nil && c.format == Kraken,
		Scores:    c.rows != nil && c.format != Kraken,
		Names:     index.NameLimit(c.options.MaxGenomes),
		RunnersUp: isAll || c.needsAbundances(),
		Presence:  c.needsPresence(),
	}
}

func (c *classifyJob) needsPresence() bool {
	return c.options.Presence || c.options.PresentOnly || c.wants(PresenceTable)
}

func (c *classifyJob) checkPresence() error {
	switch {
	case c.options.PresentOnly && c.writesPartial():
		return errors.New("a partial result has no abundances to limit")
	case c.options.Amplicon && c.writesPartial():
		return errors.New("a partial result is the same for amplicons: give that option to the merge")
	case c.options.Amplicon && !c.needsPresence() && !c.needsAbundances():
		return errors.New("the option for amplicons changes only presence and abundances, which nothing asks for")
	case c.needsPresence() && c.isMerge() && c.partials.WithoutMarkers() != "":
		return fmt.Errorf("%s lacks what presence needs: repeat the second round of classify on its shard with --for-presence", c.partials.WithoutMarkers())
	}
	return nil
}

// prepare settles the job's classifier, parameters and use of memory, which depend on the index.
func (c *classifyJob) prepare() (err error) {
	rule := c.options.Rule
	if err := c.checkMinLength(rule.MinLength); err != nil {
		return err
	}
	if c.isMerge() {
		rule.MinLength, rule.Margin = c.parameters.MinLength, c.parameters.Margin
	}
	if c.classifier, err = classify.New(c.index, rule, c.needs()); err != nil {
		return err
	}
	c.parameters.MinLength, c.parameters.Margin = c.classifier.Rule.MinLength, rule.Margin
	c.plan = search.MemoryPlan{Threads: c.threads}
	if c.waiting != nil {
		if err := c.waiting.check(c); err != nil {
			return err
		}
	}
	if database := c.routedDatabase(); database != nil {
		c.plan, err = search.PlanMemory(database, c.options.MaxMemory, c.threads)
	}
	return err
}

// routedDatabase returns the database whose parts the job chooses among, or nil. A database that
// is one shard of a set is searched whole.
func (c *classifyJob) routedDatabase() *index.Database {
	if c.isMerge() || c.writesPartial() {
		return nil
	}
	return c.index.Parts().Database()
}

// chooseRound returns the kind of the job's partial result, if it writes one.
func (c *classifyJob) chooseRound() (kind partial.Kind, err error) {
	switch {
	case c.options.Matches != nil && !c.writesPartial():
		return "", errors.New("the matches of a first round serve only for a partial result")
	case !c.writesPartial():
		return "", nil
	}
	c.parameters.Paired, err = c.reads.Paired()
	if err != nil || c.options.Matches == nil {
		return partial.Matches, err
	}
	c.partials, c.hasMarkers = c.options.Matches.group, c.needsPresence()
	return partial.Scores, c.checkPartials(partial.Matches)
}

// beginSearch loads what the workers need first. If the parts must be taken in turn, and that
// has not been done, it searches all the reads now. release gives back their spool.
func (c *classifyJob) beginSearch(ctx context.Context) (release func(), err error) {
	release = func() {}
	database, parts := c.routedDatabase(), c.index.Parts()
	if database != nil {
		c.reads.SetWorkers(c.plan.Decoders)
	}
	switch {
	case c.waiting != nil:
	case c.plan.InTurn:
		ahead, err := c.searchAhead(ctx, []*Reads{c.source})
		if err != nil {
			return release, err
		}
		c.waiting = c.source.waiting
		release = ahead.spool.Close
	case database == nil || len(parts) == 1 || c.options.Exhaustive:
		err = parts.Load()
	default:
		c.reads.SetBatchBytes(c.plan.BatchBytes)
		c.router, err = database.LoadRouter()
	}
	return release, err
}

func (c *classifyJob) sumUp() {
	c.profile = c.workers[0].profile
	c.profile.Amplicon = c.options.Amplicon
	for _, other := range c.workers[1:] {
		c.profile.Merge(other.profile)
	}
	_, clade, _ := c.profile.Reads()
	c.classified = clade[0]
	if slices.ContainsFunc(c.workers, func(w *classifyWorker) bool { return w.sawPairs }) {
		c.parameters.Paired = true
	}
	if c.writesPartial() {
		return
	}
	if c.presence = c.classifier.Presence(c.options.Amplicon); c.presence != nil && c.presence.LooksLikeAmplicons {
		c.warn("most reads lie on a few short stretches: if they are amplicons, give --amplicon")
	}
}
