package msengine

import "github.com/dawgma/dawgma/internal/store/mem"

// A filterProbe is where a q-gram is in the Bloom filter of a full graph.
type filterProbe struct{ offset, mask uint64 }

// startFiltering looks up in the filter the q-grams that end at from, from+k.stride
// and so on. When the lane is done, its end is that of the first q-gram that may
// occur, or of the first past limit.
func (k *lanes) startFiltering(id uint8, from, limit int) {
	l := &k.lane[id%laneCount]
	l.end = uint32(from)
	l.limit = uint32(limit)
	k.probeFilter(id)
}

// probeFilter prefetches the block of the q-gram that ends at the lane's end.
func (k *lanes) probeFilter(id uint8) {
	g, probe := k.g, &k.probes[id%laneCount]
	end := int(k.lane[id%laneCount].end)
	qgram, opposite := k.text.Bases.Window(end-g.HeadedLength), k.text.Bases.Window(k.text.Mirror-end)
	probe.offset, probe.mask = g.Filter.Place(qgram, opposite, g.HeadedLength)
	mem.Add(&k.prefetches, &g.Filter[probe.offset])
	k.filtering.push(id)
}

// checkFilter reads the blocks that probeFilter asked for.
func (k *lanes) checkFilter() {
	for _, id := range k.filtering.take() {
		l, probe := &k.lane[id%laneCount], &k.probes[id%laneCount]
		if k.g.Filter.MayHold(probe.offset, probe.mask) {
			k.done.push(id)
			continue
		}
		l.end += uint32(k.stride)
		if l.end > l.limit {
			k.done.push(id)
			continue
		}
		k.probeFilter(id)
	}
}
