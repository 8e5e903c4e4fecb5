package taxonomy

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/dawgma/dawgma/internal/testkit/errtest"
)

func named(names ...string) (lineage Lineage) {
	for _, name := range names {
		lineage = append(lineage, Taxon{Name: name})
	}
	return lineage
}

func idsOf(t *testing.T, lineages ...Lineage) (ids []uint32) {
	tree, leaves := mustNew(t, lineages)
	for _, leaf := range leaves {
		ids = append(ids, tree.Nodes[leaf].ID)
	}
	return ids
}

// Users' reports hold these numbers, so no release may change them.
func TestLocalIDsAreFixed(t *testing.T) {
	if got := idsOf(t, named("a"), named("b"), Lineage{coli, {Name: "a"}}); !slices.Equal(got, []uint32{1352974332, 699899788, 1066875275}) {
		t.Errorf("got %v", got)
	}
}

func TestALocalIDFollowsFromItsLineageAlone(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	var lineages []Lineage
	for range 300 {
		lineages = append(lineages, named(fmt.Sprint(rng.IntN(3)), fmt.Sprint(rng.IntN(9)), fmt.Sprint(rng.IntN(9)))[:1+rng.IntN(3)])
	}
	for i, id := range idsOf(t, lineages...) {
		if alone := idsOf(t, lineages[i])[0]; alone != id || id <= 100_000_000 || id > math.MaxInt32 {
			t.Errorf("%v has %d, and %d alone", lineages[i], id, alone)
		}
	}
}

func TestOfTwoLineagesWithOneHashTheLaterMoves(t *testing.T) {
	// Ranks are not hashed, so these collide.
	earlier, later := Lineage{{Name: "a", Rank: "class"}}, Lineage{{Name: "a", Rank: "order"}}
	id := idsOf(t, later)[0]
	if got := idsOf(t, later, earlier); !slices.Equal(got, []uint32{id + 1, id}) {
		t.Errorf("got %v, want %d for the earlier", got, id)
	}
	if got := idsOf(t, later, earlier, Lineage{{ID: id, Name: "given"}}); !slices.Equal(got, []uint32{id + 2, id + 1, id}) {
		t.Errorf("beside the given taxid %d, got %v", id, got)
	}
}

func TestKeepIDs(t *testing.T) {
	old, _ := mustNew(t, []Lineage{named("g", "x"), named("g", "y")})
	if err := old.SetLocalIDs(old.CountedIDs()); err != nil {
		t.Fatal(err)
	}
	tree, leaves := mustNew(t, []Lineage{named("g", "y"), named("g", "a"), named("h", "y")})
	err := tree.KeepIDs(old)
	for i, want := range []uint32{4, idsOf(t, named("g", "a"))[0], idsOf(t, named("h", "y"))[0]} {
		if got := tree.Nodes[leaves[i]].ID; err != nil || got != want {
			t.Errorf("lineage %d has %d and %v, want %d", i, got, err, want)
		}
	}
	clashing, _ := mustNew(t, []Lineage{named("g"), {{ID: 2, Name: "Bacteria"}}})
	errtest.Want(t, clashing.KeepIDs(old), "taxid 2 would be both")
}

func TestGraft(t *testing.T) {
	given := func(id uint32, names ...string) Lineage {
		lineage := named(names...)
		lineage[len(lineage)-1].ID = id
		return lineage
	}
	tree, _ := mustNew(t, []Lineage{given(562, "g", "x"), named("g", "y")})
	for _, test := range [][2]Lineage{
		{named("g", "x", "strain"), append(given(562, "g", "x"), Taxon{Name: "strain"})},
		{given(562, "g", "x"), given(562, "g", "x")},
		{given(7, "g", "x"), append(given(562, "g", "x"), Unnamed(7))},
		{given(7, "g", "y"), append(named("g", "y"), Unnamed(7))},
		{given(7, "g", "z"), given(7, "g", "z")},
	} {
		if got, err := tree.Grafter()(test[0]); err != nil || !slices.Equal(got, test[1]) {
			t.Errorf("%v gives %v, want %v", test[0], got, test[1])
		}
	}
}
