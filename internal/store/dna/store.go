package dna

// A Store is stored text. It may leave out a second half that is the reverse
// complement of the first, and still reads from all positions.
type Store struct {
	Bases Packed
	// Mirror is that of the whole text if its second half is left out, and otherwise 0.
	Mirror int
}

// IsStored reports whether the bases from a position on stand in Bases as they are.
func (s Store) IsStored(at int) bool { return s.Mirror == 0 || 2*at < s.Mirror }

// Place returns where in Bases the base at a position, or its complement, is.
func (s Store) Place(at int) int {
	if s.IsStored(at) {
		return at
	}
	return max(s.Mirror-1-at, 0)
}

// Base returns the base at a position.
func (s Store) Base(at int) int {
	if s.IsStored(at) {
		return s.Bases.Base(at)
	}
	return 3 - s.Bases.Base(s.Place(at))
}

// CopyTo copies the n bases from position at, which are on one strand, to
// position i of dst.
func (s Store) CopyTo(dst Packed, i, at, n int) {
	if s.IsStored(at) {
		Copy(dst, i, s.Bases, at, n)
		return
	}
	for done := 0; done < n; done += WindowBases {
		step := min(n-done, WindowBases)
		opposite := s.Bases.Window(s.Mirror - at - done - step)
		// Reversing the window moves its first step bases to the top, and the shift
		// brings them back down.
		dst.Put(i+done, ReverseComplement(opposite)>>(-2*step&63), step)
	}
}

// CommonPrefix returns how many of the n bases from position at agree with those
// of query from position i, before the first that differs.
func (s Store) CommonPrefix(query Duplex, i, at, n int) int {
	if s.IsStored(at) {
		return CommonPrefix(query.Bases, i, s.Bases, at, n)
	}
	// Both are read leftwards on their other strands, which compares the same bases.
	return CommonSuffix(query.Bases, query.Mirror-i, s.Bases, s.Mirror-at, n)
}
