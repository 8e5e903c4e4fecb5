package oracle

import (
	"iter"
	"math/rand/v2"
	"slices"
	"strings"
)

// Assemblies returns count relatives of about the given length, as assemblers leave them: with
// duplications, inversions, recombination, runs of N, ragged ends and contigs that overlap.
func Assemblies(rng *rand.Rand, count, length, edits int) []Genome {
	genomes := Family(rng, count, length, edits)
	clean := slices.Clone(genomes)
	for g := range genomes {
		seq := genomes[g].Contigs[0]
		// stretch returns the bounds of up to a fifth of the sequence.
		stretch := func() (from, to int) {
			from = rng.IntN(len(seq))
			return from, min(from+1+rng.IntN(1+length/5), len(seq))
		}
		for range rng.IntN(3) {
			from, to := stretch()
			at := rng.IntN(len(seq))
			switch rng.IntN(6) {
			case 0:
				seq = seq[:to] + strings.Repeat(seq[from:to], 1+rng.IntN(3)) + seq[to:]
			case 1:
				seq = seq[:at] + seq[from:to] + seq[at:]
			case 2:
				seq = seq[:at] + ReverseComplement(seq[from:to]) + seq[at:]
			case 3:
				seq = seq[:from] + ReverseComplement(seq[from:to]) + seq[to:]
			case 4:
				seq = seq[:from] + strings.Repeat("N", to-from) + seq[to:]
			default:
				other := clean[rng.IntN(count)].Contigs[0]
				seq = seq[:at] + other[min(at, len(other)-1):]
			}
		}
		seq = seq[rng.IntN(1+len(seq)/10) : len(seq)-rng.IntN(1+len(seq)/10)]
		genomes[g].Contigs = []string{seq}
		switch from, to := stretch(); rng.IntN(8) {
		case 0:
			genomes[g].Contigs = []string{seq[:to], seq[from:]}
		case 1:
			genomes[g].Contigs = []string{ReverseComplement(seq[from:]), seq[:from]}
		}
	}
	return genomes
}

// Relatives yields named sets of genomes of about size bases, which share most of their sequence. A few fixed shapes
// are followed by the given number of random sets.
func Relatives(size, random int) iter.Seq2[string, []Genome] {
	rng := Seeded(size)
	doubled := Family(rng, 12, size, 2)
	doubled[3].Contigs = append(doubled[3].Contigs, doubled[3].Contigs[0])
	var windows []string
	for whole := Random(rng, "ACGT", 2*size); len(windows) < 40; {
		windows = append(windows, whole[len(windows)*size/40:][:size])
	}
	unit := Random(rng, "ACGT", size/8)
	var arrays []string
	for flank := Random(rng, "ACGT", size/2); len(arrays) < 10; {
		arrays = append(arrays, flank[:size/4]+Mutate(rng, strings.Repeat(unit, 1+len(arrays)/2), len(arrays)%2)+flank[size/4:])
	}
	cases := [][]Genome{doubled, Named(windows...), Named(arrays...), Assemblies(rng, 150, size, 1)}
	names := []string{"a genome given twice", "sliding windows", "tandem arrays", "many assemblies"}
	for i := range random {
		cases, names = append(cases, Assemblies(rng, 2+rng.IntN(20), size, rng.IntN(4))), append(names, "assemblies "+string(rune('a'+i)))
	}
	return func(yield func(string, []Genome) bool) {
		for i, genomes := range cases {
			if !yield(names[i], genomes) {
				return
			}
		}
	}
}

// Mosaics returns reads that switch from one genome to another every few bases. Each stretch of such a read occurs in
// some genome, but the whole read seldom does.
func Mosaics(rng *rand.Rand, genomes []Genome, count int) (reads []string) {
	for len(reads) < count {
		read, step := "", 5+rng.IntN(60)
		for at := rng.IntN(20); ; at += step {
			contig := genomes[rng.IntN(len(genomes))].Contigs[0]
			if at >= len(contig) {
				break
			}
			read += contig[at:min(at+step, len(contig))]
		}
		if rng.IntN(2) == 0 {
			read = ReverseComplement(read)
		}
		reads = append(reads, read)
	}
	return reads
}
