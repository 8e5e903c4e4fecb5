package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/dustin/go-humanize/english"
	"github.com/urfave/cli/v2"
	"golang.org/x/sync/errgroup"

	"github.com/dawgma/dawgma/internal/fileio/inputs"
	"github.com/dawgma/dawgma/pipelines"
	"github.com/dawgma/dawgma/refindex"
	"github.com/dawgma/dawgma/reporting"
)

// A study is the samples of one classify, profile or merge, and the outputs that they have in common.
type study struct {
	*session
	flags   *cli.Context
	options pipelines.ClassifyOptions
	out     *outputs // It holds the files of the views.
	views   []view
	order   map[string]int // It has the place of each sample that a sheet names.

	mutex    sync.Mutex // It guards what follows, and is held for the whole of an update.
	profiles *reporting.Study
	taxa     *reporting.SampleTable // It is nil unless a view shows it.
	latest   *reporting.Summary
	running  map[*run]bool
}

// A view is an output that is made from the results of samples, and so can be written again while their reads arrive.
type view struct {
	kind  outputKind
	paths []string
	to    io.Writer // It gets the final version.
	// write is given the time between updates, or 0 for the final version.
	write func(w io.Writer, every time.Duration) error
}

func (s *session) newStudy(c *cli.Context) *study {
	t := &study{session: s, flags: c, options: s.classifyOptions(c), order: map[string]int{}, running: map[*run]bool{}}
	t.options.Composition = len(paths(c, "html")) > 0 || c.Command.Name == "profile"
	return t
}

// addView creates the files of a view, if it has any.
func addView(views *[]view, out *outputs, v view) (err error) {
	if len(v.paths) > 0 {
		v.to, err = out.create(v.kind, v.paths...)
		*views = append(*views, v)
	}
	return err
}

// finishViews writes the final version of each view.
func (t *study) finishViews(views []view) error {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	for _, v := range views {
		if err := v.write(v.to, 0); err != nil {
			return err
		}
	}
	return nil
}

// open readies the study for an index, and opens any host.
func (t *study) open(index *refindex.Index) (err error) {
	if t.profiles, err = reporting.NewStudy(index.Catalog(), t.flags.String("by")); err == nil && t.flags.IsSet("host") {
		t.options.Host, err = pipelines.OpenHost(t.flags.String("host"))
	}
	return err
}

// record keeps the latest result of a sample. The caller must hold the mutex.
func (t *study) record(sample namedReads, result pipelines.Result) {
	if t.latest = result.Summary; t.taxa != nil {
		t.taxa.Add(sample.name, result.Counts)
	}
	if t.options.Composition {
		t.profiles.Set(reporting.StudySample{
			Name: sample.name, IsControl: sample.isControl, Reads: result.Reads, Bases: result.Bases, Composition: result.Composition,
			HasHost: t.options.Host != nil, HostReads: result.Host.Reads, HostBases: result.Host.Bases,
		})
	}
}

// compare puts samples in the order of their sheet, or else of their barcodes.
func (t *study) compare(a, b string) int {
	return cmp.Or(t.order[a]-t.order[b], inputs.CompareNaturally(a, b))
}

// pageView returns the page of one sample or, for "", of all.
func (t *study) pageView(only string, paths []string) view {
	return view{kind: pageKind, paths: paths, write: func(w io.Writer, every time.Duration) error {
		t.profiles.Sort(t.compare)
		return t.profiles.WritePage(w, reporting.PageOptions{Only: only, Refresh: every, Facts: t.facts(only != "" || len(t.order) <= 1)})
	}}
}

// facts returns the names and texts with which a page says how the samples were searched.
func (t *study) facts(withInputs bool) [][2]string {
	facts, s := [][2]string{{"Version", "dawgma " + Version()}}, t.latest
	if s == nil {
		return facts
	}
	facts = append(facts,
		[2]string{"Database", fmt.Sprintf("%s, checksum %s", english.Plural(s.Index.Genomes, "genome", ""), s.Index.Checksum)},
		[2]string{"Parameters", fmt.Sprintf("--min-length %d --min-quality %d --margin %v --confidence %v", s.Parameters.MinLength, s.Parameters.MinQuality, s.Parameters.Margin, s.Confidence)},
	)
	if s.Host != nil {
		facts = append(facts, [2]string{"Host", "checksum " + s.Host.Checksum})
	}
	const mostInputs = 8
	if withInputs && len(s.Inputs) <= mostInputs {
		facts = append(facts, [2]string{"Reads from", strings.Join(s.Inputs, ", ")})
	}
	return facts
}

// A searchFunc searches one sample of a study, with options that are its own.
type searchFunc func(ctx context.Context, sample namedReads, options pipelines.ClassifyOptions) error

// searchAll searches the samples one after another or, if their reads arrive together as in a live run, all at once.
// described has the options that each sample will get, with outputs that have no writers yet.
func (t *study) searchAll(index *refindex.Index, samples []namedReads, described pipelines.ClassifyOptions, search searchFunc) (err error) {
	defer t.goLive()()
	defer func() {
		if errors.As(err, new(*pipelines.BarcodesError)) {
			err = fmt.Errorf("%w: give only the files with such tags, or their own folder, to tell them apart; or give --sample-name NAME to pool them", err)
		}
	}()
	for i, sample := range samples {
		t.order[sample.name] = i
	}
	if first := samples[0]; first.maySplit {
		if hasBarcodes, err := first.reads.HasBarcodes(t.flags.Context); err != nil {
			return err
		} else if hasBarcodes {
			clear(t.order)
			return t.searchAtOnce(search, func(ctx context.Context, start func(namedReads, int)) error {
				writesBAM := slices.ContainsFunc(described.Outputs, func(o pipelines.Output) bool { return o.BAM })
				return first.reads.Split(ctx, writesBAM, func(barcode string, reads *pipelines.Reads, barcodes int) error {
					start(namedReads{name: cmp.Or(barcode, first.name), reads: reads}, barcodes)
					return nil
				})
			})
		}
		first.reads.OneBarcode = true
	}
	if t.flags.Bool("watch") && len(samples) > 1 {
		return t.searchAtOnce(search, func(_ context.Context, start func(namedReads, int)) error {
			for _, sample := range samples {
				start(sample, len(samples))
			}
			return nil
		})
	}
	return t.searchInOrder(index, samples, described, search)
}

// searchInOrder takes the blanks first, so that the page of each other sample can mark what they have.
func (t *study) searchInOrder(index *refindex.Index, samples []namedReads, described pipelines.ClassifyOptions, search searchFunc) error {
	blanks := 0
	for i, sample := range samples {
		if sample.isControl {
			copy(samples[blanks+1:], samples[blanks:i])
			samples[blanks], blanks = sample, blanks+1
		}
	}
	var all []*pipelines.Reads
	for i := 0; i < len(samples) && routes(t.flags); i++ {
		all = append(all, samples[i].reads)
	}
	// If the database does not fit in memory, SearchAhead searches all samples now, so that they share each reading of
	// its parts. It refuses that for a live run, which a non-nil Live tells it of.
	if t.isLive() {
		described.Live = new(pipelines.Live)
	}
	release, err := pipelines.SearchAhead(t.flags.Context, index, all, described)
	if err != nil {
		return err
	}
	defer release()
	for i, sample := range samples {
		if i > 0 && t.reading.Err() != nil {
			t.warn(fmt.Sprintf("the run was stopped before %d of its %d samples, which are left out", len(samples)-i, len(samples)))
			break
		}
		samples[i].reads = nil // Its buffers are not needed after this.
		if err := search(t.flags.Context, sample, t.options); err != nil && (len(samples) > 1 || t.flags.IsSet("samples")) {
			return fmt.Errorf("sample %s: %w", sample.name, err)
		} else if err != nil {
			return err
		}
	}
	return nil
}

// searchAtOnce searches samples concurrently. It calls list, which calls start for each sample as it turns up, with the
// number of samples so far.
func (t *study) searchAtOnce(search searchFunc, list func(ctx context.Context, start func(sample namedReads, samples int)) error) error {
	group, ctx := errgroup.WithContext(t.flags.Context)
	t.console.EndProgress()
	t.isCrowded = true
	group.Go(func() error {
		return list(ctx, func(sample namedReads, samples int) {
			// Samples differ in size, so each gets twice its even share of the workers. GOMAXPROCS still keeps the CPUs
			// in use to --threads.
			options := t.options
			options.Threads = min((2*t.threads+samples-1)/samples, t.threads)
			group.Go(func() error {
				if err := search(ctx, sample, options); err != nil {
					return fmt.Errorf("sample %s: %w", sample.name, err)
				}
				return nil
			})
		})
	})
	return group.Wait()
}

// search classifies the sample of a run, and records its result. While it runs, it is listed in t.running, where the
// updates of a live run find it.
func (t *study) search(r *run, rows io.Writer, options pipelines.ClassifyOptions) (pipelines.Result, error) {
	options.Sample, options.Warn, options.Progress = r.sample.name, t.warn, r.progress
	if t.isLive() {
		options.Live = &r.live
		options.Progress = func(done pipelines.Totals, share float64) {
			if r.isShown.Store(false); r.progress != nil {
				r.progress(done, share)
			}
		}
	}
	t.mutex.Lock()
	t.running[r] = true
	t.mutex.Unlock()
	result, err := pipelines.Classify(r.ctx, r.index, r.input, rows, options)
	t.mutex.Lock()
	defer t.mutex.Unlock()
	if delete(t.running, r); err == nil {
		t.record(r.sample, result)
	}
	return result, err
}

// hostNote is the part of a closing line that counts the host's reads.
func (t *study) hostNote(result pipelines.Result) string {
	if t.options.Host == nil {
		return ""
	}
	return fmt.Sprintf("; %d more (%.2f%% of all) were the host's", result.Host.Reads, 100*float64(result.Host.Reads)/float64(max(result.Reads+result.Host.Reads, 1)))
}
