package budget

import "testing"

// Nodes, symbols and peaks are measured. The numbers of long nodes are estimates.
func TestBuildIsNearTheMeasuredPeaks(t *testing.T) {
	for name, build := range map[string]struct{ nodes, long, symbols, peak float64 }{
		"five species":         {26.3e6, 0.5e6, 138e6, 2.52e9},
		"50 clonal genomes":    {3.1e6, 0.1e6, 281e6, 0.56e9},
		"500 clonal genomes":   {7.3e6, 3.8e6, 2809e6, 2.38e9},
		"2,000 clonal genomes": {50.4e6, 46e6, 11238e6, 18.8e9},
	} {
		if share := float64(Build(int(build.nodes), int(build.long), int(build.symbols))) / build.peak; share < 0.95 || share > 1.3 {
			t.Errorf("%s: the estimate is %.2f times the peak", name, share)
		}
	}
}
