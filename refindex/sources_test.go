package refindex_test

import (
	"errors"
	"os"
	"testing"

	"github.com/dawgma/dawgma/refindex"
)

func TestBuildFiles(t *testing.T) {
	t.Chdir(t.TempDir())
	for name, text := range map[string]string{"a.fa": ">chr\nGATTACA\n", "refs.tsv": "path\tlineage\na.fa\ts__One\n"} {
		if err := os.WriteFile(name, []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	sources := refindex.Sources{Manifests: []string{"refs.tsv"}}
	index, err := refindex.BuildFiles(sources, refindex.BuildOptions{})
	if err != nil {
		t.Fatal(err)
	}
	if taxon := index.Catalog().Tree.Nodes[index.Catalog().Genomes[0].Taxon]; taxon.Name != "One" || index.Count([]byte("TTAC")) != 1 {
		t.Errorf("the taxon is %v", taxon)
	}
	sources.MaxMemory = 1 << 20
	if _, err := refindex.BuildFiles(sources, refindex.BuildOptions{}); !errors.Is(err, refindex.ErrMemory) {
		t.Errorf("with 1 MiB: %v", err)
	}
}
