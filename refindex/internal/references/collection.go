package references

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/dawgma/dawgma/internal/fileio/infile"
)

// A collection is a folder or zip archive of references, and what its other
// files say about them.
type collection struct {
	path      string // It is as the user gave it.
	files     []string
	sources   []source
	perRecord bool
	leftOut   omissions

	// A Kraken 2 database has these.
	taxonomyDir string
	maps        []string

	// NCBI's downloads have these.
	reports   []string
	organisms *seqMap
	lengths   map[string]int    // It has each accession of the Datasets reports, with its bases or 0.
	checksums map[string]string // It has the MD5 of each FASTA file that a list of checksums names.
}

// isCollection reports whether path is a folder, a zip archive, or an assembly
// summary, which stands for its folder.
func isCollection(path string) bool {
	return path != "-" && infile.IsFolder(path) ||
		isZip(path) && !strings.EqualFold(filepath.Ext(path), ".xlsx") ||
		isAssemblySummary(path) && canReread(path) && lacksPathColumn(path)
}

// collectionSources returns the references in a collection.
func (s *Set) collectionSources(given string) ([]source, error) {
	c, err := s.collectionAt(given)
	if err != nil {
		return nil, err
	}
	s.leftOut = append(s.leftOut, c.leftOut...)
	return slices.Clone(c.sources), s.checkListed(c)
}

// collectionAt examines a folder, an archive, or an assembly summary and its
// folder, only once.
func (s *Set) collectionAt(given string) (*collection, error) {
	if i := slices.IndexFunc(s.collections, func(c *collection) bool { return c.path == given }); i >= 0 {
		return s.collections[i], nil
	}
	c := &collection{path: given, lengths: map[string]int{}, checksums: map[string]string{}}
	var err error
	if isKrakenDatabase(given) {
		err = c.takeKrakenDatabase()
	} else {
		err = s.takeGenomes(c)
	}
	if err != nil {
		return nil, err
	}
	for i := range c.sources {
		c.sources[i].collection = c
		if c.perRecord || c.organisms != nil || len(c.checksums) > 0 || c.sources[i].pieces != nil {
			c.sources[i].FoundIn = given
		}
	}
	s.collections = append(s.collections, c)
	return c, nil
}

// takeGenomes finds the FASTA files of a collection, and NCBI's reports on them.
func (s *Set) takeGenomes(c *collection) error {
	root := c.path
	if isAssemblySummary(root) && canReread(root) {
		root = filepath.Dir(root)
	}
	files, err := s.filesIn(root)
	if err != nil {
		return err
	}
	files = c.withoutOtherSnapshots(files)
	c.files = files
	c.sources = s.chooseGenomes(fileSources(slices.DeleteFunc(slices.Clone(files), func(file string) bool { return !isFastaName(file) })), c.path, &c.leftOut)
	if root != c.path {
		c.reports = []string{c.path}
	} else {
		c.reports = slices.DeleteFunc(slices.Clone(files), func(file string) bool { return !isAssemblySummary(file) && !isDatasetsReport(file) })
	}
	if len(c.sources) == 0 {
		return noGenomesError(root, files)
	}
	for _, file := range files {
		if !isChecksumList(file) {
			continue
		}
		if err := s.readChecksums(c, file); err != nil {
			return err
		}
	}
	if len(c.reports) == 0 {
		return nil
	}
	return s.readReports(c)
}

func fileSources(files []string) (sources []source) {
	for _, file := range files {
		sources = append(sources, source{Entry: Entry{Path: file, Name: nameFromPath(file)}})
	}
	return sources
}

func noGenomesError(root string, files []string) error {
	has := func(name string) bool {
		return slices.ContainsFunc(files, func(file string) bool { return filepath.Base(file) == name })
	}
	switch {
	case has("fetch.txt"):
		return fmt.Errorf("%s is a dehydrated NCBI Datasets package, without sequences: unzip it and run \"datasets rehydrate\"", root)
	case has("hash.k2d"):
		return fmt.Errorf("%s is a Kraken 2 database without its library folder, and hash.k2d holds no sequences", root)
	}
	return fmt.Errorf("%s holds no FASTA file of genomes, with a name such as *.fa, *.fna or *.fasta.gz", root)
}
