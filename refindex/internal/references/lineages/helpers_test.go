package lineages

import (
	"testing"

	"github.com/dawgma/dawgma/internal/index/taxonomy"
)

var (
	bacteria = taxonomy.Taxon{ID: 2, Name: "Bacteria", Rank: "domain"}
	coli     = taxonomy.Taxon{ID: 562, Name: "Escherichia coli", Rank: "species"}
)

func checkMakesATree(t testing.TB, lineage taxonomy.Lineage) {
	t.Helper()
	if _, _, err := taxonomy.New([]taxonomy.Lineage{lineage}); err != nil {
		t.Fatal(err)
	}
}
