package classify

import (
	"math/bits"
	"slices"

	"github.com/dawgma/dawgma/internal/store/dna"
	"github.com/dawgma/dawgma/msengine"
)

const (
	// maxDepth is how often, on average, the hits so far may cover each base.
	// A long repeat has a MEM at every period, and following them all would
	// take quadratic time.
	maxDepth = 16
	// variedPercent is the share of a window's triplets that must be different.
	// Random bases give about 80, and a repeat with a unit of 15 at most 58.
	variedPercent = 60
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
		selected := len(c.selected.Items)
		for read := first; read < first+perRead; read++ {
			from, spent := len(c.hits), 0
			for _, m := range matches.At(read) {
				if length := m.End - m.Start; spent+length <= maxDepth*m.End {
					if spent += length; isComplex(reads, read, m.Start, m.End) {
						c.hits, c.selected.Items = append(c.hits, Hit{m.Start, m.End, Unclassified}), append(c.selected.Items, m)
					}
				}
			}
			c.mates = append(c.mates, Mate{reads.Length(read), slices.Clip(c.hits[from:])})
			c.selected.EndList()
		}
		mates := slices.Clip(c.mates[first:])
		enough := c.isEnough(reads, first, mates)
		c.evidence, c.supported = append(c.evidence, Evidence{Mates: mates}), append(c.supported, enough)
		if !enough {
			c.selected.Items = c.selected.Items[:selected]
			for read := range mates {
				c.selected.Ends[first+read] = selected
			}
		}
	}
}

// isComplex reports whether any window of bases [start, end) of a read has enough
// different triplets. Windows are laid from both ends, so that strands agree.
func isComplex(reads *msengine.Reads, read, start, end int) bool {
	width := min(end-start, dna.WindowBases)
	for shift := 0; start+shift+width <= end; shift += width {
		if isVaried(reads.Window(read, start+shift), width) || isVaried(reads.Window(read, end-shift-width), width) {
			return true
		}
	}
	return false
}

func isVaried(window uint64, width int) bool {
	var triplets uint64
	for range width - 2 {
		triplets |= 1 << (window % 64)
		window >>= 2
	}
	return 100*bits.OnesCount64(triplets) > variedPercent*(width-2)
}
