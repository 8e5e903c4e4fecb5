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
	// Format is the format of the rows: TSV, Kraken, Themisto or Partial.
	Format Format
	// Threads is the number of workers. The default is one for each usable CPU.
	Threads int
	// Rule says how matches become calls. A merge takes its minimum length and
	// margin from the partial results.
	Rule classify.Options
	// Matches makes this the second round on a shard: see Partials.
	Matches *Partials
	// Host, if set, is a database whose reads are removed first, as by Filter. They get no row, and are in no output.
	Host *Host
	// Live, if set, lets other goroutines see the result so far.
	Live *Live
	// MaxGenomes is the most genomes that a row names. By default a row names up to 1,000, and only 20 if there are
	// more. The function Each always gets them all.
	MaxGenomes int

	// Each, if set, gets every call in input order, on the goroutine that called
	// Classify. It may keep the call. An error from it ends the query.
	Each func(id string, call classify.Call) error
	// Progress, if set, is called on that goroutine too.
	Progress ProgressFunc
	// Warn, if set, gets warnings on that goroutine, such as that a table is empty or that its shares are only rough.
	Warn func(message string)

	// Outputs are the tables and the extracted reads that are wanted.
	Outputs []Output
	// Taxa selects the reads of the output TaxonReads. Each is the taxid or name of a taxon, which includes its
	// descendants; the name of a genome; or LABEL=VALUE. Anything narrower than a species also selects the reads that
	// its strains share with others. Strains are known only at the end, so all reads then wait under TempDir.
	Taxa []string
	// AbundanceRanks are the ranks that get rows in AbundanceTable besides species.
	AbundanceRanks []string
	// Composition asks for Result.Composition even if no output needs it. Judging has the options of that model.
	Composition bool
	Judging     classify.SampleOptions
	// Bins, if set, asks for the reads of each strain. It is called with the name of each file, such as dwv_1.fq, and
	// returns its writer. Strains are known only at the end, so all reads wait under TempDir until then.
	Bins func(name string) (io.Writer, error)
	// OmitsTraces makes the second round's partial result smaller, but a merge then cannot tell what is present.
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
	// Totals counts the reads that the tables count. That leaves out the parents of duplex reads, and the host's reads,
	// which Host counts.
	Totals
	Host Totals
	// Classified counts the reads that have a call.
	Classified int
	// Counts has the number of calls for each taxon. It is empty if the format was Partial.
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

// sharedFormatter returns a formatter that is cached in the index. Making one takes time for each genome and taxon, so
// all samples share it.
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
	// If an assembly has several records, the abundances divide its reads among them by the reads that fit each best,
	// so those must be counted.
	hasRecords := func() bool {
		return slices.ContainsFunc(c.catalog.Genomes, func(g index.Genome) bool { return g.Role != index.Role{} })
	}
	names := index.NameLimit(c.options.MaxGenomes)
	if c.format == Themisto {
		names = index.AllNames
	}
	return classify.Needs{
		HitTaxa: isAll || c.rows != nil && c.format == Kraken,
		Scores:  c.rows != nil && c.format != Kraken,
		Names:   names,
		// Partial results list genomes and not species, so a merge needs the runners-up to find rival species.
		RunnersUp:   isAll || isSample && c.isMerge(),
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
	// If there is only one part, every read needs it. It is loaded now, because setting up the sample's model may read
	// it already.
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

// beginSearch loads the router or the parts, as the workers need. If the parts must be mapped in turn and SearchAhead
// has not done so, it searches all the reads now. release then removes their spool.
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
