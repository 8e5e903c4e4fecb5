package references

import (
	"slices"
	"testing"
)

func TestAVersionedAccessionIsABetterKeyThanABareOne(t *testing.T) {
	want := []string{"ref|NC_1.2|#2", "ref|NC_1.2|", "NC_1.2", "NC_1"}
	if got := recordKeys("ref|NC_1.2|#2"); !slices.Equal(got, want) {
		t.Errorf("the keys are %q, want %q", got, want)
	}
}
