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

// The K-mers, letters, nodes, symbols, runs and peaks are measured.
func TestPrunedIsNearTheMeasuredPeaks(t *testing.T) {
	for name, build := range map[string]struct{ kmers, letters, nodes, symbols, runs, genomes, peak float64 }{
		"five species":         {24.8e6, 1.07e6, 0.61e6, 138e6, 174, 21, 0.21e9},
		"87 species":           {282e6, 1.95e6, 0.88e6, 586e6, 0, 87, 1.02e9},
		"586 pneumococci":      {8.2e6, 1.06e6, 2.67e6, 110e6, 486e3, 586, 0.62e9},
		"2,000 clonal genomes": {6.1e6, 0.82e6, 2.12e6, 69e6, 316e3, 2000, 0.40e9},
		"100,000 viruses":      {0.58e6, 0.15e6, 0.28e6, 5.5e6, 208e3, 100e3, 0.62e9},
	} {
		estimate := Pruned(int(build.kmers), int(build.letters), int(build.nodes), int(build.symbols)) + Runs(int(build.runs), int(build.genomes))
		if share := float64(estimate) / build.peak; share < 0.95 || share > 1.4 {
			t.Errorf("%s: the estimate is %.2f times the peak", name, share)
		}
	}
}
