//go:build !purego

package dictionary

import (
	"math/bits"

	"golang.org/x/sys/cpu"

	"github.com/dawgma/dawgma/internal/store/dna"
)

// A match is a slot that has candidates, with a bit for each by its place in the line.
type match struct {
	entries          uint64
	slot, firstEntry uint32
}

// matchAVX2 writes the matches of n slots, and returns how many there are.
//
//go:noescape
func matchAVX2(matches *match, lines *byte, slots *Slot, n int) int

// AppendCandidates appends the Candidates of each slot, in order.
func (d *Dictionary) AppendCandidates(dst []Candidate, slots []Slot) []Candidate {
	if !cpu.X86.HasAVX2 || !cpu.X86.HasBMI1 || !cpu.X86.HasBMI2 {
		return d.appendCandidatesPortable(dst, slots)
	}
	var matches [64]match
	for done := 0; done < len(slots); done += len(matches) {
		found := matchAVX2(&matches[0], &d.Lines[0], &slots[done], min(len(slots)-done, len(matches)))
		for _, m := range matches[:found] {
			slot := uint32(done) + m.slot
			if m.entries>>overflowBit != 0 {
				dst = d.appendCandidatesOf(dst, slots, int(slot))
				continue
			}
			for entries := m.entries; entries != 0; entries &= entries - 1 {
				dst = append(dst, Candidate{slot, m.firstEntry + uint32(bits.TrailingZeros64(entries))})
			}
		}
	}
	return dst
}

// slotsBMI2 is prefetchSlotsPortable for n anchors. Each prefetch is issued as its
// slot is known, so the hashing runs while the lines arrive.
//
//go:noescape
func slotsBMI2(slots *Slot, anchors *int32, n int, bases, lines *byte, opposite int, mask, scale uint64)

// PrefetchSlots sets the slot of each anchor of the given length, and starts to
// load its line. The anchors must lie inside the text.
func (d *Dictionary) PrefetchSlots(slots []Slot, text dna.Duplex, anchors []int32, length int) {
	if !cpu.X86.HasBMI2 || len(anchors) == 0 {
		d.prefetchSlotsPortable(slots, text, anchors, length)
		return
	}
	_ = slots[len(anchors)-1] // The assembly checks no bounds.
	mask := dna.Mask(min(length, dna.WindowBases))
	slotsBMI2(&slots[0], &anchors[0], len(anchors), &text.Bases[0], &d.Lines[0], text.Opposite(0, length), mask, d.slotCount())
}

//go:noescape
func matchTextBlockAVX2(m *textBlockMatches, textBlock *byte, forward, reverse uint32)

func matchTextBlock(m *textBlockMatches, textBlock []byte, forward, reverse uint32) {
	if !cpu.X86.HasAVX2 || len(textBlock) <= textBlockBytes {
		matchTextBlockPortable(m, textBlock, forward, reverse)
		return
	}
	matchTextBlockAVX2(m, &textBlock[0], forward, reverse)
}
