package calls

// ShortestRead returns the length that a read, or the longer of two mates, needs for a call.
func (r Rule) ShortestRead(mates int) int { return max(r.MinLength, r.Chance+evidenceFloor/mates) }
