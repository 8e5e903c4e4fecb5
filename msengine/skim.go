package msengine

import "github.com/dawgma/dawgma/internal/store/mem"

// skim looks up in the filter the words that end at from, from+k.stride and so
// on. The lane's end is that of the first word that may occur, or the first past
// limit.
func (k *lanes) skim(id uint8, from, limit int) {
	l := &k.lane[id%laneCount]
	l.end, l.limit = uint32(from), uint32(limit)
	k.lookUp(id)
}

// lookUp keeps the word's place in the filter in the lane's address and word.
func (k *lanes) lookUp(id uint8) {
	l, g := &k.lane[id%laneCount], k.g
	end := int(l.end)
	l.address, l.word = g.Filter.Place(k.bases.Window(end-g.HeadedLength), k.bases.Window(k.mirror-end), g.HeadedLength)
	mem.Add(&k.burst, &g.Filter[l.address])
	k.skims.push(id)
}

func (k *lanes) checkSkims() {
	for _, id := range k.skims.take() {
		l := &k.lane[id%laneCount]
		if !k.g.Filter.MayHold(l.address, l.word) {
			if l.end += uint32(k.stride); l.end <= l.limit {
				k.lookUp(id)
				continue
			}
		}
		k.done.push(id)
	}
}
