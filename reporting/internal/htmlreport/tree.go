package htmlreport

import (
	"cmp"
	"slices"

	"github.com/dawgma/dawgma/reporting/internal/krakenreport"
	"github.com/dawgma/dawgma/reporting/internal/look"
	"github.com/dawgma/dawgma/reporting/internal/tsv"
)

const (
	// maxClades bounds the tree, and with it the page.
	maxClades = 20_000
	// maxDepth keeps the nested tree within what browsers will parse.
	maxDepth = 200
)

// A tree holds the largest clades of a Kraken report, in preorder. No clade is
// larger than its parent, so each has its ancestors among them.
type tree struct {
	rows  []krakenreport.Row
	total int // This counts those left out too.
	floor int // Below the root, clades of fewer reads are left out.
}

func (in *input) readKrakenReport(s *tsv.Scanner) error {
	in.tree = &tree{}
	in.composition = &composition{}
	sums, err := krakenreport.Read(s, func(row krakenreport.Row) error {
		if row.Code == "S" {
			in.composition.species.add(organism{Name: row.Name, Reads: float64(row.Clade)})
		}
		in.composition.others.add(organism{Name: row.Name, Reads: float64(row.Direct)})
		in.tree.add(row)
		return nil
	})
	in.tree.prune()
	in.counts = newCounts(sums.Classified, sums.Unclassified)
	return err
}

func (t *tree) add(row krakenreport.Row) {
	t.total++
	if row.Clade >= t.floor && row.Depth <= maxDepth {
		t.rows = append(t.rows, row)
	}
	if len(t.rows) > 2*maxClades {
		t.prune()
	}
}

func (t *tree) prune() {
	if len(t.rows) <= maxClades {
		return
	}
	bySize := slices.SortedFunc(slices.Values(t.rows), func(a, b krakenreport.Row) int { return cmp.Compare(b.Clade, a.Clade) })
	t.floor = bySize[maxClades].Clade + 1
	t.rows = slices.DeleteFunc(t.rows, func(row krakenreport.Row) bool { return row.Clade < t.floor && row.Depth > 0 })
}

// A clade is a row of the tree as the template takes it.
type clade struct {
	krakenreport.Row
	Share    float64
	Children []*clade
}

// root builds the tree from the rows. Unless withSpecies is set, it leaves out the species and all below them. The page
// then shows species from another source, and must not give two different counts for one.
func (t *tree) root(withSpecies bool) *clade {
	var path []*clade
	for _, row := range t.rows {
		c := &clade{Row: row, Share: look.Ratio(row.Clade, t.rows[0].Clade)}
		path = append(path[:row.Depth], c)
		if row.Depth > 0 && (withSpecies || row.Code != "S") {
			parent := path[row.Depth-1]
			parent.Children = append(parent.Children, c)
		}
	}
	return path[0]
}
