package references

// This file says which records of a FASTA file make a genome. A flag or a manifest may tell. Otherwise the records do:
//
//   - Those that a table puts in bins, or that have PanSN's names SAMPLE#HAPLOTYPE#CONTIG, make a genome of each group.
//   - If their headers name different organisms, each is a genome.
//   - Otherwise the file is one.

import (
	"cmp"
	"fmt"
	"regexp"
	"strings"

	"github.com/dawgma/dawgma/internal/index"
)

// A Division says which records of a file make a genome. It is "" until that is known.
type Division string

// These are the divisions, as a manifest spells them.
const (
	PerFile   Division = "file"
	PerRecord Division = "record"
	PerGroup  Division = "group"
)

// givenDivision returns that which does not depend on a file's records, or "".
func (s *Set) givenDivision(src source) Division {
	switch {
	case s.options.PerRecord || src.collection != nil && src.collection.perRecord:
		return PerRecord
	case src.Division != "":
		return src.Division
	case s.options.PerFile || src.isNamed() || src.pieces != nil:
		return PerFile
	}
	return ""
}

func (s *Set) isPerRecord(src source) bool { return s.givenDivision(src) == PerRecord }

// isNamed reports whether a manifest gives the file another name than its own.
func (s source) isNamed() bool { return s.row != "" && s.Name != nameFromPath(s.Path) }

// panSN finds the haplotype of a name. The first pangenomes left its number out for their references, as in chm13#chr1.
var panSN = regexp.MustCompile(`^([^#]+)(?:(#\d+)#|#)[^#]`)

// groupOf returns the bin, the haplotype or the path that a record is in, or "". isSure is false if that is only the
// start of a name with a '#', as many of the Sanger Institute's lanes have.
func (s *Set) groupOf(r record) (group string, isSure bool) {
	if found := s.seqMap.find(recordKeys(r)...); found != nil && found.bin != "" {
		return found.bin, true
	}
	if strings.Contains(r.id, "#") {
		if found := panSN.FindStringSubmatch(r.id); found != nil {
			return found[1] + found[2], found[2] != "" || r.isPath
		}
	}
	if r.isPath {
		return r.id, true
	}
	return "", false
}

// A census sums up what the headers of one file say of its genomes.
type census struct {
	// isAssembly says that something else has taken the file for one organism's.
	isAssembly bool

	records, grouped, lineages int
	hasSureGroup, hasBins      bool
	// genomes has the sources of the records that claim to be whole genomes, and species the organisms of all.
	genomes, species twoNames
	// hasParts says that some record is a contig, or one of several molecules.
	hasParts bool
}

// twoNames keeps the first two that differ.
type twoNames [2]string

func (n *twoNames) add(name string) {
	if n[0] = cmp.Or(n[0], name); name != n[0] {
		n[1] = cmp.Or(n[1], name)
	}
}

func (s *Set) newCensus(src source) *census {
	return &census{isAssembly: s.isPlaced(src) || AssemblyAccession(src.Name) != "" || s.seqMap.find(genomeKeys(src.Name)...) != nil}
}

var (
	// organismStart finds the first two words of an organism's name, with which a description of the INSDC starts.
	organismStart = regexp.MustCompile(`^(?:[A-Z_a-z]+: )*\[?([A-Z][a-z]+)\]? ([a-z]+)\b`)
	// guestWords mark what an assembly has besides its chromosomes, which may bear another organism's name.
	guestWords = regexp.MustCompile(`(?i)mitochondri|chloroplast|plastid|apicoplast|plasmid`)
)

func (c *census) add(s *Set, r record) {
	c.records++
	if group, isSure := s.groupOf(r); group != "" {
		c.grouped, c.hasSureGroup = c.grouped+1, c.hasSureGroup || isSure
		c.hasBins = c.hasBins || isSure && !strings.HasPrefix(r.id, group+"#")
	}
	if c.isAssembly || len(r.description) == 0 && !strings.Contains(r.id, ";") {
		return
	}
	if r.lineageText() != "" {
		c.lineages++
		return
	}
	if guestWords.Match(r.description) {
		return
	}
	switch role := r.role(); {
	case role.Molecule == "chromosome" && strings.Contains(string(r.description), "complete genome"):
		c.genomes.add(role.Source)
	case role != index.Role{} && role.Molecule != "chromosome":
		c.hasParts = true
	}
	if accession, _ := accessionIn(r.id); accession != "" {
		if found := organismStart.FindSubmatch(r.description); found != nil {
			c.species.add(fmt.Sprintf("%s %s", found[1], found[2]))
		}
	}
}

// division returns what the records so far say, or else why they leave doubt.
func (c *census) division() (_ Division, doubt string) {
	switch {
	case c.hasBins || c.hasSureGroup && c.grouped == c.records:
		return PerGroup, ""
	case c.hasSureGroup:
		return "", "only some of its records have names of the form SAMPLE#HAPLOTYPE#CONTIG"
	case c.lineages > 1 || c.genomes[1] != "" || c.species[1] != "" && !c.hasParts:
		return PerRecord, ""
	case c.species[1] != "":
		return "", fmt.Sprintf("its headers name both %s and %s", c.species[0], c.species[1])
	}
	return PerFile, ""
}

func doubtError(src source, doubt string) error {
	return fmt.Errorf("%s may hold one genome or many, since %s: give --per-record to make each record a genome, "+
		"or --per-record=false to make the file one", src, doubt)
}
