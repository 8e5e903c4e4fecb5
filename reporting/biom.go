package reporting

import (
	"encoding/json"
	"fmt"
	"io"
	"time"
)

// A biomTable is a sparse table of version 1.0 of the BIOM format.
type biomTable struct {
	ID          *string     `json:"id"`
	Format      string      `json:"format"`
	FormatURL   string      `json:"format_url"`
	Type        string      `json:"type"`
	GeneratedBy string      `json:"generated_by"`
	Date        string      `json:"date"`
	MatrixType  string      `json:"matrix_type"`
	ElementType string      `json:"matrix_element_type"`
	Shape       [2]int      `json:"shape"`
	Rows        []biomEntry `json:"rows"`
	Columns     []biomEntry `json:"columns"`
	Data        [][3]int    `json:"data"` // Each is a row, a column and its count.
}

type biomEntry struct {
	ID       string              `json:"id"`
	Metadata map[string][]string `json:"metadata"`
}

// WriteBIOM writes the table as BIOM's JSON, with the seven usual ranks of each taxon. Readers
// add up the rows, so each classified read is in one: that of its call, or of its species if
// the call is lower.
func (t *ReportTable) WriteBIOM(w io.Writer) error {
	table := biomTable{
		Format: "Biological Observation Matrix 1.0.0", FormatURL: "http://biom-format.org", Type: "Taxon table",
		GeneratedBy: "dawgma", Date: time.Now().UTC().Format("2006-01-02T15:04:05"), MatrixType: "sparse", ElementType: "int",
		Rows: []biomEntry{}, Columns: []biomEntry{}, Data: [][3]int{},
	}
	for _, name := range t.names {
		table.Columns = append(table.Columns, biomEntry{ID: name})
	}
	table.addChildren(&t.top, [len(rankPrefixes)]string{})
	table.Shape = [2]int{len(table.Rows), len(table.Columns)}
	return json.NewEncoder(w).Encode(table)
}

func (t *biomTable) addChildren(parent *reportClade, above [len(rankPrefixes)]string) {
	for _, clade := range parent.inOrder() {
		lineage := above
		if rank := rankOfLineage(clade.Code, lineage[0] != ""); rank >= 0 {
			lineage[rank] = clade.Name
		}
		t.addRow(clade.Taxid, lineage, clade.own)
		t.addChildren(clade, lineage)
	}
}

// addRow adds the row of a taxon, unless it has no reads in any sample.
func (t *biomTable) addRow(taxid int, lineage [len(rankPrefixes)]string, reads map[int]int) {
	cells := len(t.Data)
	for column := range t.Columns {
		if reads[column] > 0 {
			t.Data = append(t.Data, [3]int{len(t.Rows), column, reads[column]})
		}
	}
	if len(t.Data) == cells {
		return
	}
	for rank, prefix := range rankPrefixes {
		lineage[rank] = string(prefix) + "__" + lineage[rank]
	}
	t.Rows = append(t.Rows, biomEntry{fmt.Sprint(taxid), map[string][]string{"taxonomy": lineage[:]}})
}
