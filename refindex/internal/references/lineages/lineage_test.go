package lineages

import (
	"slices"
	"testing"

	"github.com/dawgma/dawgma/internal/index/taxonomy"
	"github.com/dawgma/dawgma/internal/testkit/errtest"
)

func TestParse(t *testing.T) {
	domain := taxonomy.Taxon{ID: 0, Name: "Bacteria", Rank: "domain"}
	for text, want := range map[string]taxonomy.Lineage{
		"d__Bacteria;p__UBA1;c__UBA1;s__Bacillus_A cereus": {domain, {ID: 0, Name: "UBA1", Rank: "phylum"}, {ID: 0, Name: "UBA1", Rank: "class"}, {ID: 0, Name: "Bacillus_A cereus", Rank: "species"}},
		" d__Bacteria; p__; g__Vibrio ; s__;":              {domain, {ID: 0, Name: "Vibrio", Rank: "genus"}},
		"Root;Bacteria;odd__name":                          {{ID: 0, Name: "Bacteria", Rank: taxonomy.NoRank}, {ID: 0, Name: "odd__name", Rank: taxonomy.NoRank}},
		"d__;p__":                                          nil,
		"":                                                 nil,
	} {
		if got, err := Parse(text); err != nil || !slices.Equal(got, want) {
			t.Errorf("Parse(%q) = %v, %v, want %v", text, got, err, want)
		}
	}
	for text, want := range map[string]string{"a\tb": "tab", "s__Isoetes \xeb": "UTF-8", "k__Bacteria|p__Bacillota": "semicolons", "d__A, p__B": "semicolons", "domain__A|phylum__B": "semicolons"} {
		_, err := Parse(text)
		errtest.Want(t, err, want)
	}
}

func FuzzParse(f *testing.F) {
	f.Add("root;d__Bacteria; p__;Vibrio")
	f.Fuzz(func(t *testing.T, text string) {
		if lineage, err := Parse(text); err == nil {
			checkMakesATree(t, lineage)
		}
	})
}
