package database

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"runtime"
	"runtime/debug"
	"slices"

	"github.com/dustin/go-humanize"

	"github.com/dawgma/dawgma/internal/index"
	"github.com/dawgma/dawgma/internal/store/dna"
	"github.com/dawgma/dawgma/internal/store/indexfile"
	"github.com/dawgma/dawgma/internal/store/mem"
	"github.com/dawgma/dawgma/refindex/internal/budget"
	"github.com/dawgma/dawgma/refindex/internal/references"
	"github.com/dawgma/dawgma/refindex/internal/tiles"
)

// inputDigestSection is the section of a part's file that holds its Plan.inputDigest.
const inputDigestSection = "meta.recipe"

// An Order is the input of one part's build.
type Order struct {
	// Load passes the genomes to a sink, and Genomes reads their bases again.
	Load    func(Sink) error
	Genomes tiles.Genomes
	// Extend, if it is set, returns the genomes' tiles in place of tiles.Cut, by extending those
	// of an old part. Load and Genomes then give no bases for the genomes of that part.
	Extend func(watch func(genomes, bytes int) error) (*tiles.Result, error)
	// ArePieces says that the part belongs to a split species, so its contigs are pieces.
	ArePieces      bool
	Bases, Contigs int
	MinMatch       int
	Labels         string
	// Watch is told now and then how far the build is, and a lower bound on its peak memory in bytes. An
	// error from it ends the build.
	Watch func(done, total, memory int) error
}

// A Sink takes the genomes of an order. Each sequence belongs to the last genome.
type Sink interface {
	AddGenome(references.Genome) error
	AddPiece(name string, seq *dna.Sequence, piece index.Piece) error
}

// errCrowded ends a build that has outgrown its share of the memory.
var errCrowded = errors.New("other parts hold the memory")

// WritePart builds one part of the plan.
func (p *Plan) WritePart(ctx context.Context, site Site, number int, w io.Writer) error {
	return p.withSequenceCache(func(s sequenceCache) error {
		file, err := p.compile(ctx, site, s, p.Parts[number], func(done, total, _ int) error {
			site.Step("building the part", done, total)
			return nil
		})
		if err == nil {
			_, err = file.WriteTo(w)
		}
		return err
	})
}

// compile builds a part and returns its file. It returns mem.ErrLimit if the build would pass
// site.MaxMemory.
func (p *Plan) compile(ctx context.Context, site Site, s sequenceCache, part PlannedPart, watch func(done, total, memory int) error) (*indexfile.File, error) {
	catalog, genomes := p.Manifest.Catalog, byGenome(part.inOrder())
	order := Order{Genomes: s.genomesOf(ctx, genomes), ArePieces: part.Split != 0, Bases: part.Bases(), MinMatch: catalog.MinMatch, Labels: p.Manifest.Labels}
	for _, contigRange := range part.ContigRanges {
		order.Contigs += contigRange.Contigs
	}
	order.Watch = func(done, total, memory int) error {
		if memory > site.MaxMemory {
			return p.tooLarge(part, memory, site.MaxMemory)
		}
		return cmp.Or(ctx.Err(), watch(done, total, memory))
	}
	load := func(sink Sink, base *baseContigs) error {
		for _, contigRanges := range genomes {
			genome := catalog.Genomes[contigRanges[0].Genome]
			err := cmp.Or(ctx.Err(), sink.AddGenome(references.Genome{Name: genome.Name, Lineage: catalog.Tree.Lineage(genome.Taxon)}))
			for i := 0; i < len(contigRanges) && err == nil; i++ {
				eachPiece := s.eachPiece
				if contigRanges[i].isInBase() {
					eachPiece = base.eachPiece
				}
				err = eachPiece(contigRanges[i], func(p piece) error { return sink.AddPiece(p.name, p.seq, p.Piece) })
			}
			if err != nil {
				return err
			}
		}
		return nil
	}
	order.Load = func(sink Sink) error { return load(sink, nil) }
	if part.Base != nil {
		p.extendOrder(&order, part, load)
	}
	shard, err := site.Compile(order)
	if err != nil {
		return nil, err
	}
	inputDigest := indexfile.Section{Name: inputDigestSection, Data: []byte(p.inputDigest(part))}
	return indexfile.New(indexfile.PartVersion(shard.File.Version()), append(shard.File.Sections, inputDigest)), nil
}

func (p *Plan) tooLarge(part PlannedPart, needed, allowed int) error {
	name := p.Manifest.Catalog.Genomes[part.ContigRanges[0].Genome].Name
	what := fmt.Sprintf("the part with the genome %q", name)
	if len(part.ContigRanges) == 1 && part.ContigRanges[0].Contigs == 1 {
		what = fmt.Sprintf("one sequence of %d bases in the genome %q, which cannot be cut,", part.Bases(), name)
	}
	// The build was stopped early, so needed is only a lower bound. The advice is therefore twice as much.
	return fmt.Errorf("%w: %s needs over %s, and may use %s: try --max-memory %dM",
		mem.ErrLimit, what, humanize.Bytes(uint64(needed)), humanize.Bytes(uint64(max(allowed, 0))), 2*max(needed, part.Memory)/1e6+1)
}

// partName returns where in a database the part with an input digest is.
func partName(inputDigest string) string { return filepath.Join(index.PartsName, inputDigest+".dawg") }

// describe returns the manifest's entry for a planned part. isThere is false unless the folder already has
// that part, undamaged.
func (p *Plan) describe(dir string, planned PlannedPart) (part index.StoredPart, isThere bool) {
	inputDigest := p.inputDigest(planned)
	shard, err := index.OpenPart(filepath.Join(dir, partName(inputDigest)))
	if err != nil {
		return part, false
	}
	defer shard.Close() //nolint:errcheck // It is only read.
	part.StoredFile = index.StoredFile{Name: partName(inputDigest), Checksum: shard.Checksum, Bytes: shard.File.Size()}
	part.Kmers, part.Split = shard.Graph.Dictionary.Kmers, planned.Split
	for _, contigRange := range planned.inOrder() {
		part.Portions = append(part.Portions, contigRange.Portion)
	}
	stored, _ := shard.File.Section(inputDigestSection)
	return part, string(stored) == inputDigest
}

// A scheduler builds the parts of a plan side by side.
type scheduler struct {
	*Folder
	plan     *Plan
	site     Site
	memory   *memoryBudget
	progress *meter
}

// buildParts returns the parts of the plan, and how many it had to build. A part that
// proves too large for the memory is replaced in the plan by its halves.
func (f *Folder) buildParts(ctx context.Context, site Site, plan *Plan) (parts []index.StoredPart, built int, err error) {
	if len(plan.Parts) == 0 {
		return nil, 0, nil
	}
	// The plan and the caller's taxonomy stay in memory throughout.
	var stats runtime.MemStats
	debug.FreeOSMemory()
	runtime.ReadMemStats(&stats)
	y := &scheduler{Folder: f, plan: plan, site: site, memory: newMemoryBudget(site.MaxMemory - int(stats.HeapAlloc))}
	bases := 0
	for _, part := range plan.Parts {
		bases += part.Bases()
	}
	y.progress = newMeter(site, "building parts", bases)
	outcomes := make([]outcome, len(plan.Parts))
	for slices.ContainsFunc(outcomes, outcome.isPending) {
		if err := y.buildPending(ctx, outcomes); err != nil {
			return nil, 0, err
		}
		outcomes, err = y.replaceHalved(outcomes)
		if err != nil {
			return nil, 0, err
		}
	}
	for _, o := range outcomes {
		parts = append(parts, o.part)
		if o.isNew {
			built++
		}
	}
	return parts, built, nil
}

// An outcome is what has become of a planned part.
type outcome struct {
	part   index.StoredPart
	isNew  bool
	halves []PlannedPart
}

func (o outcome) isPending() bool { return o.part.Name == "" }

// buildPending builds the parts that have no outcome yet. It starts with the largest, so that a part that
// cannot be built fails early, and small ones keep the CPUs busy at the end.
func (y *scheduler) buildPending(ctx context.Context, outcomes []outcome) error {
	var pending []int
	for i, o := range outcomes {
		if o.isPending() {
			pending = append(pending, i)
		}
	}
	slices.SortStableFunc(pending, func(a, b int) int { return y.plan.Parts[b].Memory - y.plan.Parts[a].Memory })
	return inParallel(ctx, len(pending), func(ctx context.Context, i int) (err error) {
		part := y.plan.Parts[pending[i]]
		err = errCrowded
		for bytes := part.Memory; err == errCrowded; bytes *= 2 {
			outcomes[pending[i]], err = y.obtain(ctx, part, bytes)
		}
		if errors.Is(err, mem.ErrLimit) {
			outcomes[pending[i]].halves, err = y.halve(part, err)
		}
		return err
	})
}

// obtain finds a part in the folder or builds it, with a reservation that starts at
// the given bytes.
func (y *scheduler) obtain(ctx context.Context, planned PlannedPart, bytes int) (outcome, error) {
	memory := y.memory.reserve(bytes)
	defer memory.release()
	if part, isThere := y.plan.describe(y.dir, planned); isThere {
		y.progress.add(planned.Bases())
		return outcome{part: part}, nil
	}
	shown, bases := 0, planned.Bases()
	show := func(done int) {
		y.progress.add(done - shown)
		shown = done
	}
	err := y.write(ctx, planned, func(done, total, needed int) error {
		if !memory.growTo(needed) {
			return errCrowded
		}
		show(int(float64(bases) * float64(done) / float64(total+total/4)))
		return nil
	})
	// The next build counts on this memory, so it must be returned to the system now, and not at some later
	// collection.
	debug.FreeOSMemory()
	if err != nil {
		show(0)
		return outcome{}, err
	}
	show(bases)
	part, isThere := y.plan.describe(y.dir, planned)
	if !isThere {
		return outcome{}, fmt.Errorf("%s does not read back as it was written", filepath.Join(y.dir, partName(y.plan.inputDigest(planned))))
	}
	return outcome{part: part, isNew: true}, nil
}

func (y *scheduler) write(ctx context.Context, part PlannedPart, watch func(done, total, memory int) error) error {
	return y.plan.withSequenceCache(func(s sequenceCache) error {
		compiled, err := y.plan.compile(ctx, y.site, s, part, watch)
		if err != nil {
			return err
		}
		return writeWhole(y.work(), filepath.Join(y.dir, partName(y.plan.inputDigest(part))), func(file *os.File) error {
			_, err := compiled.WriteTo(file)
			return err
		})
	})
}

// halve returns two parts with about equal shares of one's bases, or tooLarge if
// it is one sequence or has a base.
func (y *scheduler) halve(part PlannedPart, tooLarge error) (halves []PlannedPart, err error) {
	if y.site.MaxMemory <= budget.Pruned(0, 0, 0, 0) || part.Base != nil {
		return nil, tooLarge
	}
	var contigRanges []ContigRange
	err = y.plan.withSequenceCache(func(s sequenceCache) error {
		for _, contigRange := range part.ContigRanges {
			pieces, err := s.divide(contigRange, part.Bases()/2)
			if err != nil {
				return err
			}
			contigRanges = append(contigRanges, pieces...)
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	// Each half needs a contig range with an unambiguous base. Those without one come last in a part.
	withBases := len(slices.DeleteFunc(slices.Clone(contigRanges), func(contigRange ContigRange) bool { return contigRange.Symbols == 0 }))
	if withBases < 2 {
		return nil, tooLarge
	}
	cut := 1
	for bases := contigRanges[0].Bases; cut < withBases-1 && 2*bases < part.Bases(); cut++ {
		bases += contigRanges[cut].Bases
	}
	first, second := part, part
	first.ContigRanges, second.ContigRanges = contigRanges[:cut], contigRanges[cut:]
	return []PlannedPart{first, second}, nil
}

// replaceHalved replaces each part that was too large by its halves, in both the plan and outcomes. It saves
// the plan, so that a rerun does not try those parts again.
func (y *scheduler) replaceHalved(outcomes []outcome) ([]outcome, error) {
	before := len(outcomes)
	for i, o := range slices.Backward(outcomes) {
		if o.halves != nil {
			y.plan.Parts = slices.Replace(y.plan.Parts, i, i+1, o.halves...)
			outcomes = slices.Replace(outcomes, i, i+1, make([]outcome, len(o.halves))...)
		}
	}
	if len(outcomes) == before || !y.owns(y.plan) {
		return outcomes, nil
	}
	return outcomes, y.plan.save()
}

// Adopt links or copies into the folder the files that WritePart has written for the plan.
func (f *Folder) Adopt(site Site, plan *Plan, paths []string) error {
	replaced, err := f.predecessor(site)
	if err := cmp.Or(err, replaced.admit(&plan.Manifest), replaced.admitParts(plan)); err != nil {
		return err
	}
	inputDigests := map[string]bool{}
	for _, part := range plan.Parts {
		inputDigests[plan.inputDigest(part)] = true
	}
	for _, path := range paths {
		shard, err := index.OpenPart(path)
		if err != nil {
			return err
		}
		inputDigest, _ := shard.File.Section(inputDigestSection)
		if inputDigests[string(inputDigest)] {
			err = f.copyIn(path, partName(string(inputDigest)), shard.File)
		} else {
			err = fmt.Errorf("%s is not a part of this plan", path)
		}
		if err := errors.Join(err, shard.Close()); err != nil {
			return err
		}
	}
	return nil
}
