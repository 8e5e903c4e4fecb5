package references

import (
	"fmt"
	"maps"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/dawgma/dawgma/internal/fileio/infile"
)

// A collection is a folder or zip archive of references, and what its other
// files say about them.
type collection struct {
	path      string // It is as the user gave it.
	entries   []Entry
	perRecord bool

	// A Kraken 2 database has these.
	taxonomyDir string
	maps        []string

	// NCBI's downloads have these.
	reports   []string
	organisms *seqMap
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
	sources := make([]source, len(c.entries))
	for i, entry := range c.entries {
		sources[i] = source{Entry: entry, collection: c}
	}
	return sources, nil
}

// collectionAt examines a folder, an archive, or an assembly summary and its
// folder, only once.
func (s *Set) collectionAt(given string) (*collection, error) {
	if i := slices.IndexFunc(s.collections, func(c *collection) bool { return c.path == given }); i >= 0 {
		return s.collections[i], nil
	}
	c := &collection{path: given}
	var err error
	if isKrakenDatabase(given) {
		err = c.takeKrakenDatabase()
	} else {
		err = s.takeGenomes(c)
	}
	if err != nil {
		return nil, err
	}
	if c.perRecord || c.organisms != nil {
		for i := range c.entries {
			c.entries[i].FoundIn = given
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
	for _, file := range genomeFiles(files) {
		c.entries = append(c.entries, Entry{Path: file, Name: nameFromPath(file)})
	}
	if root != c.path {
		c.reports = []string{c.path}
	} else {
		c.reports = slices.DeleteFunc(slices.Clone(files), func(file string) bool { return !isAssemblySummary(file) && !isDatasetsReport(file) })
	}
	if len(c.entries) == 0 {
		return noGenomesError(root, files)
	}
	if len(c.reports) == 0 {
		return nil
	}
	return s.readReports(c)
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

// genomeFiles returns the FASTA files, without the genes and transcripts that
// NCBI and annotation tools put beside a genome.
func genomeFiles(files []string) []string {
	var genomes, genes []string
	for _, file := range files {
		name := nameFromPath(file)
		extension := strings.ToLower(filepath.Ext(withoutCompression(file)))
		isInPackage := strings.Contains(filepath.ToSlash(file), "ncbi_dataset/") || assemblyAccession(filepath.Base(filepath.Dir(file))) != ""
		switch {
		case !isFastaName(file):
		case extension == ".ffn", extension == ".frn", strings.HasSuffix(name, "_from_genomic"),
			isInPackage && slices.Contains([]string{"rna", "cds", "gene"}, name),
			assemblyAccession(name) != "" && strings.HasSuffix(name, "_rna"):
			genes = append(genes, file)
		default:
			genomes = append(genomes, file)
		}
	}
	if genomes == nil {
		return genes
	}
	return genomes
}

// filesIn returns, in order, the visible files in a folder or archive and below it.
func (s *Set) filesIn(root string) ([]string, error) {
	if !isZip(root) {
		return walkFolder(root, nil)
	}
	found, err := s.archiveAt(root)
	if err != nil {
		return nil, err
	}
	var files []string
	for _, name := range slices.Sorted(maps.Keys(found.members)) {
		if !slices.ContainsFunc(strings.Split(name, "/"), isHidden) {
			files = append(files, path.Join(root, name))
		}
	}
	return files, nil
}

func isHidden(name string) bool { return strings.HasPrefix(name, ".") || name == "__MACOSX" }

// walkFolder follows symbolic links, except to one of the folders above. A
// broken link is listed, so that a missing genome is reported.
func walkFolder(dir string, above []os.FileInfo) ([]string, error) {
	info, err := os.Stat(dir)
	if err != nil {
		return nil, err
	}
	if slices.ContainsFunc(above, func(other os.FileInfo) bool { return os.SameFile(other, info) }) {
		return nil, nil
	}
	entries, err := os.ReadDir(dir)
	if err != nil {
		return nil, err
	}
	var files []string
	for _, entry := range entries {
		file := filepath.Join(dir, entry.Name())
		if isHidden(entry.Name()) {
			continue
		}
		if entry.Type().IsRegular() || !infile.IsFolder(file) {
			files = append(files, file)
			continue
		}
		below, err := walkFolder(file, append(above, info))
		if err != nil {
			return nil, err
		}
		files = append(files, below...)
	}
	return files, nil
}
