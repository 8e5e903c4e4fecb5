package references

// This file decides which records of a FASTA file make a genome. A flag or a manifest may say so. Otherwise the headers
// of the records decide:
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

// givenDivision returns the division that the flags, a manifest or the kind of source prescribe, or "" if the file's
// records must decide.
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

// panSN finds the sample and the haplotype in a name of the form SAMPLE#HAPLOTYPE#CONTIG. The first pangenomes left out
// the haplotype for their reference genomes, as in chm13#chr1.
var panSN = regexp.MustCompile(`^([^#]+)(?:(#(?:(?:hap)?\d+|[mp]at[a-z]*))#|#)[^#]`)

// groupOf returns the bin, the haplotype or the path that a record belongs to, or "". isSure is false if the group is
// only the text before a '#' in the record's name, with no haplotype after it. Ordinary contigs have such names too,
// such as those that are named after a lane of the Sanger Institute.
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
	// isAssembly says that the file is known to be one organism's, since a manifest or a map places it or its name has
	// an assembly's accession. Only groups can then divide it.
	isAssembly bool

	// These count all records, those in a group, those with a lineage in their header, and the guests. A guest is a
	// plasmid or an organelle.
	records, grouped, lineages, guests int
	hasSureGroup, hasBins              bool
	groups, labels                     twoNames
	// ofGuests is what the guests' headers name, and ofHosts what the other headers do. A guest may be named after
	// another organism than its host, so ofGuests counts only in a file that has nothing but guests.
	ofHosts, ofGuests organisms
}

// organisms sums up which organisms some headers name. A "source" here is that of an index.Role: an organism with its
// strain.
type organisms struct {
	// genomes has the sources of the records that claim to be complete genomes, and species has the binomials of all
	// records.
	genomes, species twoNames
	// sources has the sources that are named for each molecule, such as "segment 4". If one molecule has two, rivals
	// has the first such pair.
	sources map[string]*twoNames
	rivals  twoNames
	// hasParts says that some record is a contig, or one of several molecules.
	hasParts bool
}

// twoNames keeps the first two different names that are added to it. A name and its own first words, such as "E. coli
// K-12" and "E. coli", count as the same.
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
	// organismStart finds the genus and the epithet at the start of a description from the INSDC, which is GenBank, ENA
	// and DDBJ.
	organismStart = regexp.MustCompile(`^\|?(?:[A-Z_a-z]+: )*(?:Candidatus )?\[?([A-Z][a-z]+)\]? ([a-z]+)\b`)
	// guestWords matches the description of a plasmid or an organelle. It also matches a plasmid's name alone, such as
	// pBR322.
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
	// Only a record with an accession has a description in the INSDC's form. Any other may say anything.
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

// division returns the division that the records so far call for. If they leave doubt, it returns "" and the reason, as
// a clause for doubtError.
func (c *census) division() (_ Division, doubt string) {
	o := c.ofHosts
	if c.guests == c.records {
		// Among guests, only different species show different genomes. Every plasmid calls itself complete, and so do
		// both organelles of one plant.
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
