package htmlreport

import (
	"fmt"
	"math"

	"github.com/dustin/go-humanize"
)

// ratio is 0 for an empty sample, never NaN.
func ratio(part, whole float64) float64 {
	if whole == 0 {
		return 0
	}
	return part / whole
}

func grouped(n int) string { return humanize.Comma(int64(n)) }

func rounded(x float64) string { return grouped(int(math.Round(x))) }

// abbreviated shortens the round numbers of an axis.
func abbreviated(n int) string {
	if n < 10_000 || n%1000 != 0 {
		return grouped(n)
	}
	value, prefix := humanize.ComputeSI(float64(n))
	return humanize.FtoaWithDigits(value+1e-9, 3) + prefix // the formatter truncates
}

// percent tells a small share from none.
func percent(share float64) string {
	if share > 0 && share < 0.00005 {
		return "<0.01%"
	}
	return fmt.Sprintf("%.2f%%", 100*share)
}

// brief gives a share as a percentage with few digits, and no sign.
func brief(share float64) string {
	switch {
	case share >= 0.0995:
		return fmt.Sprintf("%.0f", 100*share)
	case share >= 0.00095:
		return fmt.Sprintf("%.1f", 100*share)
	case share >= 0.00005:
		return fmt.Sprintf("%.2f", 100*share)
	}
	return "<.01"
}

// fold gives a depth of coverage.
func fold(depth float64) string {
	switch {
	case depth >= 100:
		return rounded(depth) + "×"
	case depth >= 1:
		return fmt.Sprintf("%.1f×", depth)
	case depth >= 0.0005:
		return fmt.Sprintf("%.3f×", depth)
	}
	return "<0.001×"
}
