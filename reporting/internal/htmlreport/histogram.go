package htmlreport

import (
	"cmp"
	"fmt"
	"math/bits"
	"slices"

	"github.com/dawgma/dawgma/reporting/internal/look"
	"github.com/dawgma/dawgma/reporting/internal/tsv"
)

const (
	// A bucket keeps the leading exactBits bits of a length. So lengths below 4096 are exact, and longer ones are
	// within 0.05%.
	exactBits          = 12
	bucketsPerDoubling = 1 << (exactBits - 1)
)

func bucketOf(length int) int {
	dropped := max(bits.Len(uint(length))-exactBits, 0)
	return dropped*bucketsPerDoubling + length>>dropped
}

func lengthOf(bucket int) int {
	dropped := max(bucket/bucketsPerDoubling-1, 0)
	return (bucket - dropped*bucketsPerDoubling) << dropped
}

// A histogram counts the lengths of matches in bounded memory.
type histogram struct {
	counts         []int // These are by bucket.
	total, longest int
}

func (in *input) readMEMs(s *tsv.Scanner) error {
	const columns = 5
	if _, err := s.Header(); err != nil {
		return err
	}
	in.lengths = &histogram{}
	return s.EachRow(columns, func(cells [][]byte) error {
		start, startErr := tsv.Number("start", cells[1])
		end, endErr := tsv.Number("end", cells[2])
		if err := cmp.Or(startErr, endErr); err != nil {
			return err
		}
		if end <= start {
			return fmt.Errorf("the match ends at %d, not after its start at %d", end, start)
		}
		in.lengths.add(end - start)
		return nil
	})
}

// add ignores the length 0, which stands for no match.
func (h *histogram) add(length int) {
	if length == 0 {
		return
	}
	bucket := bucketOf(length)
	for len(h.counts) <= bucket {
		h.counts = append(h.counts, 0)
	}
	h.counts[bucket]++
	h.total++
	h.longest = max(h.longest, length)
}

// figure draws steps that widen with the length, so that short and long matches both show.
func (h *histogram) figure(title, about string) figure {
	if h.total == 0 {
		return figure{Title: title, Caption: "There are no matches."}
	}
	const growth = 16 // A step that starts at length n is 1 + n/growth bases wide.
	first := slices.IndexFunc(h.counts, func(count int) bool { return count > 0 })
	var starts, steps []int
	end, median, shorter := lengthOf(first), 0, 0
	for i, count := range h.counts[first:] {
		length := lengthOf(first + i)
		for ; end <= length; end += 1 + end/growth {
			starts = append(starts, end)
			steps = append(steps, 0)
		}
		steps[len(steps)-1] += count
		if 2*shorter < h.total {
			median = length
		}
		shorter += count
	}
	roughly := ""
	if median >= 1<<exactBits {
		roughly = "about "
	}
	return figure{
		Title:   title,
		Caption: fmt.Sprintf("Matches: %s; median %s%s; longest %s. %s", look.Grouped(h.total), roughly, look.Grouped(median), look.Grouped(h.longest), about),
		Plot:    look.NewPlot(steps, look.Figure, look.SquareRoot),
		Ticks:   ticks(len(steps), func(step int) int { return starts[step] }),
		Axes:    "Matches by length in bases. Steps widen with the length, and heights go by the square root.",
	}
}
