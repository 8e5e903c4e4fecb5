package htmlreport

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
)

const (
	// maxPoints bounds the plot, and with it the page.
	maxPoints = 6000
	// The axes start no lower than ten to this power. Smaller values lie on their edges.
	leastExponent = -5
	// A narrow screen has room for this many labels across.
	maxLabels = 5
)

// A scatter plots breadth against depth, both on log scales. Its coordinates
// are percentages from the top left, so it fits any width with legible text.
type scatter struct {
	XTicks, YTicks []tick
	Points         []point // Later points cover earlier ones.
	LeftOut        int
	IsDense        bool // It has too many points for a line to each expected breadth.
}

type point struct {
	X, Y, ExpectedY float64
	Present         bool
	Label           string
}

// A decades is a log axis between two powers of ten.
type decades struct{ low, high int }

// spanning returns an axis of at least one decade that holds least and greatest.
func spanning(least, greatest float64) decades {
	floor := math.Pow10(leastExponent)
	high := max(int(math.Ceil(math.Log10(max(greatest, floor)))), leastExponent+1)
	low := max(int(math.Floor(math.Log10(max(least, floor)))), leastExponent)
	return decades{min(low, high-1), high}
}

// percentAlong returns the place of value, from 0 to 100.
func (d decades) percentAlong(value float64) float64 {
	share := (math.Log10(value) - float64(d.low)) / float64(d.high-d.low)
	return 100 * min(max(share, 0), 1)
}

// ticks labels powers of ten, in a unit that is ten to the power of -shift.
func (d decades) ticks(shift int, unit string) (ticks []tick) {
	step := (d.high - d.low + maxLabels) / maxLabels
	for exponent := d.high; exponent >= d.low; exponent-- {
		label := strconv.FormatFloat(math.Pow10(exponent+shift), 'f', -1, 64) + unit
		ticks = append(ticks, tick{d.percentAlong(math.Pow10(exponent)), label, exponent%step != 0})
	}
	return ticks
}

// newScatter returns nil if no sample has a finding.
func newScatter(samples []*sample) *scatter {
	type sighting struct {
		finding
		sample string
	}
	var present, absent []sighting
	for _, sm := range samples {
		if sm.presence == nil {
			continue
		}
		for _, f := range sm.presence.level() {
			if f.Present {
				present = append(present, sighting{f, sm.name})
			} else {
				absent = append(absent, sighting{f, sm.name})
			}
		}
	}
	byReads := func(a, b sighting) int { return cmp.Compare(b.Reads, a.Reads) }
	slices.SortStableFunc(present, byReads)
	slices.SortStableFunc(absent, byReads)
	total := len(present) + len(absent)
	if total == 0 {
		return nil
	}
	// Neither verdict may crowd out the other.
	present = present[:min(len(present), max(maxPoints/2, maxPoints-len(absent)))]
	absent = absent[:min(len(absent), maxPoints-len(present))]
	shown := slices.Concat(present, absent)
	leastDepth, greatestDepth, leastBreadth := math.Inf(1), 0.0, 1.0
	for _, s := range shown {
		leastDepth = min(leastDepth, s.Depth)
		greatestDepth = max(greatestDepth, s.Depth)
		leastBreadth = min(leastBreadth, s.Breadth, s.Expected)
	}
	x, y := spanning(leastDepth, greatestDepth), spanning(leastBreadth, 1)
	const sparse = 150
	plot := &scatter{XTicks: x.ticks(0, "×"), YTicks: y.ticks(2, "%"), LeftOut: total - len(shown), IsDense: len(shown) > sparse}
	for i := range plot.YTicks {
		plot.YTicks[i].At = 100 - plot.YTicks[i].At
	}
	for _, s := range slices.Backward(shown) {
		label := fmt.Sprintf("%s: depth %s, breadth %s (expected %s), identity %s", s.Name, fold(s.Depth), percent(s.Breadth), percent(s.Expected), s.IdentityText())
		if s.sample != "" {
			label = s.sample + " · " + label
		}
		plot.Points = append(plot.Points, point{x.percentAlong(s.Depth), 100 - y.percentAlong(s.Breadth), 100 - y.percentAlong(s.Expected), s.Present, label})
	}
	return plot
}
