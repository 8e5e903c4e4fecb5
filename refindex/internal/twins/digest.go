// Package twins finds genomes that have the same sequence but different species. No
// read can tell such genomes apart, and one of them is probably mislabelled.
package twins

import (
	"math/bits"

	"github.com/dawgma/dawgma/internal/store/dna"
)

// Digest hashes the runs of unambiguous bases in seq, whatever their order and strands. A genome's digest is
// the sum of its contigs' digests, and is 0 if it has no unambiguous base.
func Digest(seq *dna.Sequence) (digest uint64) {
	for run := range seq.Runs() {
		forward := mix(uint64(run.End - run.Start))
		reverse := forward
		for done := 0; done < run.End-run.Start; done += dna.WindowBases {
			n := min(dna.WindowBases, run.End-run.Start-done)
			forward = mix(forward ^ seq.Bases.Window(run.Start+done)&dna.Mask(n))
			reverse = mix(reverse ^ dna.ReverseComplement(seq.Bases.Window(run.End-done-n))>>(64-2*n))
		}
		digest += mix(min(forward, reverse))
	}
	return digest
}

// mix spreads every bit of a word over all the others. Databases store digests, so it
// must not change.
func mix(word uint64) uint64 {
	high, low := bits.Mul64(word^0xa0761d6478bd642f, 0x9e3779b97f4a7c15)
	return high ^ low
}
