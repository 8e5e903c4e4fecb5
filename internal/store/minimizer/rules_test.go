package minimizer

import "testing"

// An index file holds its scheme, and opens only while that is valid.
func TestTIsShortenedByWindowsDownTo6(t *testing.T) {
	for _, want := range []Scheme{{K: 21, M: 14, T: 6}, {K: 23, M: 16, T: 8}, {K: 19, M: 12, T: 12}, {K: 31, M: 23, T: 14}, {K: 31, M: 28, T: 8}} {
		if got := NewScheme(want.K, want.M); got != want || !want.IsValid() {
			t.Errorf("got %+v, want %+v", got, want)
		}
	}
}
