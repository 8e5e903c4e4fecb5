// Package references turns FASTA files, graphs, folders, packages, manifests, maps and a taxonomy into a stream of
// named genomes with their lineages. It uses these terms:
//
//   - A manifest is a table or a plain list of reference files.
//   - A map is a table, given by --seqid2taxid, that gives records or genomes their taxa, bins or labels.
//   - A collection is a folder or a zip archive of references.
//   - A source is one reference file, or the files of one assembly, with what is known about it before it is read.
//   - A group is the records that make one bin, haplotype or path. They may lie in several files.
//
// Resolve checks all that can be known without reading sequences; Load reads them.
package references

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"

	"github.com/dawgma/dawgma/internal/fileio/infile"
	"github.com/dawgma/dawgma/internal/fileio/seqio"
	"github.com/dawgma/dawgma/internal/fileio/table"
	"github.com/dawgma/dawgma/internal/index"
	"github.com/dawgma/dawgma/internal/index/taxonomy"
	"github.com/dawgma/dawgma/refindex/internal/references/internal/archives"
	"github.com/dawgma/dawgma/refindex/internal/references/internal/gfa"
	"github.com/dawgma/dawgma/refindex/internal/references/lineages"
)

// Options say where the references are. Files are read in the order of Paths, then of Manifests.
//
// With a taxonomy every genome needs a taxid, and without one it may have a
// lineage. Either comes from the first of these that gives one: its manifest row,
// the Maps, its header, and the folder or package that it was found in.
type Options struct {
	Paths              []string // The content of each tells whether it is sequences or a manifest.
	Manifests          []string
	PerRecord, PerFile bool // If neither is set, a file's records tell which of them make a genome.
	TaxonomyDir        string
	Maps               []string
	// SkipUnmapped leaves out, where they would be errors, the records without a usable taxon and the genomes that a
	// download lists but lacks.
	SkipUnmapped bool
	// TaxaUnused says that the index is for a use that names no taxon, such as a host filter. Without a taxonomy,
	// NCBI's reports and the taxids in records' names are then ignored. Nothing warns of missing taxa, and a file whose
	// headers leave doubt is one genome.
	TaxaUnused bool
	// MaxMemory bounds, in bytes, what the maps and any one sequence may take. The default is no bound.
	MaxMemory int
	Warn      func(string)          // It may be nil.
	FileDone  func(done, total int) // It may be nil.
}

// An Entry is one FASTA file, as far as it is known before it is read.
type Entry struct {
	Path        string           // It is usable from the working directory, and may lead into a zip archive.
	Name        string           // It names the genome, unless the file holds several.
	TaxID       uint32           // It is as the manifest gives it, or 0.
	LineageText string           // It is the manifest's lineage, with any inferred ranks added, or "".
	Lineage     taxonomy.Lineage // It is from TaxID if there is a taxonomy, else from LineageText and TaxID.
	FoundIn     string           // It is the database or package that describes the file, or "".
	Division    Division         // It is from the manifest's genome_per column, or "".
	Labels      index.Labels     // They are the further cells of its row in a manifest.
}

// CanReread reports whether the file can be read more than once.
func (e Entry) CanReread() bool {
	return source{Entry: e}.isSplit() || infile.CanReread(archives.OnDisk(e.Path))
}

// A source is an entry and where it came from.
type source struct {
	Entry
	row        string      // It is "" unless a manifest lists the file.
	collection *collection // It is nil unless the file was found in one.
	pieces     []string    // These are the files of an assembly that has several.
	fileName   string      // If Name is that of a group, this is the name of the group's first file.
	isNamed    bool        // A manifest gives it a name.
	isExplicit bool        // A manifest with a header lists it, so it is taken as it is.
	order      int         // It is its position among all the sources that were given.
}

func (s source) String() string {
	if s.row == "" {
		return s.Path
	}
	return fmt.Sprintf("%s (%s)", s.Path, s.row)
}

// A Set is a checked list of references.
type Set struct {
	options     Options // They include the taxonomy and maps of a Kraken 2 database.
	sources     []source
	manifests   []string
	minMatch    int
	minMatchRow string          // It is the first row of a manifest that gives minMatch, or "".
	ranker      lineages.Ranker // It has seen the lineages of the manifests.
	collections []*collection
	reader      archives.Reader
	dump        *lineages.Dump      // It is nil without a taxonomy.
	seqMap      *seqMap             // It is nil without maps.
	organisms   map[uint32]*mapping // It has the row that names each taxid of NCBI's reports. It is made on first use.

	leftOut, leftOutByLoad omissions
}

// Resolve reads the manifests, the taxonomy and the maps. It reports all missing files in one error, and then all
// unknown taxids of the manifests in another. The taxids of the maps are left for Load to check, since a map may cover
// far more than these references.
func Resolve(o Options) (*Set, error) {
	if o.Warn == nil {
		o.Warn = ignoreWarning
	}
	o.Maps = slices.Clone(o.Maps)
	o.MaxMemory = cmp.Or(o.MaxMemory, math.MaxInt)
	s := &Set{options: o}
	for _, step := range []func() error{s.listSources, s.parseLineages, s.adoptDatabases, s.checkFiles, s.settleNames, s.resolveLineages, s.readMaps} {
		if err := step(); err != nil {
			return nil, err
		}
	}
	s.warnOfAddedLibraries()
	if o.TaxaUnused && s.dump == nil {
		for _, c := range s.collections {
			c.organisms = nil
		}
	}
	return s, nil
}

// Warn passes a warning about the references to Options.Warn.
func (s *Set) Warn(message string) { s.options.Warn(message) }

// Files returns every file that Resolve has read or Load will read.
func (s *Set) Files() []string {
	files := slices.Concat(s.manifests, s.SequenceFiles(), s.options.Maps)
	for _, c := range s.collections {
		for _, report := range c.reports {
			files = append(files, archives.OnDisk(report))
		}
	}
	if s.dump != nil {
		files = append(files, s.dump.Files()...)
	}
	return files
}

// SequenceFiles returns those of Files that hold sequences, with each zip archive once.
func (s *Set) SequenceFiles() []string {
	var files []string
	listed := map[string]bool{}
	for _, src := range s.sources {
		for _, path := range src.files() {
			if file := archives.OnDisk(path); file == path || !listed[file] {
				listed[file] = true
				files = append(files, file)
			}
		}
	}
	return files
}

// Entries returns the FASTA files in the order that Load reads them.
func (s *Set) Entries() []Entry {
	entries := make([]Entry, len(s.sources))
	for i, src := range s.sources {
		entries[i] = src.Entry
	}
	return entries
}

// KnownGenomes returns the genomes that can be named before any sequence is read, and reports whether every file gave
// one. A lineage is nil if it is not known yet. The result assumes that each file is one genome, so a caller that
// relies on a genome must confirm that with IsOneGenome.
func (s *Set) KnownGenomes() (genomes []Genome, areAll bool) {
	for i, src := range s.sources {
		switch {
		case s.isPerRecord(src):
		case s.isPlaced(src):
			genomes = append(genomes, Genome{Name: src.Name, Lineage: src.Lineage, RecordPlace: RecordPlace{File: i}})
		case !s.options.SkipUnmapped:
			genomes = append(genomes, Genome{Name: src.Name, RecordPlace: RecordPlace{File: i}})
		}
	}
	return genomes, len(genomes) == len(s.sources)
}

// IsOneGenome reports whether the file with the given index in Entries is certain to be a single genome. It may have to
// read the whole file.
func (s *Set) IsOneGenome(file int) bool {
	src := s.sources[file]
	division, c := s.givenDivision(src), s.newCensus(src)
	if division == "" && src.CanReread() && s.eachRecord(src.Path, func(r record) error { c.add(s, r); return nil }) == nil {
		division, _ = c.division()
	}
	return division == PerFile
}

// isPlaced reports whether a manifest gives the taxon of all of a file's records.
func (s *Set) isPlaced(src source) bool {
	if s.dump != nil {
		return src.TaxID != 0
	}
	return src.Lineage != nil
}

func (s *Set) listSources() error {
	paths := s.withWholeFolders(s.options.Paths)
	var loose, explicit []source
	for i, path := range slices.Concat(paths, s.options.Manifests) {
		sources, err := s.sourcesIn(path, i >= len(paths))
		if err != nil {
			return err
		}
		for _, src := range sources {
			if src.order = len(loose) + len(explicit); src.isExplicit {
				explicit = append(explicit, src)
			} else {
				loose = append(loose, src)
			}
		}
	}
	all := append(s.chooseGenomes(loose, "the list of files", &s.leftOut), explicit...)
	slices.SortStableFunc(all, func(a, b source) int { return a.order - b.order })
	s.sources = withoutLinks(all, &s.leftOut)
	if len(s.sources) == 0 {
		return errors.New("no references: give FASTA files or a manifest")
	}
	return nil
}

// sourcesIn returns the references that a path stands for. A pipe cannot be read
// twice, so it is taken for a manifest only if the caller says that it is one.
func (s *Set) sourcesIn(path string, isManifest bool) ([]source, error) {
	if isCollection(path) {
		return s.collectionSources(path)
	}
	if !isManifest && holdsRecords(path) {
		return fileSources([]string{path}), nil
	}
	sources, err := s.readManifest(path)
	if isManifest || !errors.Is(err, table.ErrNoHeader) {
		return sources, err
	}
	if err := s.eachRecord(path, func(record) error { return nil }); err != nil {
		return nil, fmt.Errorf("%w; nor is it a manifest, whose header names a \"path\" column", err)
	}
	return fileSources([]string{path}), nil
}

func ignoreWarning(string) {}

// holdsRecords reports whether a file is to be read as sequences rather than as a manifest. A file that cannot be read
// counts as sequences, so that checkFiles reports all such files together.
func holdsRecords(path string) bool {
	if !infile.CanReread(path) || seqio.IsCompressedName(path) && isFastaName(path) {
		return true
	}
	file, err := infile.OpenText(path)
	if err != nil {
		return true
	}
	defer file.Close() //nolint:errcheck // It is only read.
	head, err := io.ReadAll(io.LimitReader(file, headBytes))
	head = bytes.TrimSpace(head)
	return err != nil || len(head) == 0 || head[0] == '>' || head[0] == '@' || gfa.Starts(head)
}

// adoptDatabases adds the maps of Kraken 2 databases to the options, and their
// taxonomy unless another is given.
func (s *Set) adoptDatabases() error {
	hasOwnTaxonomy := s.options.TaxonomyDir != ""
	for _, c := range s.collections {
		for _, path := range c.maps {
			if !slices.Contains(s.options.Maps, path) {
				s.options.Maps = append(s.options.Maps, path)
			}
		}
		if c.taxonomyDir == "" || hasOwnTaxonomy {
			continue
		}
		if s.options.TaxonomyDir != "" && s.options.TaxonomyDir != c.taxonomyDir {
			return fmt.Errorf("an index has one taxonomy: choose %s or %s with --taxonomy", s.options.TaxonomyDir, c.taxonomyDir)
		}
		s.options.TaxonomyDir = c.taxonomyDir
	}
	return nil
}

func (s *Set) checkFiles() error {
	var unreadable problemList
	for _, src := range s.sources {
		for _, path := range src.files() {
			if err := s.reader.Check(path); err != nil {
				if src.row != "" {
					err = fmt.Errorf("%s: %w", src.row, err)
				}
				unreadable.add(err)
			}
		}
	}
	if err := unreadable.err("reference files that cannot be read (a manifest's paths start from its own folder)"); err != nil {
		return err
	}
	for _, path := range s.options.Maps {
		if err := infile.Check(path); err != nil {
			return err
		}
	}
	return nil
}

// settleNames checks that the names of whole-file genomes are valid and unique, and replaces their commas.
func (s *Set) settleNames() error {
	names := newGenomeNames(s.options.Warn)
	for i, src := range s.sources {
		if s.isPerRecord(src) {
			continue
		}
		name, err := names.claim(src.Name, src.String())
		if err != nil {
			return err
		}
		s.sources[i].Name = name
	}
	return nil
}

// resolveLineages loads the taxonomy, and looks up the taxids of the manifests.
func (s *Set) resolveLineages() (err error) {
	if s.options.TaxonomyDir == "" {
		return s.attachTaxids()
	}
	s.dump, err = lineages.LoadDump(s.options.TaxonomyDir)
	if err != nil {
		return err
	}
	placer := newPlacer(s)
	var placed []source
	for _, src := range s.sources {
		src.Lineage = nil // A lineage from text would form a second tree beside the taxonomy's.
		if src.TaxID != 0 {
			src.Lineage, err = placer.lineage(src.TaxID, src.row)
			if err != nil {
				s.leftOut.add(unplacedFile, src.Path)
				continue
			}
		}
		placed = append(placed, src)
	}
	s.sources = placed
	return placer.err()
}
