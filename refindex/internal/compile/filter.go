package compile

import (
	"github.com/dawgma/dawgma/internal/store/dna"
	"github.com/dawgma/dawgma/internal/store/graph"
	"github.com/dawgma/dawgma/internal/store/mem"
)

// writeFilter adds every q-gram of the text to the Bloom filter, where q is HeadedLength. It reads only the
// novel stretches, which hold them all. Each q-gram's block is a cache miss, so the blocks of a batch of
// q-grams are prefetched before any of their bits is set.
func (c *compiler) writeFilter() {
	q := c.out.HeadedLength
	filter := graph.NewFilter(c.out.Arcs)
	mem.AdviseHuge(filter)
	var prefetches mem.PrefetchBatch
	type insertion struct{ offset, mask uint64 }
	var waiting []insertion
	flush := func() {
		prefetches.Flush()
		for _, w := range waiting {
			filter.Add(w.offset, w.mask)
		}
		waiting = waiting[:0]
	}
	for _, run := range c.src.Novel {
		for at := run.Start; at+q <= run.End; at++ {
			window := c.Text.Window(at)
			// Reversing the window moves the q-gram to its top, and the shift brings it back.
			opposite := dna.ReverseComplement(window) >> (64 - 2*q)
			offset, mask := filter.Place(window, opposite, q)
			mem.Add(&prefetches, &filter[offset])
			waiting = append(waiting, insertion{offset, mask})
			if len(waiting) == mem.PrefetchBatchSize {
				flush()
			}
		}
	}
	flush()
	c.out.Filter = filter
}
