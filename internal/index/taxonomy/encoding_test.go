package taxonomy

import (
	"slices"
	"testing"

	"github.com/dawgma/dawgma/internal/testkit/errtest"
)

func mustEncode(t testing.TB, tree *Tree) []byte {
	t.Helper()
	encoded, err := tree.AppendBinary(nil)
	if err != nil {
		t.Fatal(err)
	}
	return encoded
}

func TestDecode(t *testing.T) {
	tree, _ := mustNew(t, someLeaves)
	encoded := mustEncode(t, tree)
	if got, err := Decode(encoded); err != nil || got.SetLocalIDs(tree.LocalIDs()) != nil || !slices.Equal(got.Nodes, tree.Nodes) {
		t.Errorf("Decode = %v, %v, want %v", got, err, tree)
	}
	for cut := range encoded {
		_, err := Decode(encoded[:cut])
		errtest.Want(t, err, "ends early")
	}
	_, err := Decode(append(encoded, 0))
	errtest.Want(t, err, "follow its end")
}

func FuzzDecode(f *testing.F) {
	tree, _ := mustNew(f, someLeaves)
	f.Add(mustEncode(f, tree))
	f.Fuzz(func(t *testing.T, data []byte) {
		tree, err := Decode(data)
		if err != nil {
			return
		}
		var lineages []Lineage
		for node := range tree.RankCodes() {
			lineages = append(lineages, tree.Lineage(int32(node)))
		}
		if rebuilt, _ := mustNew(t, lineages); rebuilt.KeepIDs(tree) != nil || !slices.Equal(rebuilt.Nodes, tree.Nodes) {
			t.Errorf("decoded %v, but New makes %v", tree.Nodes, rebuilt.Nodes)
		}
	})
}
