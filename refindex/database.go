package refindex

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"

	"github.com/dawgma/dawgma/internal/index"
	"github.com/dawgma/dawgma/internal/store/dna"
	"github.com/dawgma/dawgma/internal/store/graph"
	"github.com/dawgma/dawgma/internal/store/mem"
	"github.com/dawgma/dawgma/refindex/internal/budget"
	"github.com/dawgma/dawgma/refindex/internal/database"
)

// DatabaseOptions steer BuildDatabase. The zero value gives the defaults.
type DatabaseOptions struct {
	// MinMatch is as in BuildOptions, but a database is always pruned: 0 is AutoMinMatch.
	// A change to a database keeps its MinMatch and Labels unless these are set.
	MinMatch int
	Labels   Labels
	// Parts is the number of parts to make. By default each has about 80 Mbp of distinct sequence.
	Parts int
	// FilterOnly builds no parts, but only a router that keeps more seeds than usual, for pipelines.Filter.
	// Open refuses such a database, and it cannot be updated.
	FilterOnly bool
	// Add adds the references to the genomes that the database has. Remove takes out the genomes with the
	// given names or assembly accessions, and all those of the given taxa. It keeps the others, and needs no
	// references.
	Add    bool
	Remove []string
	// Force lets a new build replace another database in its folder. Without it, only the
	// same genomes with the same taxa may be built there again.
	Force bool
	// Step, if set, is told how far each step has got, by one goroutine at a time. A
	// total of 0 is unknown.
	Step func(name string, done, total int)
}

// A DatabaseSummary says what a database holds.
type DatabaseSummary struct {
	Genomes, Species, Bases int
	MinMatch                int
	Bytes                   int
	// Parts counts all the parts, and Built those that this call had to build.
	Parts, Built int
	// LeftOut says which of this call's sources were not indexed, as References.LeftOut does.
	LeftOut string
	// Removed names the genomes that this call took out.
	Removed []string
}

// BuildDatabase writes a database of the references to the folder dir, for Open. It
// builds parts on all CPUs, within Sources.MaxMemory if the program collects garbage
// often, as with GOGC=10.
//
// Any earlier database in dir stays usable until the new one is whole, and a search
// that has it open is not disturbed. After a failure, the same call goes on from
// the parts that were finished. A second build at the same time is refused.
func BuildDatabase(ctx context.Context, dir string, sources Sources, options DatabaseOptions) (DatabaseSummary, error) {
	site := newSite(sources, options)
	folder, err := database.Lock(dir)
	if err != nil {
		return DatabaseSummary{}, err
	}
	defer folder.Unlock()
	plan, err := planIn(ctx, folder, site, sources, options)
	if err != nil {
		return DatabaseSummary{}, err
	}
	return finish(ctx, folder, site, plan)
}

func newSite(sources Sources, options DatabaseOptions) database.Site {
	site := database.Site{MaxMemory: cmp.Or(sources.MaxMemory, mem.Available()), Force: options.Force, Compile: compilePart, Step: options.Step, Warn: sources.Warn}
	if site.Step == nil {
		site.Step = func(string, int, int) {}
	}
	if site.Warn == nil {
		site.Warn = func(string) {}
	}
	return site
}

func planIn(ctx context.Context, folder *database.Folder, site database.Site, sources Sources, options DatabaseOptions) (*database.Plan, error) {
	build := BuildOptions{MinMatch: options.MinMatch, Labels: options.Labels}
	_, labelsErr := build.store()
	_, lengthErr := build.minMatchFor(1)
	if err := errors.Join(labelsErr, lengthErr); err != nil {
		return nil, err
	}
	if options.Parts < 0 {
		return nil, fmt.Errorf("a database cannot have %d parts", options.Parts)
	}
	request := database.Request{Update: options.Add || len(options.Remove) > 0, Remove: options.Remove, Parts: options.Parts, FilterOnly: options.FilterOnly}
	if options.FilterOnly && (request.Update || options.Parts > 0) {
		return nil, errors.New("a database that is only a filter has no parts, and cannot be changed")
	}
	var files []string
	if len(options.Remove) == 0 || len(sources.Fastas)+len(sources.Manifests) > 0 {
		site.Step("reading genomes", 0, 0)
		sources.TaxaUnused = sources.TaxaUnused || options.FilterOnly
		refs, err := FindReferences(sources.alsoReporting(site.Step))
		if err != nil {
			return nil, err
		}
		build, err = refs.settle(build)
		if err != nil {
			return nil, err
		}
		request.References = refs.set
		files = refs.Files
	}
	if !request.Update {
		build.MinMatch = cmp.Or(build.MinMatch, AutoMinMatch)
		build.Labels = cmp.Or(build.Labels, AutoLabels)
	}
	request.AutoMinMatch = build.MinMatch == AutoMinMatch
	request.MinMatch = max(build.MinMatch, 0)
	request.Labels = string(build.Labels)
	request.Key = requestKey(files, request.Update, request.Remove, request.Parts, request.FilterOnly, build.MinMatch, build.Labels,
		sources.Fastas, sources.Manifests, sources.Maps, sources.PerRecord, sources.PerFile, sources.SkipUnmapped, sources.TaxaUnused, sources.MaxMemory)
	return folder.Plan(ctx, site, request)
}

// alsoReporting returns the same sources, changed so that they also report the reading of their files to
// step.
func (s Sources) alsoReporting(step func(name string, done, total int)) Sources {
	own := s.FileDone
	s.FileDone = func(done, total int) {
		step("reading genomes", done, total)
		if own != nil {
			own(done, total)
		}
	}
	return s
}

// requestKey hashes the settings and each input file's path, size and modification time, so that a rerun can
// tell that it may resume. It returns "" if an input is not a regular file, such as a pipe.
func requestKey(files []string, settings ...any) string {
	text := fmt.Appendf(nil, "%#v\n", settings)
	for _, file := range files {
		path, pathErr := filepath.Abs(file)
		info, statErr := os.Stat(file)
		if pathErr != nil || statErr != nil || !info.Mode().IsRegular() || file == "-" {
			return ""
		}
		text = fmt.Appendf(text, "%q %d %d\n", path, info.Size(), info.ModTime().UnixNano())
	}
	return index.Digest(text)
}

// A partSink passes the genomes of a part to a Builder.
type partSink struct {
	builderSink
	cutter *cutter
}

// AddPiece adds a contig to the last genome. If the contig is a piece, its borders become seeds, since each
// must be a joint.
func (s *partSink) AddPiece(name string, seq *dna.Sequence, piece index.Piece) error {
	if err := s.builder.addPacked(name, seq); err != nil {
		return err
	}
	s.builder.contigs[len(s.builder.contigs)-1].piece = piece
	if s.builder.hasPieces {
		s.cutter.addBorders(piece, seq)
	}
	return nil
}

func compilePart(order database.Order) (*index.Part, error) {
	options := BuildOptions{Labels: Labels(order.Labels), MinMatch: order.MinMatch, Progress: order.Watch, Tuning: graph.Tuning{Compact: true}}
	source := &cutter{genomes: order.Genomes, progress: order.Watch, extend: order.Extend}
	if order.Extend == nil {
		var err error
		if source, err = newCutter(order.Genomes, order.MinMatch, options); err != nil {
			return nil, err
		}
	}
	sink := &partSink{builderSink: builderSink{guard: noGuard}, cutter: source}
	// The Builder keeps the text as it is read, unless the genomes will be cut into tiles. Pieces are always
	// cut, at least at their borders.
	if sink.builder.omitsText = order.Extend != nil || source.seeds.Len() > 0 || order.ArePieces; !sink.builder.omitsText {
		// This stops the build before the text is allocated, if the text alone would not fit.
		if err := order.Watch(seedSteps, progressSteps, budget.Pruned(0, 0, 0, 2*order.Bases)); err != nil {
			return nil, err
		}
		sink.builder.text.Reserve(order.Bases, order.Contigs)
	}
	sink.builder.hasPieces = order.ArePieces
	if err := order.Load(sink); err != nil {
		return nil, err
	}
	built, err := sink.builder.build(options, source)
	if err != nil {
		return nil, err
	}
	return built.only()
}

func finish(ctx context.Context, folder *database.Folder, site database.Site, plan *database.Plan) (DatabaseSummary, error) {
	manifest, built, err := folder.Finish(ctx, site, plan)
	if err != nil {
		return DatabaseSummary{}, err
	}
	summary := DatabaseSummary{
		Genomes: len(manifest.Catalog.Genomes), Species: manifest.Catalog.Species(), Bases: manifest.Catalog.Symbols / 2, MinMatch: manifest.Catalog.MinMatch,
		Bytes: manifest.Bytes(), Parts: len(manifest.Parts), Built: built, LeftOut: plan.LeftOut, Removed: plan.Removed,
	}
	return summary, nil
}
