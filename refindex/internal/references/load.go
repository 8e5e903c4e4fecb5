package references

import (
	"cmp"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/dawgma/dawgma/internal/fileio/cell"
	"github.com/dawgma/dawgma/internal/index"
	"github.com/dawgma/dawgma/internal/index/taxonomy"
	"github.com/dawgma/dawgma/internal/store/dna"
)

// A Genome is a file, one record of it, or a group of records.
type Genome struct {
	Name        string
	Lineage     taxonomy.Lineage // It ends at the genome's taxon, is nil if there is none, and must not be changed.
	RecordPlace                  // It is the place of the genome's first record.
	Group       []RecordPlace    // For a group, these are the places of all its records.
	Division    Division         // It is set if a manifest gives it, or if the file's records show several genomes.
	NewID       string           // It replaces the record's id, if an earlier genome has that name.
	Role        index.Role       // It is zero unless the genome is a record.
	Labels      index.Labels
}

// A RecordPlace locates a record. File is an index into Set.Entries, and Record is the record's number in that file,
// counted from 1.
type RecordPlace struct{ File, Record int }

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
	defer l.groups.close()
	for i, src := range s.sources {
		if err := l.readFile(src, i); err != nil {
			return err
		}
		if s.options.FileDone != nil {
			s.options.FileDone(i+1, len(s.sources))
		}
	}
	if err := cmp.Or(l.groups.each(l.beginGroup, l.addRecord), l.placer.err()); err != nil {
		return err
	}
	if s.seqMap != nil && len(s.seqMap.labels) > 0 && !l.hasLabels {
		s.Warn("no row of " + strings.Join(s.options.Maps, " or ") + " names a genome, so its labels are not used")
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
	groups  heldGroups
	genomes int

	bareAssembly string // It is the accession of the first NCBI assembly that got no taxon, for a warning.
	hasLabels    bool   // A map has given labels to some genome.
}

// A fileState is the progress through one file.
type fileState struct {
	source
	place         int
	group         *heldGroup // It is set while the records of a group are being added.
	warnedOfNames bool

	// These are set by the first record that is kept, if the file is one genome.
	contigs      *distinctNames
	firstID      string
	firstLineage taxonomy.Lineage
}

// reserveNames reserves the names of the files that may be one genome, so that no record takes one of them. It also
// refuses a file of several genomes that is given twice, since each of its genomes would be added again under a
// numbered name.
func (l *loader) reserveNames() error {
	recordFiles := map[string]source{}
	for _, src := range l.set.sources {
		if division := l.set.givenDivision(src); division == "" || division == PerFile {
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

// readFile adds the genomes of a file, except for groups, which are held until the last file is read. Unless the
// division is given, the file's first records are held in memory until their headers have decided it. It is an error if
// later headers call for another division.
func (l *loader) readFile(src source, place int) error {
	s, groups := l.set, len(l.groups.all)
	l.file = fileState{source: src, place: place}
	if given := s.givenDivision(src); given != "" {
		return s.eachRecordOf(src, &s.leftOutByLoad, func(r record) error { return l.addAs(given, r) })
	}
	var opening []record
	var division Division
	census, held := s.newCensus(src), 0
	decide := func() error {
		now, doubt := census.division()
		if division != "" && now != division {
			doubt = cmp.Or(doubt, "its later headers differ from its first")
		}
		switch {
		case doubt != "" && !s.options.TaxaUnused:
			return doubtError(src, doubt)
		case division != "":
			return nil
		}
		if division = cmp.Or(now, PerFile); division == PerRecord {
			l.file.Division = PerRecord
			delete(l.names.owners, src.Name)
		}
		for _, r := range opening {
			if err := l.addAs(division, r); err != nil {
				return err
			}
		}
		return nil
	}
	err := s.eachRecordOf(src, &s.leftOutByLoad, func(r record) error {
		if division != PerRecord {
			census.add(s, r)
		}
		if held += r.heldBytes(); division == "" && held <= openingBytes {
			opening = append(opening, r.clone())
			return nil
		}
		if err := decide(); err != nil {
			return err
		}
		return l.addAs(division, r)
	})
	if err == nil {
		err = decide()
	}
	if err != nil || division != PerGroup {
		return err
	}
	// If the file is exactly one new group, that may keep the file's name. Otherwise the name is free for others.
	if len(l.groups.all) == groups+1 && len(l.groups.all[groups].records) == census.records {
		l.groups.all[groups].fileRecords = census.records
	} else {
		delete(l.names.owners, src.Name)
	}
	return nil
}

func (l *loader) addAs(division Division, r record) error {
	if division != PerGroup {
		return l.addRecord(r)
	}
	if group, _ := l.set.groupOf(r); group != "" || !l.set.seqMap.binsRecords() {
		return l.groups.add(cmp.Or(group, r.id), &l.file, r)
	}
	if err := l.placer.leaveOutUnmapped(r); !errors.Is(err, errLeftOut) {
		return err
	}
	l.set.leftOutByLoad.add(unplacedRecord, r.where())
	return nil
}

// beginGroup starts the genome of a group, whose records are then added as if they were a file with the group's name. A
// group that is exactly one whole file keeps the name of that file.
func (l *loader) beginGroup(g *heldGroup) (err error) {
	if l.file = (fileState{source: g.source, place: g.places[0].File}); g.fileRecords == len(g.records) {
		return nil
	} else if g.fileRecords > 0 {
		delete(l.names.owners, g.source.Name)
	}
	l.file.group, l.file.Division, l.file.fileName = g, PerGroup, g.source.Name
	l.file.Name, err = l.names.claim(g.name, g.source.String())
	return err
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
	genome := Genome{Name: l.file.Name, Lineage: lineage, RecordPlace: RecordPlace{l.file.place, r.number}, Division: l.file.Division, Labels: l.file.Labels}
	if l.file.group != nil {
		genome.Group = l.file.group.places
	}
	if l.file.contigs == nil {
		labels := l.set.seqMap.labelsOf(l.file.source, r)
		genome.Labels, l.hasLabels = withLabels(genome.Labels, labels...), l.hasLabels || labels != nil
	}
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
	genome.Role = r.role()
	if l.set.seqMap.namesWhole(r) {
		_, genome.Name = l.names.claimDistinct(cell.OneLine(r.header()), r.path)
		return l.send(&genome, r.id, r)
	}
	id, name := l.names.claimDistinct(r.id, r.path)
	if genome.Name = name; id != r.id {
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
