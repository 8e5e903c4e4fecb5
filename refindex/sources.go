package refindex

import (
	"cmp"
	"fmt"

	"github.com/dawgma/dawgma/internal/store/dna"
	"github.com/dawgma/dawgma/internal/store/mem"
	"github.com/dawgma/dawgma/refindex/internal/references"
	"github.com/dawgma/dawgma/refindex/internal/twins"
)

// Sources say where the references of a build are. docs/references.md describes
// each kind of input.
type Sources struct {
	// Fastas are FASTA files, folders of them, Kraken 2 databases and NCBI
	// Datasets packages. A manifest among them is recognised, unless it is a pipe.
	Fastas []string
	// Manifests are tables with a path column, or plain lists of paths.
	Manifests []string
	// PerRecord makes each record a genome, and PerFile makes each file one. With neither, a file is one
	// genome unless its headers show bins, haplotypes or different organisms.
	PerRecord, PerFile bool
	// Taxonomy is a folder in the format of NCBI's taxdump. With one, every
	// genome needs a taxid.
	Taxonomy string
	// Maps are tables that give each sequence a taxid, a bin or labels. Without a Taxonomy, they may give
	// lineages.
	Maps []string
	// SkipUnmapped leaves out the records whose taxon is missing or unknown, and
	// tells Warn of each. It also builds without the genomes that a download lists but
	// lacks. Otherwise both are errors.
	SkipUnmapped bool
	// TaxaUnused says that the index will never have to name a taxon, as for a filter. NCBI's assemblies
	// then need no Taxonomy, and there is no warning that they are left without taxa.
	TaxaUnused bool
	// MaxMemory is the bytes that one build may use. The default is the free memory.
	MaxMemory int
	// Warn, if set, is told of input that is doubtful or left out.
	Warn func(message string)
	// FileDone, if set, is told how many of the FASTA files have been read.
	FileDone func(done, total int)
}

// BuildFiles returns the index of the references in sources.
func BuildFiles(sources Sources, options BuildOptions) (*Index, error) {
	refs, err := FindReferences(sources)
	if err != nil {
		return nil, err
	}
	return refs.Build(options)
}

// References are Sources that have been checked as far as they can be before
// their sequences are read. They are not safe for concurrent use.
type References struct {
	// Files lists every file that a build reads, so that the caller can refuse an output that would replace
	// one. SequenceFiles lists those of them that hold sequences.
	Files, SequenceFiles []string

	set       *references.Set
	maxMemory int
}

// FindReferences lists the files of sources, and reads their taxonomy and maps.
func FindReferences(sources Sources) (*References, error) {
	maxMemory := cmp.Or(sources.MaxMemory, mem.Available())
	set, err := references.Resolve(references.Options{
		Paths:        sources.Fastas,
		Manifests:    sources.Manifests,
		PerRecord:    sources.PerRecord,
		PerFile:      sources.PerFile,
		TaxonomyDir:  sources.Taxonomy,
		Maps:         sources.Maps,
		SkipUnmapped: sources.SkipUnmapped,
		TaxaUnused:   sources.TaxaUnused,
		MaxMemory:    maxMemory,
		Warn:         sources.Warn,
		FileDone:     sources.FileDone,
	})
	if err != nil {
		return nil, err
	}
	return &References{Files: set.Files(), SequenceFiles: set.SequenceFiles(), set: set, maxMemory: maxMemory}, nil
}

// LeftOut says in one line which of the sources are not indexed and why, or is "" if all are. It is complete
// after Build.
func (r *References) LeftOut() string { return r.set.LeftOut() }

// Build reads the references and returns their index. It stops with ErrMemory as soon as the work done so
// far shows that the build cannot fit. That estimate holds for a program that collects garbage often, as
// with GOGC=10.
//
// A manifest's min_match column stands in for a MinMatch of 0 or AutoMinMatch,
// and any other MinMatch must equal it.
func (r *References) Build(options BuildOptions) (*Index, error) {
	options, err := r.settle(options)
	if err != nil {
		return nil, err
	}
	guard := memoryGuard{allowed: r.maxMemory, minMatch: options.MinMatch}
	sink := &builderSink{guard: guard}
	if err := r.set.Load(sink); err != nil {
		return nil, err
	}
	twins.Warn(sink.builder.genomes, sink.builder.lineages, sink.digests, r.set.Warn)
	report := options.Progress
	options.Progress = func(done, total, memory int) error {
		if report != nil {
			if err := report(done, total, memory); err != nil {
				return err
			}
		}
		return guard.checkGraph(memory, 100*done/total)
	}
	return sink.builder.Build(options)
}

// settle checks options, and gives them the MinMatch of the manifests, if any.
func (r *References) settle(options BuildOptions) (BuildOptions, error) {
	if _, err := options.minMatchFor(1); err != nil {
		return options, err
	}
	planned, row := r.set.MinMatch()
	if row == "" {
		return options, nil
	}
	if planned < leastMinMatch || planned > greatestMinMatch {
		return options, fmt.Errorf("%s: the min_match must be from %d to %d, not %d", row, leastMinMatch, greatestMinMatch, planned)
	}
	if options.MinMatch > 0 && options.MinMatch != planned {
		return options, fmt.Errorf("%s has the min_match %d, which all shards of its set must share: leave out --min-match %d, or run dawgma shard again with it",
			row, planned, options.MinMatch)
	}
	options.MinMatch = planned
	return options, nil
}

// A builderSink passes references to a Builder while their text fits in memory.
type builderSink struct {
	builder Builder
	bases   int
	guard   memoryGuard
	digests []uint64 // It has the twins.Digest of each genome's sequence.
}

func (b *builderSink) AddGenome(genome references.Genome) error {
	var taxa []Taxon
	if len(genome.Lineage) > 0 {
		taxa = genome.Lineage
	}
	if err := b.builder.AddGenome(genome.Name, taxa); err != nil {
		return err
	}
	added := &b.builder.genomes[len(b.builder.genomes)-1]
	added.Role, added.Labels = genome.Role, genome.Labels
	b.digests = append(b.digests, 0)
	return nil
}

func (b *builderSink) AddSequence(name string, seq *dna.Sequence) error {
	b.bases += seq.Length
	if err := b.guard.checkText(b.bases); err != nil {
		return err
	}
	if err := b.builder.addPacked(name, seq); err != nil {
		return err
	}
	b.digests[len(b.digests)-1] += twins.Digest(seq)
	return nil
}
