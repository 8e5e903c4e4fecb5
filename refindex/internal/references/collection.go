package references

import (
	"bytes"
	"fmt"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/dawgma/dawgma/internal/fileio/infile"
	"github.com/dawgma/dawgma/refindex/internal/references/internal/archives"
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
	lengths   map[string]int    // It has the length of each accession in the Datasets reports, or 0 if none is given.
	checksums map[string]string // It has the MD5 of each FASTA file that a list of checksums names.
}

// isCollection reports whether path is a folder, a zip archive, or an assembly
// summary, which stands for its folder.
func isCollection(path string) bool {
	return path != "-" && infile.IsFolder(path) ||
		archives.IsZip(path) && !strings.EqualFold(filepath.Ext(path), ".xlsx") ||
		isAssemblySummary(path) && infile.CanReread(path) && lacksPathColumn(path)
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

// collectionAt returns the collection at a path, which is a folder, an archive or an assembly summary. It examines each
// path only once.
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

// takeGenomes finds the sequence files of a collection, and reads NCBI's reports and checksums for them.
func (s *Set) takeGenomes(c *collection) error {
	root := c.path
	if isAssemblySummary(root) && infile.CanReread(root) {
		root = filepath.Dir(root)
	}
	files, err := s.filesIn(root)
	if err != nil {
		return err
	}
	files = c.withoutOtherSnapshots(files)
	c.files = files
	c.sources = s.chooseGenomes(fileSources(s.sequenceFilesAmong(files, &c.leftOut)), c.path, &c.leftOut)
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

// sequenceFilesAmong returns the FASTA files and the graphs among the files of a collection. Beside FASTA files, a graph
// that gives no genome is left out. Without any, it is kept, so that reading it tells the user what is wrong with it.
func (s *Set) sequenceFilesAmong(files []string, leftOut *omissions) (kept []string) {
	hasFasta := slices.ContainsFunc(files, isFastaName)
	for _, file := range files {
		switch {
		case isGraphName(file) && hasFasta && s.givesNoGenome(file):
			leftOut.add(pathlessGraph, file)
		case isGraphName(file) || isFastaName(file):
			kept = append(kept, file)
		}
	}
	return kept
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
	return fmt.Errorf("%s holds no FASTA file of genomes and no graph, with a name such as *.fa, *.fna, *.fasta.gz or *.gfa", root)
}

// filesIn returns, in order, the visible files in a folder or archive and below it.
func (s *Set) filesIn(root string) ([]string, error) {
	if !archives.IsZip(root) {
		return walkFolder(root, nil)
	}
	members, err := s.reader.Members(root)
	if err != nil {
		return nil, err
	}
	var files []string
	for _, name := range members {
		if !slices.ContainsFunc(strings.Split(name, "/"), isHidden) {
			files = append(files, path.Join(root, name))
		}
	}
	return files, nil
}

func isHidden(name string) bool { return strings.HasPrefix(name, ".") || name == "__MACOSX" }

// walkFolder returns the visible files in and below dir. It follows symbolic links, except to one of the folders above
// dir, which would be a loop. A broken link is listed as a file, so that the missing genome is reported.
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

// withoutOtherSnapshots drops the files of genome_updater's older downloads. That tool keeps each download, a snapshot,
// in a folder with assembly_summary.txt and files/. The parent folder has a link to the summary of the current
// snapshot.
func (c *collection) withoutOtherSnapshots(files []string) []string {
	const summary = "assembly_summary.txt"
	snapshots := map[string][]string{} // It has the folders of the snapshots, by their parent folder.
	for _, file := range files {
		if dir := filepath.Dir(file); filepath.Base(file) == summary && dir != filepath.Dir(dir) && infile.IsFolder(filepath.Join(dir, "files")) {
			snapshots[filepath.Dir(dir)] = append(snapshots[filepath.Dir(dir)], dir)
		}
	}
	var others []string
	for above, dirs := range snapshots {
		link := filepath.Join(above, summary)
		current := slices.IndexFunc(dirs, func(dir string) bool { return resolved(filepath.Join(dir, summary)) == resolved(link) })
		if current < 0 { // A copy of the folder may have a file in place of the link.
			current = slices.IndexFunc(dirs, func(dir string) bool { return haveSameBytes(link, filepath.Join(dir, summary)) })
		}
		if current >= 0 {
			others = append(others, slices.Delete(dirs, current, current+1)...)
		}
	}
	slices.Sort(others)
	c.leftOut.add(otherSnapshot, others...)
	return slices.DeleteFunc(files, func(file string) bool {
		return slices.ContainsFunc(others, func(dir string) bool { return isBelow(file, dir) })
	})
}

func isBelow(file, dir string) bool { return strings.HasPrefix(file, dir+string(filepath.Separator)) }

func haveSameBytes(a, b string) bool {
	first, err := os.ReadFile(a)
	if err != nil {
		return false
	}
	second, err := os.ReadFile(b)
	return err == nil && bytes.Equal(first, second)
}
