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

// The K-mers, letters, nodes, symbols and peaks are measured.
func TestPrunedIsNearTheMeasuredPeaks(t *testing.T) {
	for name, build := range map[string]struct{ kmers, letters, nodes, symbols, peak float64 }{
		"five species":    {24.8e6, 1.07e6, 0.61e6, 138e6, 0.21e9},
		"87 species":      {282e6, 1.95e6, 0.88e6, 586e6, 1.02e9},
		"586 pneumococci": {8.2e6, 1.0e6, 5.2e6, 2422e6, 2.57e9},
	} {
		if share := float64(Pruned(int(build.kmers), int(build.letters), int(build.nodes), int(build.symbols))) / build.peak; share < 0.95 || share > 1.3 {
			t.Errorf("%s: the estimate is %.2f times the peak", name, share)
		}
	}
}
