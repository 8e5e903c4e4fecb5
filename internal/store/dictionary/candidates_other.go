//go:build !amd64 || purego

package dictionary

// AppendCandidates appends the Candidates of each slot, in order.
func (d *Dictionary) AppendCandidates(dst []Candidate, slots []Slot) []Candidate {
	return d.appendCandidatesPortable(dst, slots)
}
