package references

// This file says what the columns of a table mean, whether it is a manifest or a map.

import (
	"regexp"
	"slices"
	"strings"
	"unicode"

	"github.com/dawgma/dawgma/internal/index"
)

// These are the headings that a column may have, in the form that headerKey gives. Each list is in order of preference.
var (
	idColumns = []string{"accessionversion", "assemblyaccession", "accession", "accessionid", "featureid", "seqid", "sequenceid", "id", "ident", "usergenome"}
	// A heading in nameColumns marks the key of the rows only if it is the first column. "Taxon" is among them because
	// PopPUNK heads its column of genomes with it.
	nameColumns    = []string{"taxon", "name", "sample", "sampleid", "isolate", "strain", "genome", "file", "sequence", "seqname", "identifiers", "virusname"}
	contigColumns  = []string{"contig", "contigid", "contigname", "scaffold", "scaffoldid"}
	taxidColumns   = []string{"taxid", "taxonid", "taxonomyid", "ncbitaxid", "organismtaxonomicid"}
	lineageColumns = []string{"lineage", "taxon", "taxonomy", "gtdbtaxonomy", "classification"}
	binColumns     = []string{"bin", "binid", "binname"}
	// A heading in groupColumns marks the column of bins only if the rows are contigs.
	groupColumns = []string{"genome", "mag", "cluster", "clusterid", "clustername"}
	// A heading in bulkyColumns shows that a table is from NCBI, SILVA, QIIME or GTDB. The many further columns of
	// those tables are not stored as labels.
	bulkyColumns = []string{"accessionversion", "assemblyaccession", "primaryaccession", "featureid", "gtdbtaxonomy", "usergenome"}
	rankColumns  = []string{"domain", "superkingdom", "kingdom", "phylum", "class", "order", "family", "genus", "species", "subspecies", "strain"}
)

// These headers tell what the bin 0 of a table is. In MetaBAT's it holds the unbinned contigs, and in CONCOCT's it is a
// bin like any other.
const (
	metaBATHeader = "ContigName,ClusterId"
	concoctHeader = "contig_id,cluster_id"
)

// headerKey returns a heading in lower case, with only its letters and digits.
func headerKey(cell string) string {
	return strings.Map(func(r rune) rune {
		if !unicode.IsLetter(r) && !unicode.IsDigit(r) {
			return -1
		}
		return unicode.ToLower(r)
	}, cell)
}

// columns says which column of a table holds what. Each number is an index into headings, or -1 if the table lacks that
// column. alias is a second key beside id.
type columns struct {
	headings                       []string
	id, alias, taxid, lineage, bin int
	organism                       int
	ranks, labels                  []int // The ranks are in order from the top.
}

// columnsOf finds what each column of a header means, and reports whether the headings are known well enough to be a
// header at all. hasKey is true for a map, in which one column names the record or genome that a row is about. It is
// false for the further columns of a manifest.
func columnsOf(headings []string, hasKey bool) (c columns, isHeader bool) {
	keys, isTaken := make([]string, len(headings)), make([]bool, len(headings))
	for i, heading := range headings {
		keys[i] = headerKey(heading)
	}
	take := func(names ...string) int {
		for _, name := range names {
			if i := slices.Index(keys, name); i >= 0 && !isTaken[i] {
				isTaken[i] = true
				return i
			}
		}
		return -1
	}
	c = columns{headings: headings, id: -1, alias: -1, taxid: -1, lineage: -1, bin: -1, organism: -1}
	// R, pandas and Nextclade put a column that numbers the rows first.
	if first := slices.IndexFunc(keys, func(key string) bool { return key != "" && key != "index" }); hasKey && first >= 0 {
		if c.id = take(idColumns...); c.id < 0 && slices.Contains(slices.Concat(binColumns, groupColumns), keys[first]) {
			c.id = take(contigColumns...)
		}
		switch {
		case c.id >= 0 && keys[c.id] == "accessionversion":
			c.alias = take("accession")
		case !slices.Contains(slices.Concat(nameColumns, contigColumns), keys[first]):
		case c.id < 0:
			c.id = take(keys[first])
		case !slices.Contains(contigColumns, keys[c.id]):
			c.alias = first // The references may go by either.
		}
		if c.bin = take(binColumns...); c.bin < 0 && c.id >= 0 && slices.Contains(contigColumns, keys[c.id]) {
			c.bin = take(groupColumns...)
		}
	}
	// The reader of a manifest has already taken its columns of taxids and lineages.
	if hasKey {
		c.taxid, c.lineage, c.organism = take(taxidColumns...), take(lineageColumns...), take("organismname")
	}
	// Columns named after ranks give a lineage only if there are three or more, or if one is genus or species. A lone
	// column such as class or strain is a label.
	ranks := slices.DeleteFunc(slices.Clone(rankColumns), func(rank string) bool { return !slices.Contains(keys, rank) })
	if c.lineage < 0 && (len(ranks) >= 3 || slices.Contains(ranks, "genus") || slices.Contains(ranks, "species")) {
		for _, rank := range ranks {
			if at := take(rank); at >= 0 {
				c.ranks = append(c.ranks, at)
			}
		}
	}
	isHeader = c.id >= 0 || c.describes()
	switch {
	case c.id >= 0 || !hasKey:
	case c.taxid == 0 && c.ranks != nil: // Emu's records are named after their taxids.
		c.id = 0
	default:
		c.id = max(slices.Index(isTaken, false), 0)
		isTaken[c.id] = true
	}
	isBulky := hasKey && c.describes() && (c.id == c.taxid || slices.ContainsFunc(keys, func(key string) bool { return slices.Contains(bulkyColumns, key) }))
	for i := range keys {
		if !isTaken[i] && headings[i] != "" && !isBulky {
			c.labels = append(c.labels, i)
		}
	}
	return c, isHeader
}

// lineageStart finds the prefix of a rank, as in "d__" or SILVA's "D_0__", or a domain with more to follow.
var lineageStart = regexp.MustCompile(`^(?:(?:[a-zA-Z]+|D_\d+)__|(?:Archaea|Bacteria|Eukaryota|Viruses);)`)

// seeing returns the columns as corrected by the table's first row. If that has one cell more than the header, its
// first cell is the id, since R writes no heading above the names of rows. If the table has only labels and one of them
// looks like a lineage, that is the column of lineages, whatever its heading.
func (c columns) seeing(cells []string) columns {
	if len(cells) == len(c.headings)+1 && cells[len(c.headings)] != "" && slices.Contains(c.ranks, 0) {
		c, _ = columnsOf(append([]string{"id"}, c.headings...), true)
	}
	if at := slices.IndexFunc(c.labels, func(at int) bool { return lineageStart.MatchString(cellAt(cells, at)) }); at >= 0 && !c.describes() {
		c.lineage = c.labels[at]
		c.labels = slices.Delete(c.labels, at, at+1)
	}
	return c
}

// hasHeadings reports whether the columns of the id and of the bin have the two headings given, in any case.
func (c *columns) hasHeadings(idAndBin string) bool {
	return strings.EqualFold(cellAt(c.headings, c.id)+","+cellAt(c.headings, c.bin), idAndBin)
}

// describes reports whether the table gives more than labels.
func (c *columns) describes() bool { return max(c.taxid, c.lineage, c.bin) >= 0 || c.ranks != nil }

func cellAt(cells []string, i int) string {
	if i < 0 || i >= len(cells) || cells[i] == "NA" {
		return ""
	}
	return cells[i]
}

// lineageIn returns a row's lineage as text, from its one column or from those of its ranks.
func (c *columns) lineageIn(cells []string) string {
	var steps []string
	for _, at := range c.ranks {
		if name := strings.ReplaceAll(cellAt(cells, at), ";", ","); strings.Contains(name, "__") {
			steps = append(steps, name)
		} else if name != "" {
			steps = append(steps, headerKey(c.headings[at])+"__"+name)
		}
	}
	return cellAt(cells, c.lineage) + strings.Join(steps, ";")
}

// labelsIn returns a row's labels. Of two columns with one heading, the first counts.
func (c *columns) labelsIn(cells []string) (labels index.Labels) {
	for _, at := range c.labels {
		labels = withLabels(labels, index.Label{Name: strings.ToValidUTF8(c.headings[at], "\uFFFD"), Value: strings.ToValidUTF8(cellAt(cells, at), "\uFFFD")})
	}
	return labels
}

// withLabels returns labels with each of more added that has a value and a name not yet in the list. It never writes to
// the memory of the given list.
func withLabels(labels index.Labels, more ...index.Label) index.Labels {
	for _, label := range more {
		if label.Value != "" && labels.Of(label.Name) == "" {
			labels = append(slices.Clip(labels), label)
		}
	}
	return labels
}
