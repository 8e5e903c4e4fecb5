package oracle

import (
	"fmt"
	"iter"
	"math/rand/v2"
	"strings"
)

// Seeded returns a generator that gives the same values on every run.
func Seeded(seed int) *rand.Rand { return rand.New(rand.NewPCG(uint64(seed), 0)) }

// Random returns n letters drawn from alphabet.
func Random(rng *rand.Rand, alphabet string, n int) string {
	out := make([]byte, n)
	for i := range out {
		out[i] = alphabet[rng.IntN(len(alphabet))]
	}
	return string(out)
}

// Mutate returns seq after the given number of substitutions, insertions and deletions.
func Mutate(rng *rand.Rand, seq string, edits int) string {
	for ; edits > 0 && seq != ""; edits-- {
		at := rng.IntN(len(seq))
		seq = seq[:at] + Random(rng, "ACGT", (rng.IntN(5)+2)/3) + seq[at+min(rng.IntN(4), 1):]
	}
	return seq
}

// Every yields every string over alphabet of 1 to maxLength letters.
func Every(alphabet string, maxLength int) iter.Seq[string] {
	return func(yield func(string) bool) {
		for queue := []string{""}; len(queue[0]) < maxLength; queue = queue[1:] {
			for _, letter := range alphabet {
				queue = append(queue, queue[0]+string(letter))
				if !yield(queue[len(queue)-1]) {
					return
				}
			}
		}
	}
}

// Fibonacci returns the i-th Fibonacci string over A and C.
func Fibonacci(i int) string {
	previous, current := "C", "A"
	for range i {
		previous, current = current, current+previous
	}
	return current
}

// Ruler returns T_i = T_(i-1) i T_(i-1) of Belazzougui and Cunial, whose length
// is exponential in the size of its CDAWG. Letter i, at most 26, is spelled as A
// and three other bases.
func Ruler(i int) string {
	letter := string([]byte{'A', "CGT"[i/9], "CGT"[i/3%3], "CGT"[i%3]})
	if i == 0 {
		return letter
	}
	half := Ruler(i - 1)
	return half + letter + half
}

// Named makes a one-contig genome of each sequence, with names in ascending order.
func Named(sequences ...string) []Genome {
	genomes := make([]Genome, len(sequences))
	for i, seq := range sequences {
		genomes[i] = Genome{fmt.Sprintf("g%04d", i), []string{seq}}
	}
	return genomes
}

// Family returns count genomes, each a few edits from an earlier one.
func Family(rng *rand.Rand, count, length, edits int) []Genome {
	sequences := []string{Random(rng, "ACGT", length)}
	for len(sequences) < count {
		sequences = append(sequences, Mutate(rng, sequences[rng.IntN(len(sequences))], edits))
	}
	return Named(sequences...)
}

// Cases yields named sets of genomes with contigs of about size bases. First come the shapes that tend to break string
// indexes, and then the given number of random sets, which are the same on every run.
func Cases(size, random int) iter.Seq2[string, []Genome] {
	rng := Seeded(size)
	unit := Random(rng, "ACGT", size/2)
	cut := func(s string) string { return s[:min(len(s), size)] }
	type namedCase struct {
		name    string
		genomes []Genome
	}
	cases := []namedCase{
		{"homopolymers", Named(strings.Repeat("A", size), strings.Repeat("T", size/2), "C"+strings.Repeat("A", size/3))},
		{"tandem", Named(cut(strings.Repeat("ACG", size)), cut(unit[:3]+strings.Repeat("GATTACA", size)))},
		{"palindrome", Named(unit + ReverseComplement(unit))},
		{"identical", Named(unit, unit, ReverseComplement(unit), unit[1:], unit[:len(unit)-1])},
		{"short contigs", []Genome{{"a", []string{"A", "", "CG", unit}}, {"b", []string{"ACG", "A", "N"}}}},
		{"ambiguous", Named("NN"+unit+"NNNRYA*"+strings.ToLower(unit[2:])+"N", "NaN", "acgu")},
		{"fibonacci", Named(cut(Fibonacci(20)))},
		{"ruler", Named(cut(Ruler(12)))},
		{"many genomes", Family(rng, 70, size/2, 2)},
	}
	for i := range random {
		genomes := Family(rng, 1+rng.IntN(5), 1+rng.IntN(size), rng.IntN(6))
		for g := range genomes {
			alphabet := []string{"AC", "AT", "ACGT", "ACGTACGTACGTN"}[rng.IntN(4)]
			genomes[g].Contigs = append(genomes[g].Contigs, Random(rng, alphabet, rng.IntN(size)))
		}
		cases = append(cases, namedCase{fmt.Sprint("random ", i), genomes})
	}
	return func(yield func(string, []Genome) bool) {
		for _, c := range cases {
			if !yield(c.name, c.genomes) {
				return
			}
		}
	}
}

// Reads returns reads for genomes: parts of their contigs from either strand,
// edited and joined, and unrelated ones.
func Reads(rng *rand.Rand, genomes []Genome, count int) []string {
	part := func() string {
		contigs := genomes[rng.IntN(len(genomes))].Contigs
		contig := contigs[rng.IntN(len(contigs))]
		if rng.IntN(2) == 0 {
			contig = ReverseComplement(contig)
		}
		from := rng.IntN(len(contig)/2 + 1)
		return Mutate(rng, contig[from:len(contig)-rng.IntN((len(contig)-from)/2+1)], rng.IntN(4))
	}
	reads := []string{"", "N", Random(rng, "ACGT", 40), Random(rng, "acguN", 40), genomes[0].Contigs[0] + genomes[0].Contigs[0]}
	for len(reads) < count {
		reads = append(reads, part(), part()+part())
	}
	return reads
}
