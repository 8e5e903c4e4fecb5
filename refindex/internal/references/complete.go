package references

// An interrupted download leaves genomes out, or leaves the start of a file under its
// final name. The reads of such a genome would go to a relative, so whatever a download
// says of itself is checked: the assemblies and lengths in NCBI's reports, and the files
// in its lists of checksums.

import (
	"bufio"
	"crypto/md5"
	"encoding/hex"
	"fmt"
	"io"
	"maps"
	"path/filepath"
	"slices"
	"strings"

	"github.com/dawgma/dawgma/internal/fileio/infile"
)

const rehydrateAgain = `run "datasets rehydrate" again, or download it again`

// isChecksumList reports whether a file has the name of a list of checksums from NCBI Datasets or NCBI's FTP site.
func isChecksumList(path string) bool {
	return filepath.Base(path) == "md5sum.txt" || filepath.Base(path) == "md5checksums.txt"
}

// readChecksums adds to c the checksums of the FASTA files in a list that md5sum wrote.
func (s *Set) readChecksums(c *collection, list string) error {
	return s.reader.ReadText(list, func(text *infile.File) error {
		lines := bufio.NewScanner(text)
		for lines.Scan() {
			sum, name, _ := strings.Cut(lines.Text(), " ")
			if name = strings.TrimLeft(name, " *"); isFastaName(name) {
				c.checksums[filepath.Join(filepath.Dir(list), name)] = strings.ToLower(sum)
			}
		}
		return inFile(list, lines.Err())
	})
}

// missingGenomes returns the assemblies that a collection's reports list and that have no
// file, and the files that an assembly in several files lacks.
func (c *collection) missingGenomes() (missing []string) {
	found := map[string]bool{} // The GenBank and the RefSeq copy of an assembly stand for each other.
	for _, src := range c.sources {
		found[assemblyNumber(AssemblyAccession(src.Name))] = true
	}
	for _, accession := range slices.Sorted(maps.Keys(c.lengths)) {
		if !c.perRecord && !found[assemblyNumber(accession)] {
			missing = append(missing, accession)
		}
	}
	present := map[string]bool{}
	for _, file := range c.files {
		present[withoutCompression(filepath.Clean(file))] = true
	}
	genomes, _ := splitOffDerived(slices.Sorted(maps.Keys(c.checksums)))
	for _, file := range genomes {
		if accession := packagedAccession(file); accession != "" && found[assemblyNumber(accession)] &&
			!present[withoutCompression(file)] && !isWholeAssembly(file) {
			missing = append(missing, file)
		}
	}
	return missing
}

// isWholeAssembly reports whether a file's name is that of a whole assembly, and not of one chromosome.
func isWholeAssembly(file string) bool {
	name := nameFromPath(file)
	return name == "genomic" || AssemblyAccession(name) != ""
}

// checkListed refuses a collection that lacks genomes, unless they are to be skipped.
func (s *Set) checkListed(c *collection) error {
	var missing problemList
	for _, genome := range c.missingGenomes() {
		if s.options.SkipUnmapped {
			s.leftOut.add(missingGenome, genome)
		} else {
			missing.add(fmt.Errorf("%s is missing", genome))
		}
	}
	if err := missing.err("genomes that " + c.path + " lists but does not have"); err != nil {
		return fmt.Errorf("%w\n%s; --skip-unmapped builds from what is there", err, rehydrateAgain)
	}
	return nil
}

// checkWhole refuses a source that is cut short. bases is how many were read from it.
//
// The length in NCBI's report is tried before the checksum, since a file that was masked or wrapped anew fails its
// checksum and is still whole. A whole file may be longer than the report says, by its organelles and patches.
func (s *Set) checkWhole(src source, bases int) error {
	c := src.collection
	if c == nil {
		return nil
	}
	stated := c.statedLength(src)
	if stated > 0 && bases >= stated {
		return nil
	}
	for _, file := range src.files() {
		want, isListed := c.checksums[filepath.Clean(file)]
		if !isListed && stated == 0 {
			continue
		}
		got, err := s.checksum(file)
		switch {
		case err != nil:
			return err
		case got == want:
		case stated > 0:
			return fmt.Errorf("%s is shorter than its report says, with %d bases of %d: delete %s, and %s", src.Name, bases, stated, file, rehydrateAgain)
		default:
			return fmt.Errorf("%s is cut short or changed, since it fails the checksum of its download: delete %s, and %s", src.Name, file, rehydrateAgain)
		}
	}
	return nil
}

// statedLength returns the number of bases that the reports give a source, or 0 if they give none. It is 0 for the
// files of single chromosomes, since a download may have asked for only some of them.
func (c *collection) statedLength(src source) (bases int) {
	switch {
	case !isWholeAssembly(src.Path):
		return 0
	case c.perRecord && len(c.sources) == 1: // All the viruses of a package are in one file.
		for _, length := range c.lengths {
			bases += length
		}
		return bases
	}
	return c.lengths[src.Name]
}

func (s *Set) checksum(file string) (string, error) {
	digest := md5.New()
	err := s.reader.ReadBytes(file, func(stored io.Reader) error {
		_, err := io.Copy(digest, stored)
		return inFile(file, err)
	})
	return hex.EncodeToString(digest.Sum(nil)), err
}
