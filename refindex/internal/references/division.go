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
	case s.options.PerFile || src.isNamed || src.pieces != nil:
		return PerFile
	}
	return ""
}

func (s *Set) isPerRecord(src source) bool { return s.givenDivision(src) == PerRecord }

// panSN finds the haplotype of a name. The first pangenomes left its number out for their references, as in chm13#chr1.
var panSN = regexp.MustCompile(`^([^#]+)(?:(#(?:(?:hap)?\d+|[mp]at[a-z]*))#|#)[^#]`)

// groupOf returns the bin, the haplotype or the path that a record is in, or "". isSure is false if that is only the
// start of a name with a '#', as many of the Sanger Institute's lanes have.
func (s *Set) groupOf(r record) (group string, isSure bool) {
	if s.seqMap.binsRecords() {
		if found := s.seqMap.find(recordKeys(r)...); found != nil && found.bin != "" {
			return found.bin, true
		}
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

func doubtError(src source, doubt string) error {
	return fmt.Errorf("%s may hold one genome or many, since %s: give --per-record to make each record a genome, "+
		"or --per-record=false to make the file one", src, doubt)
}

// A census sums up what the headers of one file say of its genomes.
type census struct {
	// isAssembly says that something else has taken the file for one organism's.
	isAssembly bool

	records, grouped, lineages, guests int
	hasSureGroup, hasBins              bool
	groups, labels                     twoNames
	// A plasmid or an organelle may bear another name than its host, so those count only in a file of nothing else.
	ofHosts, ofGuests organisms
}

// organisms are what some headers name.
type organisms struct {
	// genomes has the sources of the records that claim to be whole genomes, and species the organisms of all.
	genomes, species twoNames
	// sources has those of each molecule, and rivals the first two that differ for any one.
	sources map[string]*twoNames
	rivals  twoNames
	// hasParts says that some record is a contig, or one of several molecules.
	hasParts bool
}

// twoNames keeps the first two that differ. A name does not differ from its own first words.
type twoNames [2]string

func (n *twoNames) add(name string) {
	switch {
	case n[1] != "" || name == "" || strings.HasPrefix(n[0]+" ", name+" "):
	case n[0] == "" || strings.HasPrefix(name, n[0]+" "):
		n[0] = name
	default:
		n[1] = name
	}
}

func (n *twoNames) differ() bool { return n[1] != "" }

func (s *Set) newCensus(src source) *census {
	return &census{isAssembly: s.isPlaced(src) || AssemblyAccession(src.Name) != "" || s.seqMap.find(genomeKeys(src.Name)...) != nil}
}

var (
	// organismStart finds the first two words of an organism's name, with which a description of the INSDC starts.
	organismStart = regexp.MustCompile(`^\|?(?:[A-Z_a-z]+: )*(?:Candidatus )?\[?([A-Z][a-z]+)\]? ([a-z]+)\b`)
	// guestWords mark what an assembly has besides its chromosomes. The names of plasmids are such as pBR322.
	guestWords = regexp.MustCompile(`(?i:mitochondri|chloroplast|plastid|apicoplast|kinetoplast|plasmid)| p[A-Z]\w*,`)
)

func (c *census) add(s *Set, r record) {
	c.records++
	if group, isSure := s.groupOf(r); group != "" {
		c.grouped, c.hasSureGroup = c.grouped+1, c.hasSureGroup || isSure
		c.hasBins = c.hasBins || isSure && !strings.HasPrefix(r.id, group+"#")
		c.groups.add(group)
	}
	if c.isAssembly {
		return
	}
	if labels := s.seqMap.labelsOf(source{}, r); labels != nil {
		c.labels.add(fmt.Sprint(labels))
	}
	switch isolate := r.gisaidAccession(); {
	case isolate != "":
		c.ofHosts.genomes.add(isolate)
	case len(r.description) == 0 && !strings.Contains(r.id, ";"):
	case r.lineageText() != "":
		c.lineages++
	case guestWords.Match(r.description):
		c.guests++
		c.ofGuests.add(r)
	default:
		c.ofHosts.add(r)
	}
}

func (o *organisms) add(r record) {
	const shortestAccession = 5
	role := r.role()
	if role.Molecule == "chromosome" && strings.Contains(string(r.description), "complete genome") {
		o.genomes.add(role.Source)
	}
	o.hasParts = o.hasParts || role != index.Role{} && role.Molecule != "chromosome"
	// Other descriptions than the INSDC's may say anything.
	if accession, _ := accessionIn(r.id); len(accession) < shortestAccession {
		return
	}
	if found := organismStart.FindSubmatch(r.description); found != nil {
		o.species.add(fmt.Sprintf("%s %s", found[1], found[2]))
	}
	if role.Molecule == "" || role.Molecule == index.Contig || o.rivals.differ() {
		return
	}
	if o.sources == nil {
		o.sources = map[string]*twoNames{}
	}
	sources := cmp.Or(o.sources[role.Molecule], new(twoNames))
	sources.add(role.Source)
	o.sources[role.Molecule], o.rivals = sources, *sources
}

// division returns what the records so far say, or else why they leave doubt.
func (c *census) division() (_ Division, doubt string) {
	o := c.ofHosts
	if c.guests == c.records {
		// Each plasmid is whole, and the two organelles of one plant differ only in their names.
		o = organisms{species: c.ofGuests.species}
	}
	switch {
	case c.hasBins || c.hasSureGroup && c.grouped == c.records:
		return PerGroup, ""
	case c.hasSureGroup:
		return "", "only some of its records have names of the form SAMPLE#HAPLOTYPE#CONTIG"
	case c.lineages > 1 || o.genomes.differ() || o.species.differ() && !o.hasParts:
		return PerRecord, ""
	case c.labels.differ():
		return "", "a table gives its records different labels"
	}
	if c.grouped == c.records && c.groups.differ() && !c.isAssembly {
		o.rivals = c.groups
	}
	for _, names := range []twoNames{o.species, o.rivals} {
		if names.differ() {
			return "", fmt.Sprintf("its headers name both %s and %s", names[0], names[1])
		}
	}
	return PerFile, ""
}
