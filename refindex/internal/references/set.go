package references

import (
	"errors"
	"fmt"
	"slices"

	"github.com/dawgma/dawgma/internal/fileio/infile"
	"github.com/dawgma/dawgma/internal/store/taxonomy"
)

// An Entry is one FASTA file, as far as it is known before it is read.
type Entry struct {
	Path        string           // usable from the working directory
	Name        string           // of the genome, unless each record is one
	TaxID       uint32           // as the manifest gives it, or 0
	LineageText string           // as the manifest gives it, or ""
	Lineage     taxonomy.Lineage // from TaxID if there is a taxonomy, else from LineageText
}

// A source is an entry and the manifest row that it came from.
type source struct {
	Entry
	row string // "" for a file given directly
}

func (s source) String() string {
	if s.row == "" {
		return s.Path
	}
	return fmt.Sprintf("%s (%s)", s.Path, s.row)
}

// A Set is a checked list of references.
type Set struct {
	options Options
	sources []source
	dump    *taxonomy.Dump    // nil without a taxonomy
	taxids  map[string]uint32 // by sequence id
}

// Resolve reads the manifests, the taxonomy and the map. It reports all missing
// files at once, and then all the manifests' unknown taxids. Those of the map
// are left to Load, since a map may cover far more than these references.
func Resolve(o Options) (*Set, error) {
	for _, path := range o.Paths {
		if err := o.AddPath(path); err != nil {
			return nil, err
		}
	}
	if len(o.Maps) > 1 {
		return nil, errors.New("only one map can be read")
	}
	for _, path := range o.Maps {
		o.SeqIDMap = path
	}
	if o.SeqIDMap != "" && o.TaxonomyDir == "" {
		return nil, errors.New("--seqid2taxid needs --taxonomy, the folder with nodes.dmp and names.dmp")
	}
	if o.Warn == nil {
		o.Warn = func(string) {}
	}
	s := &Set{options: o}
	for _, step := range []func() error{s.listSources, s.checkFiles, s.settleNames, s.resolveLineages, s.readMap} {
		if err := step(); err != nil {
			return nil, err
		}
	}
	return s, nil
}

// Files returns every file that Resolve has read or Load will read.
func (s *Set) Files() []string {
	files := slices.Clone(s.options.Manifests)
	for _, src := range s.sources {
		files = append(files, src.Path)
	}
	if s.dump != nil {
		files = append(files, s.dump.Files()...)
	}
	if s.options.SeqIDMap != "" {
		files = append(files, s.options.SeqIDMap)
	}
	return files
}

// SequenceFiles returns those of Files that hold sequences.
func (s *Set) SequenceFiles() (files []string) {
	for _, src := range s.sources {
		files = append(files, src.Path)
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

func (s *Set) listSources() error {
	for _, path := range s.options.Fastas {
		s.sources = append(s.sources, source{Entry: Entry{Path: path, Name: nameFromPath(path)}})
	}
	for _, path := range s.options.Manifests {
		sources, err := readManifest(path)
		if err != nil {
			return err
		}
		s.sources = append(s.sources, sources...)
	}
	if len(s.sources) == 0 {
		return errors.New("no references: give FASTA files or a manifest")
	}
	return nil
}

func (s *Set) checkFiles() error {
	var unreadable problemList
	for _, src := range s.sources {
		if err := infile.Check(src.Path); err != nil {
			if src.row != "" {
				err = fmt.Errorf("%s: %w", src.row, err)
			}
			unreadable.add(err)
		}
	}
	if err := unreadable.err("reference files that cannot be read (a manifest's paths start from its own folder)"); err != nil {
		return err
	}
	if s.options.SeqIDMap != "" {
		return infile.Check(s.options.SeqIDMap)
	}
	return nil
}

func (s *Set) settleNames() error {
	if s.options.PerRecord {
		return nil
	}
	names := newGenomeNames(s.options.Warn, "give them different names in a manifest's name column")
	for i := range s.sources {
		src := &s.sources[i]
		var err error
		if src.Name, err = names.claim(src.Name, src.String()); err != nil {
			return err
		}
	}
	return nil
}

func (s *Set) resolveLineages() (err error) {
	if s.options.TaxonomyDir == "" {
		if slices.ContainsFunc(s.sources, func(src source) bool { return src.TaxID != 0 }) {
			s.options.Warn("the manifest's taxid column is ignored without --taxonomy")
		}
		return nil
	}
	if s.dump, err = taxonomy.LoadDump(s.options.TaxonomyDir); err != nil {
		return err
	}
	lookup := newLineageLookup(s.dump)
	for i := range s.sources {
		src := &s.sources[i]
		src.Lineage = nil // text lineages would form a second tree beside the taxonomy's
		if src.TaxID != 0 {
			src.Lineage = lookup.lineage(src.TaxID, src.row)
		}
	}
	return lookup.err(s.options.TaxonomyDir)
}
