package refindex

import (
	"sort"

	"github.com/dawgma/dawgma/internal/index"
	"github.com/dawgma/dawgma/internal/store/dna"
	"github.com/dawgma/dawgma/internal/store/minimizer"
	"github.com/dawgma/dawgma/internal/store/tiling"
	"github.com/dawgma/dawgma/refindex/internal/budget"
	"github.com/dawgma/dawgma/refindex/internal/compile"
	"github.com/dawgma/dawgma/refindex/internal/tiles"
)

// The progress of a pruned build counts up to progressSteps. It reaches seedSteps when the seeds are chosen,
// cutSteps when the genomes are cut into tiles, and scanSteps when their K-mers are collected. Building the
// graph takes the rest.
const (
	progressSteps = 1 << 20
	seedSteps     = progressSteps / 16
	cutSteps      = progressSteps / 8
	scanSteps     = progressSteps / 3
)

// A cutter holds what is needed to cut the genomes of a pruned index into tiles.
type cutter struct {
	genomes  tiles.Genomes
	seeds    *tiling.Seeds
	progress func(done, total, memory int) error
	// extend is database.Order.Extend. If it is set, there are no seeds.
	extend func(watch func(genomes, bytes int) error) (*tiles.Result, error)
}

func newCutter(genomes tiles.Genomes, minMatch int, options BuildOptions) (c *cutter, err error) {
	c = &cutter{genomes: genomes, progress: options.Progress}
	c.seeds, err = tiles.ChooseSeeds(genomes, minimizer.KFor(minMatch), options.Tuning.SeedSpacing, c.watch(0, seedSteps))
	return c, err
}

// cut returns the genomes' tiles.
func (c *cutter) cut() (*tiles.Result, error) {
	if c.extend != nil {
		return c.extend(c.watch(0, cutSteps))
	}
	return tiles.Cut(c.genomes, c.seeds, c.watch(seedSteps, cutSteps))
}

// addBorders adds the borders at the ends of a piece to the seeds.
func (c *cutter) addBorders(piece index.Piece, seq *dna.Sequence) {
	for side, start := range [...]int{0, seq.Length - c.seeds.Length} {
		if piece.Borders()>>side&1 != 0 {
			c.seeds.AddAt(seq.Bases, start)
		}
	}
}

// watch returns the callback for a pass over the genomes. It reports the pass's progress as the steps [from,
// to).
func (c *cutter) watch(from, to int) func(genomes, bytes int) error {
	return func(genomes, bytes int) error {
		if c.progress == nil {
			return nil
		}
		return c.progress(from+(to-from)*genomes/len(c.genomes.Bases), progressSteps, budget.Cutting(bytes, len(c.genomes.Bases)))
	}
}

// ownGenomes reads the genomes from the Builder's text. The contigs must be in order of genome.
func (b *Builder) ownGenomes(catalog *index.Catalog) (genomes tiles.Genomes) {
	for _, genome := range catalog.Genomes {
		genomes.Bases = append(genomes.Bases, genome.Length)
	}
	genomes.Read = func(genome int, text *dna.Strands) error {
		first := sort.Search(len(b.contigs), func(i int) bool { return b.contigs[i].genome >= genome })
		for _, c := range b.contigs[first:] {
			if c.genome != genome {
				break
			}
			text.AddSequence(&dna.Sequence{Bases: b.text.Bases[c.start/4:][:(c.length+3)/4], Length: c.length, Gaps: c.gaps})
		}
		return nil
	}
	return genomes
}

// textToCompile returns the genomes' tiles or, if there are no seeds, their ACGT runs as they are.
func (b *Builder) textToCompile(source *cutter) (*tiles.Result, error) {
	if b.omitsText || source != nil && source.seeds.Len() > 0 {
		defer func() { b.text = dna.Strands{} }()
		return source.cut()
	}
	b.text.Seal()
	in := compile.Input{Text: b.text.Bases, Mirror: b.text.Mirror(0), Genomes: len(b.genomes)}
	for _, c := range b.contigs {
		for _, run := range c.runs {
			run = dna.Run{Start: c.start + run.Start, End: c.start + run.End}
			in.ACGTRuns = append(in.ACGTRuns, run, b.text.Opposite(run))
			in.RunGenomes = append(in.RunGenomes, uint32(c.genome), uint32(c.genome))
		}
	}
	return &tiles.Result{Input: in}, nil
}

// watch converts the progress reports of package compile to those of BuildOptions.Progress, with an estimate
// of the peak memory. source is nil for a full index.
func watch(in compile.Input, source *cutter, report func(done, total, memory int) error) func(compile.Progress) error {
	symbols := dna.BasesIn(in.ACGTRuns)
	if source == nil {
		// With this lower bound, a graph that cannot fit is refused at the first report, before it has
		// grown.
		leastNodes := budget.LeastNodes(in.Text, in.ACGTRuns)
		return func(p compile.Progress) error {
			return report(p.Bases, symbols, budget.Build(max(p.Nodes, leastNodes), p.LongNodes, symbols))
		}
	}
	runs, genomes := len(in.ACGTRuns), in.Genomes
	return func(p compile.Progress) error {
		done := cutSteps + (scanSteps-cutSteps)*2*p.Scanned/symbols + (progressSteps-scanSteps)*p.Bases/symbols
		return report(done, progressSteps, budget.Pruned(p.Kmers, p.Letters, p.Nodes, symbols)+budget.Runs(runs, genomes))
	}
}
