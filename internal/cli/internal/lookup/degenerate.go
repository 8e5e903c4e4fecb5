package lookup

import (
	"bytes"
	"fmt"
	"iter"

	"github.com/dawgma/dawgma/internal/store/dna"
)

// maxExpansions is what eight Ns stand for.
const maxExpansions = 1 << 16

// iupacBases gives the bases, in order, of each code for more than one.
var iupacBases = map[byte]string{
	'R': "AG", 'Y': "CT", 'S': "CG", 'W': "AT", 'K': "GT", 'M': "AC",
	'B': "CGT", 'D': "AGT", 'H': "ACT", 'V': "ACG", 'N': "ACGT",
}

// Expand yields, in lexicographic order, the patterns that one with IUPAC codes
// stands for. Each is valid until the next is yielded. More than 65,536 of them
// is an error.
func Expand(pattern []byte) (iter.Seq[[]byte], error) {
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
	return func(yield func([]byte) bool) {
		expanded := bytes.Clone(pattern)
		for number := range count {
			// The last code is the lowest digit of the number.
			for i := len(places) - 1; i >= 0; i-- {
				bases := iupacBases[dna.Upper(pattern[places[i]])]
				expanded[places[i]] = bases[number%len(bases)]
				number /= len(bases)
			}
			if !yield(expanded) {
				return
			}
		}
	}, nil
}
