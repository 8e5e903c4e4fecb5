package strains

import (
	"math"
	"testing"

	"github.com/dawgma/dawgma/internal/testkit/oracle"
)

func TestLikelihoodsEqualTheBinomialsTerms(t *testing.T) {
	var readings []reading
	for depth := 1; depth <= mostDepth; depth++ {
		for steps := range depth*stepsPerRead + 1 {
			readings = append(readings, newReading(float64(steps)/stepsPerRead, float64(depth)))
		}
	}
	for _, errors := range []float64{1e-8, 0.001, 0.1} {
		x := &mixture{shares: []float64{0.7, 0.3 - leastShare, leastShare}, errors: errors}
		for i, row := range x.likelihoods(nil, readings) {
			for carriers, q := range x.frequencies() {
				r := readings[i]
				if want := math.Pow(q, r.x) * math.Pow(1-q, r.n-r.x); !(math.Abs(row[carriers]/want-1) < 1e-9) {
					t.Fatalf("%v of %v reads at a frequency of %v have the likelihood %v, want %v", r.x, r.n, q, row[carriers], want)
				}
			}
		}
	}
}

func TestSumOfLogsEqualsThePlainSum(t *testing.T) {
	rng := oracle.Seeded(1)
	var likelihoods, counts []float64
	want := 0.0
	for i := range 20_000 {
		likelihoods = append(likelihoods, math.Exp(-50*rng.Float64()))
		counts = append(counts, float64(rng.IntN(1<<rng.IntN(8)))+float64(rng.IntN(20)/19)/2)
		want += counts[i] * math.Log(likelihoods[i])
	}
	if got := sumOfLogs(likelihoods, counts); !(math.Abs(got/want-1) < 1e-12) {
		t.Errorf("the sum is %v, want %v", got, want)
	}
}
