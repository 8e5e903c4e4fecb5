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
	"github.com/dawgma/dawgma/internal/store/minimizer"
	"github.com/dawgma/dawgma/internal/store/router"
	"github.com/dawgma/dawgma/pipelines/internal/partial"
	"github.com/dawgma/dawgma/pipelines/internal/search"
	"github.com/dawgma/dawgma/refindex"
	"github.com/dawgma/dawgma/reporting"
)

// ClassifyOptions steer Classify. The zero value gives the command's defaults.
type ClassifyOptions struct {
	// Format is that of the rows: TSV, Kraken, Themisto or Partial.
	Format Format
	// Threads is the number of workers. The default is one for each usable CPU.
	Threads int
	// Rule says how matches become calls. A merge takes its minimum length and
	// margin from the partial results.
	Rule classify.Options
	// Matches makes this the second round on a shard: see Partials.
	Matches *Partials
	// Host, if set, has its reads removed first, as by Filter. They get no row, and are in no output.
	Host *Host
	// Live, if set, lets other goroutines see the result so far.
	Live *Live
	// MaxGenomes is the most genomes that a row names. By default it names up to 1,000, and 20
	// of more. Each gets all.
	MaxGenomes int

	// Each, if set, gets every call in input order, on the goroutine that called
	// Classify. It may keep the call. An error from it ends the query.
	Each func(id string, call classify.Call) error
	// Progress, if set, is called on that goroutine too.
	Progress ProgressFunc
	// Warn, if set, is told there of a table that is empty or only rough.
	Warn func(message string)

	// Outputs are the tables and the extracted reads that are wanted.
	Outputs []Output
	// Taxa are the taxids or names that select TaxonReads, with their descendants. A genome, a taxon below the
	// species or a LABEL=VALUE also selects the reads that its strains share with others. All reads then wait under TempDir.
	Taxa []string
	// AbundanceRanks are the ranks that get rows in AbundanceTable besides species.
	AbundanceRanks []string
	// Composition gives the result one even if no output needs it, and Judging says how that is found.
	Composition bool
	Judging     classify.SampleOptions
	// Bins, if set, makes a writer for a file with the given name, which gets the reads of one strain. All reads then wait under TempDir.
	Bins func(name string) (io.Writer, error)
	// OmitsTraces leaves out of the second round's partial result what a merge needs to tell what is present.
	OmitsTraces bool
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
	// Totals are of the reads that count in tables. Those are not the Host's, nor the parents of duplex reads.
	Totals
	Host Totals
	// Classified counts the reads that have a call.
	Classified int
	// Counts are those of the calls. They are empty if the format was Partial.
	Counts *classify.Counts
	// Composition is nil unless an option or an output asked for it.
	Composition *classify.Composition
	// Unexplained counts the classified reads that the abundances leave out, if an output has those.
	Unexplained int
	// Summary is what SummaryJSON says of the run.
	Summary *reporting.Summary
}

// Classify calls the taxon and best genomes of each read or pair, and writes a
// row for it unless rows is nil. Tables are written once all reads are done.
func Classify(ctx context.Context, index *refindex.Index, input Input, rows io.Writer, options ClassifyOptions) (Result, error) {
	c := &classifyJob{options: options, began: time.Now(), live: cmp.Or(options.Live, new(Live))}
	c.job = newJob(index, rows, options.Format, options.Threads, options.Progress, options.Each != nil)
	c.host = options.Host
	if options.Matches != nil {
		c.inputs = append(c.inputs, options.Matches)
	}
	err := c.do(ctx, input, query{formats: []Format{Kraken, Themisto}, merges: partial.Scores, findsPairs: true, run: func() error { return c.run(ctx) }})
	if err != nil {
		return Result{}, err
	}
	return c.result, nil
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
	selection  selection
	sorting    *sorting // It is nil unless reads must wait for the composition.
	live       *Live
	result     Result // It is known once the workers are done.
}

func (c *classifyJob) run(ctx context.Context) (err error) {
	if err := cmp.Or(c.checkOutputs(), c.checkComposition()); err != nil {
		return err
	}
	if c.formatter, err = c.sharedFormatter(); err != nil {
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
	if err := c.beginExtracts(c.options.Outputs); err != nil {
		return err
	}
	if c.sortsReads() {
		if c.sorting, err = c.beginSorting(); err != nil {
			return err
		}
		defer c.sorting.file.Close()
	}
	release, err := c.beginSearch(ctx)
	if err != nil {
		return err
	}
	defer release()
	header := reporting.CallsHeader
	if c.format != TSV {
		header = ""
	}
	c.live.change(func() { c.live.job = c })
	err = c.stream(ctx, kind, header, c.plan.Threads, c.newWorker)
	c.live.change(func() { c.live.job = nil })
	if err != nil {
		return err
	}
	c.warnOfRoughShares()
	if c.result, err = c.sumUp(); err != nil {
		return err
	}
	c.warnOfCrowdedSpecies()
	if c.sorting != nil {
		if err := c.sorting.run(ctx); err != nil {
			return err
		}
	}
	if err := c.finishExtracts(); err != nil {
		return err
	}
	return c.writeTables(c.options.Outputs, c.result, c.warn)
}

// sharedFormatter returns one that all the samples of an index share, since it has a name for each genome and taxon.
func (c *classifyJob) sharedFormatter() (*reporting.Formatter, error) {
	type key string
	options := reporting.Options{MaxGenomes: c.options.MaxGenomes, AbundanceRanks: c.options.AbundanceRanks}
	return refindex.Derived(c.index, key(fmt.Sprintf("%#v", options)), func() (*reporting.Formatter, error) { return reporting.NewFormatter(c.catalog, options) })
}

// needs says what the outputs need besides each read's taxon. A partial result has all that a
// merge may want.
func (c *classifyJob) needs() classify.Needs {
	isAll, isSample := c.writesPartial() || c.options.Each != nil, c.needsComposition()
	if c.writesPartial() {
		isSample = c.options.Matches != nil && !c.options.OmitsTraces
	}
	// An assembly's reads are divided among its records as those that fit each best are.
	hasRecords := func() bool {
		return slices.ContainsFunc(c.catalog.Genomes, func(g index.Genome) bool { return g.Role != index.Role{} })
	}
	names := index.NameLimit(c.options.MaxGenomes)
	if c.format == Themisto {
		names = index.AllNames
	}
	return classify.Needs{
		HitTaxa:     isAll || c.rows != nil && c.format == Kraken,
		Scores:      c.rows != nil && c.format != Kraken,
		Names:       names,
		RunnersUp:   isAll || isSample && c.isMerge(), // A file lists genomes, from which a merge takes their species.
		Sample:      isSample,
		Traces:      isSample && (!c.isMerge() || c.partials.WithoutTraces() == ""),
		GenomeReads: c.wants(PresenceTable) || c.selection.strains != nil || c.wantsAbundances() && hasRecords(),
	}
}

func (c *classifyJob) needsComposition() bool {
	return c.options.Composition || c.options.Bins != nil || c.selection.strains != nil || c.wantsAbundances() || c.wants(PresenceTable)
}

func (c *classifyJob) checkComposition() error {
	asksPresence := c.options.Composition || c.options.Bins != nil || c.wants(PresenceTable)
	switch {
	case c.writesPartial() && (asksPresence || c.options.Judging != classify.SampleOptions{}):
		return errors.New("a partial result has no composition: give those options to the merge")
	case c.host != nil && (c.isMerge() || c.writesPartial()):
		return errors.New("a host cannot be removed in a job on a shard, or in a merge: filter the reads first")
	case c.options.Bins != nil && c.isMerge():
		return errors.New("partial results hold no reads to put in bins")
	case asksPresence && c.catalog.MinMatch > minimizer.MaxK:
		return fmt.Errorf("presence needs matches of %d bases, but the index keeps only those of %d or more", minimizer.MaxK, c.catalog.MinMatch)
	case asksPresence && c.isMerge() && c.partials.WithoutTraces() != "":
		return fmt.Errorf("%s lacks what presence needs: repeat the second round of classify on its shard with --for-presence", c.partials.WithoutTraces())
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
	if c.selection, err = newSelection(c.catalog, c.options.Taxa); err != nil {
		return err
	}
	if database := c.routedDatabase(); database != nil {
		c.plan, err = search.PlanMemory(database, c.options.MaxMemory, c.hostBytes(), c.threads)
	} else {
		c.plan = search.MemoryPlan{Threads: c.threads, MayExpand: true}
	}
	// An only part is needed in any case, and a composition may read it before the first read.
	if parts := c.index.Parts(); err == nil && len(parts) == 1 {
		err = parts.Load()
	}
	if err != nil {
		return err
	}
	if c.classifier, err = classify.New(c.index, rule, c.needs()); err != nil {
		return err
	}
	c.parameters.MinLength, c.parameters.Margin = c.classifier.Rule.MinLength, rule.Margin
	if c.waiting != nil {
		return c.waiting.check(c)
	}
	return nil
}

func (c *classifyJob) hostBytes() int {
	if c.options.Host == nil {
		return 0
	}
	return c.options.Host.database.Router.Bytes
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
	c.partials, c.hasTraces = c.options.Matches.group, c.classifier.Rule.Traces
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
		if err := c.checkInTurn(c.source); err != nil {
			return release, err
		}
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
