package taxonomy

import (
	"slices"
	"testing"
)

func TestParseLineage(t *testing.T) {
	domain := Taxon{0, "Bacteria", "domain"}
	for text, want := range map[string]Lineage{
		"d__Bacteria;p__UBA1;c__UBA1;s__Bacillus_A cereus": {domain, {0, "UBA1", "phylum"}, {0, "UBA1", "class"}, {0, "Bacillus_A cereus", "species"}},
		" d__Bacteria; p__; g__Vibrio ; s__;":              {domain, {0, "Vibrio", "genus"}},
		"Root;Bacteria;odd__name":                          {{0, "Bacteria", noRank}, {0, "odd__name", noRank}},
		"d__;p__":                                          nil,
		"":                                                 nil,
	} {
		if got, err := ParseLineage(text); err != nil || !slices.Equal(got, want) {
			t.Errorf("ParseLineage(%q) = %v, %v, want %v", text, got, err, want)
		}
	}
	for text, want := range map[string]string{"a\tb": "tab", "s__Isoetes \xeb": "UTF-8", "k__Bacteria|p__Bacillota": "semicolons", "d__A, p__B": "semicolons", "domain__A|phylum__B": "semicolons"} {
		_, err := ParseLineage(text)
		wantError(t, err, want)
	}
}

func FuzzParseLineage(f *testing.F) {
	f.Add("root;d__Bacteria; p__;Vibrio")
	f.Fuzz(func(t *testing.T, text string) {
		if lineage, err := ParseLineage(text); err == nil {
			mustNew(t, []Lineage{lineage})
		}
	})
}
