package references

import (
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/dawgma/dawgma/internal/fileio/infile"
)

func isKrakenDatabase(dir string) bool {
	return infile.IsFolder(filepath.Join(dir, "library")) &&
		(infile.IsFolder(filepath.Join(dir, "taxonomy")) || infile.CanReread(filepath.Join(dir, "seqid2taxid.map")))
}

// takeKrakenDatabase finds the libraries, taxonomy and maps of a Kraken 2 folder.
func (c *collection) takeKrakenDatabase() error {
	c.perRecord = true
	c.taxonomyDir = filepath.Join(c.path, "taxonomy")
	libraries, downloads, err := krakenLibraries(c.path)
	if err != nil {
		return err
	}
	if len(libraries) == 0 {
		return fmt.Errorf("the Kraken 2 database %s has no DNA sequences in its library folder", c.path)
	}
	c.sources = fileSources(libraries)
	c.leftOut.add(krakenDownload, downloads...)
	var lookups, prelims []string
	entries, _ := os.ReadDir(c.taxonomyDir) // Loading the taxonomy reports any fault.
	for _, entry := range entries {
		if strings.HasSuffix(withoutCompression(entry.Name()), ".accession2taxid") && !strings.HasPrefix(entry.Name(), "prot") {
			lookups = append(lookups, filepath.Join(c.taxonomyDir, entry.Name()))
		}
	}
	names, _ := fs.Glob(os.DirFS(c.path), "library/*/prelim_map*.txt") // The pattern is sound.
	for _, name := range names {
		if path := filepath.Join(c.path, name); !isEmpty(path) {
			prelims = append(prelims, path)
		}
	}
	// Kraken 2 makes seqid2taxid.map from the libraries' prelim_map files and the accession2taxid tables when it builds
	// the database, and makes it again once a library is newer. So that map is used alone only if it is up to date.
	built := filepath.Join(c.path, "seqid2taxid.map")
	isNewer := func(path string) bool { return modified(path).After(modified(built)) }
	switch {
	case infile.CanReread(built) && !slices.ContainsFunc(prelims, isNewer):
		c.maps = []string{built}
	case infile.CanReread(built) && lookups == nil:
		c.maps = slices.Concat(prelims, []string{built})
	default:
		c.maps = slices.Concat(prelims, lookups)
	}
	return nil
}

func modified(path string) time.Time {
	if info, err := os.Stat(path); err == nil {
		return info.ModTime()
	}
	return time.Time{}
}

// krakenLibraries returns the sequence files of a database, and separately the downloads that they were made from. The
// downloads are the other files in and below the folder of a library.fna (except in library/added), compressed files
// beside their unpacked copies, and files in deeper folders that do not end in .fna.
func krakenLibraries(database string) (libraries, downloads []string, err error) {
	root := filepath.Join(database, "library")
	files, err := walkFolder(root, nil)
	for _, file := range files {
		if !isFastaName(file) || isEmpty(file) {
			continue
		}
		folder, below, _ := strings.Cut(filepath.ToSlash(file[len(root)+1:]), "/")
		made := filepath.Join(root, folder, "library.fna")
		isSource := folder != "added" && file != made && infile.CanReread(made) && !isEmpty(made)
		isUnpacked := file != withoutCompression(file) && infile.CanReread(withoutCompression(file))
		if isSource || isUnpacked || strings.Contains(below, "/") && !strings.HasSuffix(file, ".fna") {
			downloads = append(downloads, file)
		} else {
			libraries = append(libraries, file)
		}
	}
	return libraries, downloads, err
}

func isEmpty(file string) bool {
	info, err := os.Stat(file)
	return err == nil && info.Size() == 0
}

// withoutPrelimNotes cuts the description and source that the k2 script adds to a row
// of prelim_map.txt.
func withoutPrelimNotes(line string) string {
	if !strings.HasPrefix(line, "TAXID\t") && !strings.HasPrefix(line, "ACCNUM\t") {
		return line
	}
	cells := strings.SplitN(line, "\t", 4)
	return strings.Join(cells[:min(len(cells), 3)], "\t")
}

// numericTaxID returns a record's id as its taxid, if the id is only digits and no map lists it. Otherwise it returns
// 0. This is Kraken 2's rule, and holds only in its databases, since elsewhere such ids are an assembler's numbers for
// contigs.
func (s *Set) numericTaxID(src source, id string) uint32 {
	id = withoutCopyNumber(id)
	if src.collection == nil || src.collection.taxonomyDir == "" || !isDigits(id) || s.seqMap.find(id) != nil {
		return 0
	}
	return krakenTaxID("kraken:taxid|" + id)
}

// warnOfAddedLibraries warns if the references look like the pattern DB/library/*/library.fna, and so miss the files in
// library/added, which have other names.
func (s *Set) warnOfAddedLibraries() {
	listed := map[string]bool{}
	var databases []string
	for _, src := range s.sources {
		listed[filepath.Clean(src.Path)] = true
		database := filepath.Dir(filepath.Dir(filepath.Dir(src.Path)))
		if filepath.Base(src.Path) == "library.fna" && src.row == "" && !slices.Contains(databases, database) {
			databases = append(databases, database)
		}
	}
	for _, database := range databases {
		libraries, _, _ := krakenLibraries(database) // A folder of another kind needs no warning.
		isMissed := func(file string) bool { return filepath.Base(filepath.Dir(file)) == "added" && !listed[file] }
		if slices.ContainsFunc(libraries, isMissed) {
			s.Warn(fmt.Sprintf("the sequences in %s are left out: give the folder %s to index the whole Kraken 2 database",
				filepath.Join(database, "library", "added"), database))
		}
	}
}

// krakenTaxID returns the N of "kraken:taxid|N" in a sequence id, or 0.
func krakenTaxID(id string) uint32 {
	_, tagged, _ := strings.Cut(id, "kraken:taxid|")
	digits, _, _ := strings.Cut(tagged, "|")
	taxid, err := strconv.ParseUint(digits, 10, 32)
	if err != nil {
		return 0
	}
	return uint32(taxid)
}
