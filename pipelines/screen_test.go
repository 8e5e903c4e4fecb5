package pipelines

import (
	"bytes"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/dawgma/dawgma/internal/testkit/fixture"
	"github.com/dawgma/dawgma/internal/testkit/oracle"
	"github.com/dawgma/dawgma/refindex"
)

func kmersOf(sequences []string, k int) (kmers []string) {
	for _, seq := range sequences {
		for run := range strings.FieldsFuncSeq(strings.ToUpper(seq), func(c rune) bool { return !strings.ContainsRune("ACGT", c) }) {
			for at := 0; at+k <= len(run); at++ {
				kmers = append(kmers, min(run[at:at+k], oracle.ReverseComplement(run[at:at+k])))
			}
		}
	}
	return kmers
}

func TestScreenCountsTheKmersThatEachGenomeHolds(t *testing.T) {
	genomes, split := splitSpecies(t, 1, 5)
	checkScreen(t, split, genomes, splitK)
	// A K-mer of an even length, or of over 31 bases, can cross a joint.
	for _, k := range []int{splitK, splitK + 1, 35} {
		checkScreen(t, fixture.DatabaseFolder(t, genomes, refindex.DatabaseOptions{Parts: 1, MinMatch: k}), genomes, k)
	}
}

func checkScreen(t *testing.T, folder string, genomes []oracle.Genome, k int) {
	t.Helper()
	rng := oracle.Seeded(3)
	sources := slices.DeleteFunc(slices.Clone(genomes), func(g oracle.Genome) bool { return len(g.Contigs[0]) < 1000 })
	var fasta []byte
	var want []string
	queries := oracle.Mosaics(rng, sources, 4)
	for i := range 12 {
		seq := sources[rng.IntN(len(sources))].Contigs[0]
		queries = append(queries, oracle.Mutate(rng, seq[rng.IntN(len(seq)-900):][:100+70*i], i/3)+"N"+oracle.ReverseComplement(seq[:30]))
	}
	queries = slices.DeleteFunc(queries, func(query string) bool { return kmersOf([]string{query}, k) == nil })
	for _, genome := range genomes {
		held := map[string]bool{}
		for _, kmer := range kmersOf(genome.Contigs, k) {
			held[kmer] = true
		}
		for q, query := range queries {
			kmers := kmersOf([]string{query}, k)
			all := float64(len(kmers))
			if share := float64(len(slices.DeleteFunc(kmers, func(kmer string) bool { return !held[kmer] }))) / all; share >= 0.7 {
				want = append(want, fmt.Sprintf("q%d\t%s\t%.3f", q, genome.Name, share+1e-9))
			}
		}
	}
	for q, query := range queries {
		fasta = fmt.Appendf(fasta, ">q%d\n%s\n", q, query)
	}
	slices.Sort(want)
	var out bytes.Buffer
	fixture.Must(Screen(t.Context(), fixture.Open(t, folder), readsOf(fasta), &out, ScreenOptions{MinShare: 0.7}))
	got := strings.Split(strings.TrimSpace(out.String()), "\n")[1:]
	slices.Sort(got)
	isSame := func(row, wanted string) bool {
		var cells [2][2]string
		var shares [2]float64
		for i, text := range []string{row, wanted} {
			fixture.Must(fmt.Sscan(text, &cells[i][0], &cells[i][1], &shares[i]))
		}
		return cells[0] == cells[1] && max(shares[0]-shares[1], shares[1]-shares[0]) < 0.0006
	}
	if len(want) < 100 || !slices.EqualFunc(got, want, isSame) {
		t.Errorf("with K = %d: got %d rows, want %d:\n%.300q\n%.300q", k, len(got), len(want), got, want)
	}
}
