package htmlreport

import (
	"fmt"
	"maps"
	"math"
	"math/bits"
	"slices"
)

const (
	// Lengths keep this many leading bits: exact below 4096, then within 0.05%.
	exactBits = 12
	// Lengths up to maxLinear get a linear axis of at most maxBars bars.
	maxLinear, maxBars = 640, 160
	binsPerDoubling    = 4
	// Counts get a log axis when the tallest bar is this many times the median one.
	maxSkew = 50
)

// A histogram counts positive lengths in bounded memory.
type histogram struct {
	short          [1 << exactBits]int
	long           map[int]int
	total, longest int
}

func (h *histogram) add(length int) {
	h.total++
	h.longest = max(h.longest, length)
	if length < len(h.short) {
		h.short[length]++
		return
	}
	if h.long == nil {
		h.long = map[int]int{}
	}
	dropped := bits.Len(uint(length)) - exactBits
	h.long[length>>dropped<<dropped]++
}

// ascending yields each length that occurs, and how often.
func (h *histogram) ascending(yield func(length, count int) bool) {
	for length, count := range h.short[:] {
		if count > 0 && !yield(length, count) {
			return
		}
	}
	for _, length := range slices.Sorted(maps.Keys(h.long)) {
		if !yield(length, h.long[length]) {
			return
		}
	}
}

// nth returns the nth shortest length, from 1.
func (h *histogram) nth(n int) int {
	for length, count := range h.ascending {
		n -= count
		if n <= 0 {
			return length
		}
	}
	return 0
}

// A bin counts the lengths in [from, to).
type bin struct{ from, to, count int }

// bins returns the bins that are not empty, and the axis that they are even on.
func (h *histogram) bins() (bins []bin, x axis) {
	const title = "Match length in bases"
	width := (h.longest + maxBars - 1) / maxBars
	edge, next := 1, func(edge int) int { return edge + width }
	if h.longest > maxLinear {
		edge, next = h.nth(1), func(edge int) int { return max(edge+1, int(math.Round(float64(edge)*math.Exp2(1.0/binsPerDoubling)))) }
	}
	for length, count := range h.ascending {
		for next(edge) <= length {
			edge = next(edge)
		}
		if len(bins) == 0 || bins[len(bins)-1].from != edge {
			bins = append(bins, bin{edge, next(edge), 0})
		}
		bins[len(bins)-1].count += count
	}
	if h.longest > maxLinear {
		return bins, logAxis(title, float64(bins[0].from)*0.9, next(edge), 1, 3)
	}
	return bins, linearAxis(title, next(edge), 8)
}

// figure draws the histogram, which counts unit. about says where it is from.
func (h *histogram) figure(title, unit, about string) figure {
	if h.total == 0 {
		return figure{Title: title, Caption: "There are no matches."}
	}
	bins, x := h.bins()
	counts := make([]int, len(bins))
	for i, b := range bins {
		counts[i] = b.count
	}
	slices.Sort(counts)
	tallest := counts[len(counts)-1]
	y := roundedAxis(unit, tallest)
	if tallest > maxSkew*counts[len(counts)/2] {
		y = logAxis(unit, 0.5, 2*tallest, 1) // It starts below 1, so that a count of 1 has a bar.
	}
	c := newChart(x, y)
	for _, b := range bins {
		label := grouped(b.from)
		if b.to > b.from+1 {
			label += "–" + grouped(b.to-1)
		}
		left, top := x.column(b.from), min(y.row(b.count), plotBottom-1)
		c.Bars = append(c.Bars, bar{left, top, 0.9 * (x.column(b.to) - left), plotBottom - top, label + " bases: " + grouped(b.count)})
	}
	median, roughly := h.nth((h.total+1)/2), ""
	if median >= len(h.short) {
		roughly = "about "
	}
	return figure{title, fmt.Sprintf("%s: %s; median %s%s; longest %s. %s", unit, grouped(h.total), roughly, grouped(median), grouped(h.longest), about), c}
}
