package lineages

import (
	"strings"
	"testing"

	"github.com/dawgma/dawgma/internal/index/taxonomy"
)

var (
	bacteria = taxonomy.Taxon{ID: 2, Name: "Bacteria", Rank: "domain"}
	coli     = taxonomy.Taxon{ID: 562, Name: "Escherichia coli", Rank: "species"}
)

func mustNew(t testing.TB, lineages []taxonomy.Lineage) (*taxonomy.Tree, []int32) {
	t.Helper()
	tree, leaves, err := taxonomy.New(lineages)
	if err != nil {
		t.Fatal(err)
	}
	return tree, leaves
}

func wantError(t *testing.T, err error, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if err == nil || !strings.Contains(err.Error(), part) {
			t.Errorf("got error %v, want one with %q", err, part)
		}
	}
}
