package classify

import (
	"slices"

	"github.com/dawgma/dawgma/internal/dna"
	"github.com/dawgma/dawgma/msengine"
)

const (
	// maxDepth is how often, on average, the hits so far may cover each base.
	// A long repeat has a MEM at every period, and following them all would
	// take quadratic time.
	maxDepth = 16
	// dustWindow and dustLimit define low complexity: more than dustLimit/10
	// pairs of equal triplets for each triplet in a window.
	dustWindow, dustLimit = 64, 15
)

// selectHits starts the evidence of each read with the matches that count, and
// lists in c.selected those of the reads that have enough.
func (c *Classifier) selectHits(reads *msengine.Reads, matches *msengine.Lists[msengine.Match], paired bool) {
	perRead := 1
	if paired {
		perRead = 2
	}
	// With room for all, the slices taken below stay in place.
	c.mates, c.hits = slices.Grow(c.mates[:0], reads.Len()), slices.Grow(c.hits[:0], len(matches.Items))
	c.evidence, c.supported = c.evidence[:0], c.supported[:0]
	c.selected.Reset()
	for first := 0; first+perRead <= reads.Len(); first += perRead {
		for read := first; read < first+perRead; read++ {
			from, spent := len(c.hits), 0
			for _, m := range matches.At(read) {
				if length := m.End - m.Start; spent+length <= maxDepth*m.End {
					if spent += length; isComplex(reads, read, m.Start, m.End) {
						c.hits = append(c.hits, Hit{m.Start, m.End, Unclassified})
					}
				}
			}
			c.mates = append(c.mates, Mate{reads.Length(read), slices.Clip(c.hits[from:])})
		}
		mates := slices.Clip(c.mates[first:])
		enough := c.isEnough(reads, first, mates)
		c.evidence, c.supported = append(c.evidence, Evidence{Mates: mates}), append(c.supported, enough)
		for _, mate := range mates {
			for h := 0; enough && h < len(mate.Hits); h++ {
				c.selected.Items = append(c.selected.Items, msengine.Match{Start: mate.Hits[h].Start, End: mate.Hits[h].End})
			}
			c.selected.EndList()
		}
	}
}

// isComplex reports whether any window of bases [start, end) of a read is not of
// low complexity. Windows are laid from both ends, so that strands agree.
func isComplex(reads *msengine.Reads, read, start, end int) bool {
	width := min(end-start, dustWindow)
	for shift := 0; start+shift+width <= end; shift += width {
		if !isDust(reads, read, start+shift, width) || width < end-start && !isDust(reads, read, end-shift-width, width) {
			return true
		}
	}
	return false
}

// isDust applies the DUST score of Morgulis et al. to one window.
func isDust(reads *msengine.Reads, read, start, width int) bool {
	const perWindow = dna.WindowBases - 2
	var seen [64]uint8
	pairs, triplets := 0, width-2
	for done := 0; done < triplets; done += perWindow {
		window := reads.Window(read, start+done)
		for range min(triplets-done, perWindow) {
			pairs += int(seen[window%64])
			seen[window%64]++
			window >>= 2
		}
	}
	return 10*pairs > dustLimit*(triplets-1)
}
