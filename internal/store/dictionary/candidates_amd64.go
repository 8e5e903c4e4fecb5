//go:build !purego

package dictionary

import (
	"math/bits"

	"golang.org/x/sys/cpu"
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
