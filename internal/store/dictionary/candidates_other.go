//go:build !amd64 || purego

package dictionary

import "github.com/dawgma/dawgma/internal/store/dna"

// AppendCandidates appends the Candidates of each slot, in order.
func (d *Dictionary) AppendCandidates(dst []Candidate, slots []Slot) []Candidate {
	return d.appendCandidatesPortable(dst, slots)
}

// PrefetchSlots sets the slot of each anchor of the given length, and starts to
// load its line. The anchors must lie inside the text.
func (d *Dictionary) PrefetchSlots(slots []Slot, text dna.Duplex, anchors []int32, length int) {
	d.prefetchSlotsPortable(slots, text, anchors, length)
}

func matchTextBlock(m *textBlockMatches, textBlock []byte, forward, reverse uint32) {
	matchTextBlockPortable(m, textBlock, forward, reverse)
}
