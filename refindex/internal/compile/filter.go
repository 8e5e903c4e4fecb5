package compile

import (
	"github.com/dawgma/dawgma/internal/store/dna"
	"github.com/dawgma/dawgma/internal/store/graph"
	"github.com/dawgma/dawgma/internal/store/mem"
)

// writeFilter adds every string of HeadedLength bases, from where it first occurs.
func (c *compiler) writeFilter() {
	filter, length := graph.NewFilter(c.out.Arcs), c.out.HeadedLength
	mem.AdviseHuge(filter)
	var burst mem.Burst
	var waiting [][2]uint64
	flush := func() {
		burst.Flush()
		for _, place := range waiting {
			filter.Add(place[0], place[1])
		}
		waiting = waiting[:0]
	}
	for _, run := range c.src.Novel {
		for at := run.Start; at+length <= run.End; at++ {
			window := c.Text.Window(at)
			offset, mask := filter.Place(window, dna.ReverseComplement(window)>>(64-2*length), length)
			mem.Add(&burst, &filter[offset])
			if waiting = append(waiting, [2]uint64{offset, mask}); len(waiting) == mem.BurstSize {
				flush()
			}
		}
	}
	flush()
	c.out.Filter = filter
}
