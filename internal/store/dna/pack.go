package dna

// notABase marks the bytes of baseOf that are ambiguous.
const notABase = 4

// baseOf maps each letter to its base, or to notABase.
var baseOf = func() (table [256]uint8) {
	for i := range table {
		table[i] = notABase
	}
	for base, letters := range []string{"Aa", "Cc", "Gg", "TtUu"} {
		for _, letter := range letters {
			table[letter] = uint8(base)
		}
	}
	return table
}()

// packPortable writes a word of bases to dst, and a mask to ambiguous, for each
// block of seq. Ambiguous bases and those past the end of seq are packed as A.
func packPortable(dst []byte, ambiguous []uint32, seq []byte) {
	for block := range ambiguous {
		var word uint64
		var mask uint32
		for i, letter := range seq[block*blockBases : min(len(seq), (block+1)*blockBases)] {
			base := baseOf[letter]
			// notABase is 4, so base&3 packs it as A, and the quotient is 1 for it alone. The
			// masks on the shifts only spare the compiler's checks for oversized ones.
			word |= uint64(base&3) << (2 * i & 63)
			mask |= uint32(base/notABase) << (i & 31)
		}
		le.PutUint64(dst[8*block:], word)
		ambiguous[block] = mask
	}
}

// Upper returns a letter in upper case.
func Upper(letter byte) byte {
	if 'a' <= letter && letter <= 'z' {
		return letter - 'a' + 'A'
	}
	return letter
}
