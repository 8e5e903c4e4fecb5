package references

import (
	"errors"
	"fmt"
	"path/filepath"
	"slices"

	"github.com/dawgma/dawgma/internal/index"
	"github.com/dawgma/dawgma/internal/index/taxonomy"
	"github.com/dawgma/dawgma/internal/store/dna"
)

// A Genome is a file, or one record of it.
type Genome struct {
	Name    string
	Lineage taxonomy.Lineage // It ends at the genome's taxon, is nil if there is none, and must not be changed.
	File    int              // It is a place in Set.Entries.
	Record  int              // It is the number, from 1, of the genome's first record in its file.
	NewID   string           // It replaces the record's id, if an earlier genome has that name.
	Role    index.Role       // It is zero unless the genome is a record.
	Labels  index.Labels
}

// A Sink receives genomes and their sequences.
type Sink interface {
	// AddGenome starts a genome.
	AddGenome(Genome) error
	// AddSequence adds to the last genome. seq is valid only during the call.
	AddSequence(name string, seq *dna.Sequence) error
}

// Load reads every reference into sink. Once a record lacks a usable taxon and is
// not to be skipped, the sink gets no more, and the remaining files are read only
// to list all such records in the error.
func (s *Set) Load(sink Sink) error {
	l := &loader{set: s, sink: sink, placer: newPlacer(s), names: newGenomeNames(s.options.Warn)}
	if err := l.reserveNames(); err != nil {
		return err
	}
	s.leftOutByLoad = nil
	for i, src := range s.sources {
		l.file = fileState{source: src, place: i}
		if err := s.eachRecordOf(src, &s.leftOutByLoad, l.addRecord); err != nil {
			return err
		}
		if s.options.FileDone != nil {
			s.options.FileDone(i+1, len(s.sources))
		}
	}
	if err := l.placer.err(); err != nil {
		return err
	}
	if l.genomes == 0 {
		return errors.New("every reference was skipped")
	}
	if l.bareAssembly != "" && !s.options.TaxaUnused {
		s.Warn(fmt.Sprintf("NCBI assemblies such as %s have no taxa, so results will name no species: "+
			"give --seqid2taxid assembly_summary.txt with --taxonomy, or GTDB's table of lineages alone", l.bareAssembly))
	}
	return nil
}

type loader struct {
	set     *Set
	sink    Sink
	placer  *placer
	names   *genomeNames
	file    fileState
	genomes int

	bareAssembly     string // It is the first accession of a file whose genome has no taxon.
	warnedOfLineages bool
}

// A fileState is the progress through one file.
type fileState struct {
	source
	place         int
	warnedOfNames bool

	// These are set by the first record that is kept, if the file is one genome.
	contigs      *distinctNames
	firstID      string
	firstLineage taxonomy.Lineage
}

// reserveNames keeps the names of whole-file genomes from records. It refuses a
// file of records that is given twice, as all of them would be renamed.
func (l *loader) reserveNames() error {
	recordFiles := map[string]source{}
	for _, src := range l.set.sources {
		if !l.set.isPerRecord(src) {
			l.names.owners[src.Name] = src.Path
			continue
		}
		path, err := filepath.Abs(src.Path)
		if err != nil {
			return err
		}
		if first, repeated := recordFiles[path]; repeated {
			return fmt.Errorf("one file is given twice, as %s and as %s", first, src)
		}
		recordFiles[path] = src
	}
	return nil
}

func (l *loader) addRecord(r record) error {
	if err := checkName(r.id); err != nil {
		return fmt.Errorf("%s: %w", r.where(), err)
	}
	lineage, err := l.lineageOf(r)
	if errors.Is(err, errLeftOut) {
		l.set.leftOutByLoad.add(unplacedRecord, r.where())
		return nil
	} else if err != nil {
		return err
	}
	if len(lineage) > taxonomy.MaxDepth {
		return fmt.Errorf("%s: its lineage has %d levels, and the limit is %d", r.where(), len(lineage), taxonomy.MaxDepth)
	}
	if lineage == nil && r.number == 1 && l.bareAssembly == "" && l.set.dump == nil {
		l.bareAssembly = AssemblyAccession(l.file.Name)
	}
	genome := Genome{Name: l.file.Name, Lineage: lineage, File: l.file.place, Record: r.number, Labels: l.file.Labels}
	if l.set.isPerRecord(l.file.source) {
		return l.addOwnGenome(genome, r)
	}
	return l.addContig(genome, r)
}

func (l *loader) lineageOf(r record) (taxonomy.Lineage, error) {
	src := l.file.source
	if l.set.isPlaced(src) {
		return src.Lineage, nil
	}
	if taxid := l.set.numericTaxID(src, r.id); taxid != 0 {
		return l.placer.lineage(taxid, r.where())
	}
	return l.placer.place(src, r)
}

// addOwnGenome adds a record as a genome.
func (l *loader) addOwnGenome(genome Genome, r record) error {
	id, name := l.names.claimDistinct(r.id, r.path)
	genome.Name = name
	genome.Role = r.role()
	if id != r.id {
		genome.NewID = id
	}
	return l.send(&genome, id, r)
}

// addContig adds a record to the genome of its file, whose taxon it must share.
func (l *loader) addContig(genome Genome, r record) error {
	file := &l.file
	if file.contigs == nil {
		file.contigs = &distinctNames{}
		file.firstID = r.id
		file.firstLineage = genome.Lineage
		return l.send(&genome, file.contigs.claim(r.id), r)
	}
	if !slices.Equal(genome.Lineage, file.firstLineage) {
		return fmt.Errorf("%s has %s, but %q in the same file has %s: a file is one genome; use --per-record to make each record one",
			r.where(), describeTaxon(genome.Lineage), file.firstID, describeTaxon(file.firstLineage))
	}
	if r.number == 2 && genome.Lineage == nil && !l.warnedOfLineages && r.lineageText() != "" {
		l.warnedOfLineages = true
		l.set.Warn(r.path + " is taken for one genome: the lineages in its headers count only with --per-record")
	}
	return l.send(nil, file.contigs.claim(r.id), r)
}

func describeTaxon(lineage taxonomy.Lineage) string {
	if len(lineage) == 0 {
		return "no taxon below the root"
	}
	last := lineage[len(lineage)-1]
	if last.ID == 0 {
		return fmt.Sprintf("the taxon %q", last.Name)
	}
	return fmt.Sprint("taxid ", last.ID)
}

// send gives the sink a record under id, after starting genome unless it is nil.
func (l *loader) send(genome *Genome, id string, r record) error {
	if l.placer.hasProblems() {
		return nil
	}
	if id != r.id && !l.file.warnedOfNames {
		l.file.warnedOfNames = true
		l.set.Warn(fmt.Sprintf("%s repeats a name, which ends at the first space: it is now %q, and later repeats are numbered likewise", r.where(), id))
	}
	if genome != nil {
		l.genomes++
		if err := l.sink.AddGenome(*genome); err != nil {
			return fmt.Errorf("%s: %w", r.where(), err)
		}
	}
	if err := l.sink.AddSequence(id, r.seq); err != nil {
		return fmt.Errorf("%s: %w", r.where(), err)
	}
	return nil
}
