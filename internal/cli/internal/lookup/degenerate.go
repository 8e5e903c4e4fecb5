package lookup

import (
	"bytes"
	"fmt"
	"slices"

	"github.com/dawgma/dawgma/internal/store/dna"
)

// maxExpansions is what eight Ns stand for.
const maxExpansions = 1 << 16

// iupacBases gives the bases, in order, of each code for more than one.
var iupacBases = [256]string{
	'R': "AG", 'Y': "CT", 'S': "CG", 'W': "AT", 'K': "GT", 'M': "AC",
	'B': "CGT", 'D': "AGT", 'H': "ACT", 'V': "ACG", 'N': "ACGT",
}

// Expansions are the sequences that a pattern with IUPAC codes stands for.
type Expansions struct {
	pattern []byte
	places  []int // These are the positions of the codes.
	count   int
}

// Expand returns the expansions of a pattern, or nil if it has no IUPAC code. More than
// 65,536 of them is an error.
func Expand(pattern []byte) (*Expansions, error) {
	var places []int
	count := 1
	for i, letter := range pattern {
		bases := iupacBases[dna.Upper(letter)]
		if bases == "" {
			continue
		}
		places = append(places, i)
		count *= len(bases)
		if count > maxExpansions {
			return nil, fmt.Errorf("its IUPAC codes stand for more than the limit of %d sequences", maxExpansions)
		}
	}
	if places == nil {
		return nil, nil
	}
	return &Expansions{pattern, places, count}, nil
}

// All yields the sequences in lexicographic order. Each is valid until the next is yielded.
func (e *Expansions) All(yield func([]byte) bool) {
	expanded := bytes.Clone(e.pattern)
	for number := range e.count {
		// The last code is the lowest digit of the number.
		for _, place := range slices.Backward(e.places) {
			bases := iupacBases[dna.Upper(e.pattern[place])]
			expanded[place] = bases[number%len(bases)]
			number /= len(bases)
		}
		if !yield(expanded) {
			return
		}
	}
}
