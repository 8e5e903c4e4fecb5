package refindex

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"unicode"

	"github.com/dawgma/dawgma/internal/index"
	"github.com/dawgma/dawgma/internal/index/taxonomy"
	"github.com/dawgma/dawgma/internal/store/dna"
	"github.com/dawgma/dawgma/internal/store/graph"
	"github.com/dawgma/dawgma/internal/store/succinct"
	"github.com/dawgma/dawgma/refindex/internal/compile"
)

const (
	// maxSequence keeps the lengths of nodes and arcs within 30 bits.
	maxSequence = 1 << 29
	// maxRuns keeps the numbers of ACGT runs within 32 bits. A sequence of n bases has at most n+1 runs,
	// counting both strands.
	maxRuns = math.MaxUint32
	// maxGenomes leaves the top bit of a genome's number free, as colours need.
	maxGenomes = math.MaxInt32
)

// Labels says how an index spells the labels of its arcs.
type Labels string

const (
	// AutoLabels chooses the grammar if the packed text would be over half of a full index, or over a third
	// of a pruned one.
	AutoLabels Labels = "auto"
	// PackedLabels keeps the text, two bits a base. It is the fastest.
	PackedLabels Labels = "packed"
	// GrammarLabels keeps no text, so the index grows only with the graph.
	GrammarLabels Labels = "grammar"
)

// AutoMinMatch is the MinMatch that keeps every match that a classifier counts by
// default: the largest odd number that is at most the chance length plus 7.
const AutoMinMatch = -1

const leastMinMatch, greatestMinMatch = 3, 1000

// minMatchFor returns the MinMatch of a text of the given number of symbols.
func (o BuildOptions) minMatchFor(symbols int) (int, error) {
	switch {
	case o.MinMatch == AutoMinMatch:
		return graph.AutoMinMatch(symbols), nil
	case o.MinMatch != 0 && (o.MinMatch < leastMinMatch || o.MinMatch > greatestMinMatch):
		return 0, fmt.Errorf("the shortest match must be from %d to %d bases, not %d", leastMinMatch, greatestMinMatch, o.MinMatch)
	}
	return o.MinMatch, nil
}

func (o BuildOptions) store() (graph.Store, error) {
	stores := map[Labels]graph.Store{AutoLabels: graph.Auto, PackedLabels: graph.Packed, GrammarLabels: graph.Grammar}
	store, ok := stores[cmp.Or(o.Labels, AutoLabels)]
	if !ok {
		return store, fmt.Errorf("unknown label store %q", o.Labels)
	}
	return store, nil
}

// BuildOptions steer Builder.Build. The zero value gives the defaults.
type BuildOptions struct {
	Labels Labels
	// MinMatch, if not 0, prunes the index to the matches of at least that many bases: 3 to 1,000, or
	// AutoMinMatch. A pruned index is far smaller, is quicker to build and to search, and stores only once
	// what relatives share. It cannot list absent words.
	MinMatch int
	// Progress, if set, is told now and then how much of the work is
	// done, and about how many bytes the build will take at its peak if the
	// graph grows no more. An error from it ends the build.
	Progress func(done, total, memory int) error
	// Tuning overrides choices of the index's layout. No result of a query depends on them.
	Tuning graph.Tuning
}

// A Builder collects genomes, packed two bits a base. Its zero value is empty.
type Builder struct {
	text     dna.Strands
	genomes  []index.Genome
	lineages []taxonomy.Lineage
	contigs  []pendingContig
	runCount int // This counts the runs of unambiguous bases, on both strands.
	// omitsText says that the Builder keeps only the contigs' names, runs and gaps. Their bases come from a
	// cutter, which reads them itself.
	omitsText bool
	hasPieces bool // The part belongs to a split species, so each contig is an index.Piece.
}

// A pendingContig is a sequence that has been added and is not yet in an index.
type pendingContig struct {
	name   string
	genome int
	// The sequence is the length bases from position start of Builder.text.
	start, length int
	runs          []dna.Run // Their positions are relative to start.
	gaps          []dna.Gap
	piece         index.Piece
}

// AddGenome starts a genome. Its name must be unique, and hold no comma or
// control character. lineage runs from below the root to the genome's taxon;
// without one, the genome is its own taxon under the root. A taxon whose ID is 0 gets a local one.
func (b *Builder) AddGenome(name string, lineage []Taxon) error {
	name = strings.ToValidUTF8(name, "\uFFFD")
	if name == "" || strings.ContainsFunc(name, func(r rune) bool { return r == ',' || unicode.IsControl(r) }) {
		return fmt.Errorf("genome name %q is empty, or has a comma or a control character", name)
	}
	if len(b.genomes) == maxGenomes {
		return errors.New("one index holds up to 2^31 genomes")
	}
	if lineage == nil {
		lineage = taxonomy.OwnLineage(name)
	}
	b.genomes = append(b.genomes, index.Genome{Name: name})
	b.lineages = append(b.lineages, slices.Clone(lineage))
	return nil
}

// AddSequence adds a sequence of up to 2^29 bases to the last genome. It does
// not keep seq.
func (b *Builder) AddSequence(name string, seq []byte) error {
	if len(seq) > maxSequence {
		return fmt.Errorf("sequence %q has more than %d bases", name, maxSequence)
	}
	return b.addPacked(name, dna.SequenceOf(seq))
}

func (b *Builder) addPacked(name string, seq *dna.Sequence) error {
	if len(b.genomes) == 0 {
		return fmt.Errorf("sequence %q comes before any genome", name)
	}
	if b.runCount+seq.Length+1 > maxRuns {
		return errors.New("one index holds up to 2^32 stretches of bases: split the genomes into shards")
	}
	c := pendingContig{name: name, genome: len(b.genomes) - 1, length: seq.Length, runs: slices.Collect(seq.Runs()), gaps: slices.Clone(seq.Gaps)}
	if !b.omitsText {
		b.text.Runs = b.text.Runs[:0]
		c.start = b.text.AddSequence(seq)
	}
	b.runCount += 2 * len(c.runs)
	b.contigs = append(b.contigs, c)
	b.genomes[c.genome].Length += seq.Length
	b.genomes[c.genome].Ambiguous += seq.Length - seq.Known()
	return nil
}

// Build returns the index of the genomes added, and empties the Builder.
func (b *Builder) Build(options BuildOptions) (*Index, error) { return b.build(options, nil) }

// build is Build with the genomes' bases taken from source. If source is nil, it uses the Builder's own
// text.
func (b *Builder) build(options BuildOptions, source *cutter) (*Index, error) {
	defer func() { *b = Builder{} }()
	store, err := options.store()
	if err != nil {
		return nil, err
	}
	symbols := b.symbols()
	if symbols == 0 {
		return nil, errors.New("the references hold no A, C, G or T")
	}
	catalog, numbers, err := index.NewCatalog(b.genomes, b.lineages, symbols)
	if err != nil {
		return nil, err
	}
	catalog.MinMatch, err = options.minMatchFor(symbols)
	if err != nil {
		return nil, err
	}
	// The catalog numbers the genomes by name, and the contigs follow that order.
	for i := range b.contigs {
		b.contigs[i].genome = int(numbers[b.contigs[i].genome])
	}
	slices.SortStableFunc(b.contigs, func(a, b pendingContig) int { return a.genome - b.genome })
	if source == nil && catalog.MinMatch > 0 {
		if source, err = newCutter(b.ownGenomes(catalog), catalog.MinMatch, options); err != nil {
			return nil, err
		}
	}
	text, err := b.textToCompile(source)
	if err != nil {
		return nil, err
	}
	text.Input.Symbols = symbols
	compileOptions := compile.Options{Tuning: options.Tuning, MinMatch: catalog.MinMatch}
	compileOptions.Store = cmp.Or(compileOptions.Store, store)
	if options.Progress != nil {
		compileOptions.Watch = watch(text.Input, source, options.Progress)
	}
	if text.Tiling.Graph, err = compile.Build(text.Input, compileOptions); err != nil {
		return nil, err
	}
	part, err := index.NewPart(&text.Tiling, b.contigTable(), catalog)
	if err != nil {
		return nil, err
	}
	return newIndex([]index.Shard{part.Shard}, []*index.Part{part})
}

// symbols counts the unambiguous bases of both strands.
func (b *Builder) symbols() int {
	symbols := 0
	for _, c := range b.contigs {
		symbols += 2 * dna.BasesIn(c.runs)
	}
	return symbols
}

// contigTable packs the contigs, which must be in order of genome.
func (b *Builder) contigTable() index.Contigs {
	var names, gapLetters []byte
	var lengths, runContigs, runOffsets, gapOffsets []int
	nameOffsets, firstRuns, firstGaps := []int{0}, []int{0}, []int{0}
	firstContigs := make([]int, len(b.genomes)+1)
	for i, c := range b.contigs {
		firstContigs[c.genome+1]++
		lengths = append(lengths, c.length)

		names = append(names, c.name...)
		nameOffsets = append(nameOffsets, len(names))

		for _, run := range c.runs {
			runContigs = append(runContigs, i)
			runOffsets = append(runOffsets, run.Start)
		}
		firstRuns = append(firstRuns, len(runOffsets))

		for _, gap := range c.gaps {
			gapOffsets = append(gapOffsets, int(gap.Start))
			gapLetters = append(gapLetters, gap.Letter)
		}
		firstGaps = append(firstGaps, len(gapOffsets))
	}
	// Summing turns each genome's count of contigs into the next genome's first.
	for g := range b.genomes {
		firstContigs[g+1] += firstContigs[g]
	}
	table := index.Contigs{
		FirstContigs: succinct.IntsOf(firstContigs),
		NameOffsets:  succinct.IntsOf(nameOffsets),
		Names:        names,
		Lengths:      succinct.IntsOf(lengths),
		FirstRuns:    succinct.IntsOf(firstRuns),
		RunContigs:   succinct.IntsOf(runContigs),
		RunOffsets:   succinct.IntsOf(runOffsets),
		FirstGaps:    succinct.IntsOf(firstGaps),
		GapOffsets:   succinct.IntsOf(gapOffsets),
		GapLetters:   gapLetters,
	}
	if b.hasPieces {
		table.SetPieces(len(b.contigs), func(i int) index.Piece { return b.contigs[i].piece })
	}
	return table
}
