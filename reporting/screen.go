package reporting

import (
	"cmp"

	"github.com/dawgma/dawgma/internal/fileio/cell"
	"github.com/dawgma/dawgma/refindex"
)

// ScreenHeader has the first columns of a ScreenTable. A column for each label follows them.
const ScreenHeader = "query\tgenome\tshare"

// A ScreenTable formats the rows of dawgma screen. It is safe for concurrent use.
type ScreenTable struct {
	// Header is its first line.
	Header        string
	names, labels []string // These are the cells of each genome before its share, and after.
}

// NewScreenTable returns a ScreenTable for the genomes of a catalog.
func NewScreenTable(catalog *refindex.Catalog) *ScreenTable {
	labels := catalog.LabelNames()
	t := &ScreenTable{Header: cell.WithLabels(ScreenHeader, labels, "")}
	for _, genome := range catalog.Genomes {
		cells := ""
		for _, label := range labels {
			cells += "\t" + cell.Text(cmp.Or(genome.Labels.Of(label), "NA"))
		}
		t.names, t.labels = append(t.names, "\t"+cell.Text(genome.Name)+"\t"), append(t.labels, cells+"\n")
	}
	return t
}

// AppendRow appends the row of a query and a genome. all is the number of the query's K-mers, and held is how many of
// them the genome has.
func (t *ScreenTable) AppendRow(dst, query []byte, genome uint32, held, all int) []byte {
	return append(appendRatio(append(cell.AppendText(dst, query), t.names[genome]...), held, all, 4), t.labels[genome]...)
}
