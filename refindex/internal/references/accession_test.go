package references

import (
	"slices"
	"testing"
)

func TestAVersionedAccessionIsABetterKeyThanABareOne(t *testing.T) {
	want := []string{"ref|NC_1.2| x y", "ref|NC_1.2|#2", "ref|NC_1.2|", "NC_1.2", "NC_1"}
	if got := recordKeys(record{id: "ref|NC_1.2|#2", description: []byte("x  y")}); !slices.Equal(got, want) {
		t.Errorf("the keys are %q, want %q", got, want)
	}
}
