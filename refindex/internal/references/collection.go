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
	pieces    map[string][]string // It has the files of each split assembly, by accession.
	lengths   map[string]int      // It has each accession of the Datasets reports, with its bases or 0.
	checksums map[string]string   // It has the MD5 of each FASTA file that a list of checksums names.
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
		if c.perRecord || c.organisms != nil || len(c.pieces)+len(c.checksums) > 0 {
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
	genomes, genes := splitOffGenes(slices.DeleteFunc(slices.Clone(files), func(file string) bool { return !isFastaName(file) }))
	if genomes == nil {
		c.sources = fileSources(genes)
	} else {
		c.leftOut.add(geneFile, genes...)
		c.sources = fileSources(genomes)
	}
	kept, copies, pair := splitOffGenBankCopies(withoutLinks(c.sources, &c.leftOut))
	if copies != nil {
		c.leftOut.add(genBankCopy, copies...)
		s.Warn(fmt.Sprintf("%s has assemblies from both GenBank and RefSeq, such as %s, so the GenBank copies are left out: download from one source, "+
			"as with --assembly-source RefSeq", c.path, pair))
	}
	c.sources, c.pieces = joinPieces(kept)
	if s.options.PerRecord {
		c.sources = kept
	}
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

// splitOffGenes tells genomes from the genes and transcripts that NCBI and
// annotation tools put beside them.
func splitOffGenes(files []string) (genomes, genes []string) {
	fromNCBI := map[string]bool{} // The keys are folders.
	for _, file := range files {
		if strings.HasSuffix(nameFromPath(file), "_genomic") {
			fromNCBI[filepath.Dir(file)] = true
		}
	}
	isInPackage := func(file string) bool {
		folder := folderOf(file)
		return fromNCBI[filepath.Dir(file)] || strings.Contains(folder, "ncbi_dataset") || AssemblyAccession(filepath.Base(folder)) != ""
	}
	for _, file := range files {
		name := nameFromPath(file)
		switch extension := fastaExtension(file); {
		case extension == ".ffn", extension == ".frn", strings.HasSuffix(name, "_from_genomic"),
			slices.Contains([]string{"rna", "cds", "gene"}, name) && isInPackage(file),
			AssemblyAccession(name) != "" && strings.HasSuffix(name, "_rna"):
			genes = append(genes, file)
		default:
			genomes = append(genomes, file)
		}
	}
	return genomes, genes
}

// warnOfListedFiles notices files that were named one by one, as by a shell's
// pattern, and that their folder would not have given as genomes.
func (s *Set) warnOfListedFiles() error {
	var files []string
	for _, src := range s.sources {
		if src.collection == nil {
			files = append(files, src.Path)
		}
	}
	genomes, genes := splitOffGenes(files)
	if genes != nil && (genomes != nil || !s.options.PerRecord) {
		s.Warn(fmt.Sprintf("%s holds genes or transcripts and not a genome (such files: %d): give the folder, which leaves them out", genes[0], len(genes)))
	}
	joined, _ := joinPieces(fileSources(genomes))
	if i := slices.IndexFunc(joined, source.isSplit); i >= 0 && !s.options.PerRecord {
		s.Warn(fmt.Sprintf("each file of the assembly %s is taken for a genome: give the folder, which joins them", joined[i].Name))
	}
	if _, copies, pair := splitOffGenBankCopies(s.sources); copies != nil {
		s.Warn(fmt.Sprintf("%s are one assembly, and will share its reads (such pairs: %d): leave one out", pair, len(copies)))
	}
	return nil
}
