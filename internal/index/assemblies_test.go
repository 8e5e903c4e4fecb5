package index

import (
	"slices"
	"testing"
)

func TestAssemblies(t *testing.T) {
	record := func(taxon int32, source, molecule string) Genome {
		return Genome{Taxon: taxon, Role: Role{source, molecule}}
	}
	unstrained := func(molecules ...string) (genomes []Genome) {
		for _, molecule := range molecules {
			genomes = append(genomes, record(1, "", molecule))
		}
		return genomes
	}
	for name, c := range map[string]struct {
		genomes []Genome
		want    []int32
	}{
		"no roles":           {unstrained("", "", "chromosome"), []int32{0, 1, 2}},
		"a plasmid first":    {unstrained("plasmid p1", "", "chromosome", "plasmid p2"), []int32{0, 1, 0, 0}},
		"unnamed plasmids":   {unstrained("chromosome", Plasmid, Plasmid), []int32{0, 0, 0}},
		"plasmids alone":     {unstrained("plasmid p1", "plasmid p2"), []int32{0, 1}},
		"two whole genomes":  {unstrained("chromosome", "chromosome", "plasmid p1"), []int32{0, 1, 1}},
		"a repeated segment": {unstrained("segment 1", "segment 2", "segment 1", "segment 2"), []int32{0, 0, 1, 1}},
		"two taxa":           {[]Genome{record(1, "", "segment 1"), record(2, "", "segment 2")}, []int32{0, 1}},
		"two projects":       {[]Genome{record(1, "A", Contig), record(1, "B", Contig), record(1, "A", Contig)}, []int32{0, 1, 0}},
	} {
		got, count := (&Catalog{Genomes: c.genomes}).Assemblies()
		if !slices.Equal(got, c.want) || count != int(slices.Max(c.want))+1 {
			t.Errorf("%s: got %v and a count of %d, want %v", name, got, count, c.want)
		}
	}
}
