package taxonomy

import (
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"github.com/dawgma/dawgma/internal/testkit/errtest"
)

var (
	cellular   = Taxon{131567, "cellular organisms", "cellular root"}
	bacteria   = Taxon{2, "Bacteria", "domain"}
	coli       = Taxon{562, "Escherichia coli", "species"}
	someLeaves = []Lineage{
		{cellular, bacteria, coli, {83333, "K-12", "strain"}, {0, "MG1655", NoRank}},
		{cellular, bacteria, coli, {0, "1084", NoRank}},
		{cellular, {2157, "Archaea", "superkingdom"}, {0, "twin", "genus"}},
		{{10239, "Viruses", "acellular root"}, {2559587, "Riboviria", "realm"}, {0, "twin", "genus"}},
		nil,
	}
)

func mustNew(t testing.TB, lineages []Lineage) (*Tree, []int32) {
	t.Helper()
	tree, leaves, err := New(lineages)
	if err != nil {
		t.Fatal(err)
	}
	return tree, leaves
}

func randomLineages(rng *rand.Rand) []Lineage {
	lineages := make([]Lineage, 1+rng.IntN(12))
	for i := range lineages {
		path := uint32(1)
		for range rng.IntN(5) {
			choice := rng.Uint32N(4)
			path = path*4 + choice
			lineages[i] = append(lineages[i], Taxon{ID: path * (choice % 2), Name: string(rune('a' + choice))})
		}
	}
	return lineages
}

func TestMergedShardsEqualTheWholeTree(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for range 300 {
		lineages := randomLineages(rng)
		whole, _ := mustNew(t, lineages)
		rng.Shuffle(len(lineages), reflect.Swapper(lineages))
		var merged []Lineage
		for shard := range slices.Chunk(lineages, 1+rng.IntN(4)) {
			tree, leaves := mustNew(t, shard)
			for _, leaf := range leaves {
				merged = append(merged, tree.Lineage(leaf))
			}
		}
		if !reflect.DeepEqual(merged, lineages) {
			t.Fatalf("lineages %v came back as %v", lineages, merged)
		}
		if tree, _ := mustNew(t, merged); !slices.Equal(tree.Nodes, whole.Nodes) {
			t.Fatalf("merged tree %v, want %v", tree.Nodes, whole.Nodes)
		}
	}
}

func TestLCAIsTheCommonPrefix(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	for range 30 {
		tree, _ := mustNew(t, randomLineages(rng))
		for a := range int32(len(tree.Nodes)) {
			for b := range int32(len(tree.Nodes)) {
				want, other := tree.Lineage(a), tree.Lineage(b)
				for len(want) > len(other) || !slices.Equal(want, other[:len(want)]) {
					want = want[:len(want)-1]
				}
				if got := tree.Lineage(tree.LCA(a, b)); !slices.Equal(got, want) {
					t.Fatalf("LCA(%d, %d) = %v, want %v", a, b, got, want)
				}
			}
		}
	}
}

func TestNewRefuses(t *testing.T) {
	for _, test := range []struct {
		lineages []Lineage
		want     string
	}{
		{[]Lineage{{bacteria, coli}, {coli}}, "taxid 562 is both"},
		{[]Lineage{{coli}, {{562, "E. coli", "species"}}}, "taxid 562 is both"},
		{[]Lineage{{coli}, {{562, coli.Name, "strain"}}}, "taxid 562 is both"},
		{[]Lineage{{coli, coli}}, "taxid 562 is both"},
		{[]Lineage{{{1, "root", NoRank}}}, "taxid 1 is both"},
		{[]Lineage{{{Name: "a\tb"}}}, "control character"},
		{[]Lineage{{{ID: 5}}}, "empty name"},
	} {
		_, _, err := New(test.lineages)
		errtest.Want(t, err, test.want)
	}
}

func TestFind(t *testing.T) {
	tree, _ := mustNew(t, someLeaves)
	for query, want := range map[string]string{
		"562": coli.Name, "  escherichia COLI  ": coli.Name, "1": "root", "1084": "1084",
	} {
		if node, err := tree.Find(query); err != nil || tree.Nodes[node].Name != want {
			t.Errorf("Find(%q) = %v, %v, want %s", query, tree.Nodes[node], err, want)
		}
	}
	for query, want := range map[string]string{"twin": "in Archaea", "9606": "no taxon", "0": "no taxon", "": "no taxon"} {
		_, err := tree.Find(query)
		errtest.Want(t, err, want)
	}
}

func TestRankCodes(t *testing.T) {
	tree, _ := mustNew(t, someLeaves)
	want := map[string]string{
		"root": "R", "cellular organisms": "R1", "Bacteria": "D", "Archaea": "D", "Viruses": "D", "Riboviria": "D1",
		"twin": "G", coli.Name: "S", "K-12": "S1", "1084": "S1", "MG1655": "S2",
	}
	for i, code := range tree.RankCodes() {
		if name := tree.Nodes[i].Name; code != want[name] {
			t.Errorf("%s has code %s, want %s", name, code, want[name])
		}
	}
}
