package references

// This file says what the columns of a table mean, whether it is a manifest or a map.

import (
	"regexp"
	"slices"
	"strings"
	"unicode"

	"github.com/dawgma/dawgma/internal/index"
)

// These are the headings of columns, in the form that headerKey gives, and each list in order of preference.
var (
	idColumns = []string{"accessionversion", "assemblyaccession", "accession", "accessionid", "featureid", "seqid", "sequenceid", "id", "ident", "usergenome"}
	// nameColumns are keys only where they come first. PopPUNK heads its genomes with "Taxon".
	nameColumns    = []string{"taxon", "name", "sample", "sampleid", "isolate", "strain", "genome", "file", "sequence", "seqname", "identifiers", "virusname"}
	contigColumns  = []string{"contig", "contigid", "contigname", "scaffold", "scaffoldid"}
	taxidColumns   = []string{"taxid", "taxonid", "taxonomyid", "ncbitaxid", "organismtaxonomicid"}
	lineageColumns = []string{"lineage", "taxon", "taxonomy", "gtdbtaxonomy", "classification"}
	binColumns     = []string{"bin", "binid", "binname"}
	// groupColumns are bins in a table of contigs.
	groupColumns = []string{"genome", "mag", "cluster", "clusterid", "clustername"}
	// bulkyColumns mark the tables of NCBI, SILVA, QIIME and GTDB, whose many further columns are no labels.
	bulkyColumns = []string{"accessionversion", "assemblyaccession", "primaryaccession", "featureid", "gtdbtaxonomy", "usergenome"}
	rankColumns  = []string{"domain", "superkingdom", "kingdom", "phylum", "class", "order", "family", "genus", "species", "subspecies", "strain"}
)

// These headers tell what the bin 0 of a table is. In MetaBAT's it holds the unbinned contigs, and in CONCOCT's it is a
// bin like any other.
const (
	metaBATHeader = "ContigName,ClusterId"
	concoctHeader = "contig_id,cluster_id"
)

func headerKey(cell string) string {
	return strings.Map(func(r rune) rune {
		if !unicode.IsLetter(r) && !unicode.IsDigit(r) {
			return -1
		}
		return unicode.ToLower(r)
	}, cell)
}

// columns has the places of those of a table, or -1 for one that it lacks.
type columns struct {
	headings                       []string
	id, alias, taxid, lineage, bin int
	organism                       int
	ranks, labels                  []int // The ranks are in order from the top.
}

// columnsOf reads a header. With hasKey, one of its columns names what a row is about. It reports whether they mean anything.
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
	// A manifest has read its own columns of taxids and lineages.
	if hasKey {
		c.taxid, c.lineage, c.organism = take(taxidColumns...), take(lineageColumns...), take("organismname")
	}
	// A column such as class or strain, with few others of its kind, is a label.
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

// seeing returns the columns as the first row shows them. R gives the names of rows no heading, and a
// lineage is known whatever its own is.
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

// withLabels adds those that have a value and a new name. It leaves the given list as it is.
func withLabels(labels index.Labels, more ...index.Label) index.Labels {
	for _, label := range more {
		if label.Value != "" && labels.Of(label.Name) == "" {
			labels = append(slices.Clip(labels), label)
		}
	}
	return labels
}
