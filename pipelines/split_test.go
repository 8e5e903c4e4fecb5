package pipelines

import (
	"bytes"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/dawgma/dawgma/classify"
	"github.com/dawgma/dawgma/internal/store/graph"
	"github.com/dawgma/dawgma/internal/testkit/fixture"
	"github.com/dawgma/dawgma/internal/testkit/oracle"
	"github.com/dawgma/dawgma/msengine"
	"github.com/dawgma/dawgma/refindex"
)

const splitK = 19

// splitSpecies returns relatives, and a database that splits them by locus.
func splitSpecies(t *testing.T, seed, parts int) (genomes []oracle.Genome, folder string) {
	t.Helper()
	genomes = oracle.Assemblies(oracle.Seeded(seed), 90, 3000, 2)
	genomes[5].Contigs = append(genomes[5].Contigs, "NNNN", genomes[5].Contigs[0], "ACGT")
	genomes[6].Contigs = []string{"NRN"}
	folder = fixture.DatabaseFolder(t, genomes, refindex.DatabaseOptions{Parts: parts, MinMatch: splitK})
	if all := fixture.Open(t, folder).Parts(); len(all) < min(parts, 6) || all[0].Split == 0 {
		t.Fatalf("the species is not split by locus over %d parts", parts)
	}
	return genomes, folder
}

// splitReads has short reads, whole contigs and mosaics.
func splitReads(seed int, genomes []oracle.Genome) (fastq []byte) {
	rng := oracle.Seeded(seed)
	genomes = slices.DeleteFunc(slices.Clone(genomes), func(g oracle.Genome) bool { return len(g.Contigs[0]) < 1000 })
	fastq = draftReads(seed, genomes, 300)
	for i, read := range slices.Concat(oracle.Reads(rng, genomes, 16), oracle.Mosaics(rng, genomes, 5))[2:] {
		fastq = fmt.Appendf(fastq, "@long%d\n%s\n+\n%s\n", i/2, read, strings.Repeat("I", len(read)))
	}
	return fastq
}

func singleReads(fastq []byte) *Reads {
	reads := readsOf(fastq)
	reads.Single = true
	return reads
}

// exactOutputs returns what ms, mems, count, locate and extract give.
func exactOutputs(t *testing.T, index *refindex.Index, genomes []oracle.Genome, fastq []byte) map[Content]string {
	t.Helper()
	var ms, mems, places, text bytes.Buffer
	fixture.Must(MS(t.Context(), index, singleReads(fastq), &ms, MSOptions{}))
	fixture.Must(MEMs(t.Context(), index, singleReads(fastq), &mems, MEMsOptions{MinLength: splitK, MaxGenomes: 7}))
	some := bytes.Join(bytes.SplitAfter(fastq, []byte("\n"))[:4*60], nil)
	fixture.Must(MEMs(t.Context(), index, singleReads(some), &mems, MEMsOptions{Positions: 5}))
	for g, genome := range genomes {
		contigs := fixture.Must(index.Contigs(genome.Name))
		fmt.Fprintln(&text, contigs)
		for c, contig := range contigs {
			fmt.Fprintf(&text, "%s\n", fixture.Must(index.Extract(nil, genome.Name, c, contig.Length/7, contig.Length)))
		}
		if seq := genome.Contigs[0]; g%6 == 0 && len(seq) > 1000 {
			pattern := []byte(seq[(g*37)%(len(seq)-700):][:splitK+g*g%600])
			for _, order := range []refindex.Order{refindex.Lexicographic, refindex.Frequency} {
				fmt.Fprintln(&places, index.Count(pattern), slices.Collect(fixture.Must(index.Locate(pattern, order))))
			}
		}
	}
	return map[Content]string{"ms": ms.String(), "mems": mems.String(), "places": places.String(), "text": text.String()}
}

func TestASplitSpeciesGivesTheBytesOfOneIndex(t *testing.T) {
	for seed, parts := range []int{2, 5, 8} {
		t.Run(fmt.Sprint(parts), func(t *testing.T) {
			t.Parallel()
			genomes, folder := splitSpecies(t, seed, parts)
			database, one := fixture.Open(t, folder), fixture.TunedIndex(genomes, graph.Tuning{SeedSpacing: -1}, splitK)
			fastq := splitReads(seed, genomes)
			fixture.Must(database.Parts().Describe())
			checkSameOutputs(t, "exact queries", exactOutputs(t, database, genomes, fastq), exactOutputs(t, one, genomes, fastq))
			least := leastMemory(t, database)
			for _, options := range []ClassifyOptions{{MaxGenomes: 3}, {Format: Kraken, Rule: classify.Options{Margin: 0.1, Confidence: 0.2}}} {
				run := func(index *refindex.Index, exhaustive bool, memory int) map[Content]string {
					options.Exhaustive, options.MaxMemory, options.TempDir = exhaustive, memory, t.TempDir()
					reads := readsOf(fastq)
					if reads.Single = true; options.Format == Kraken {
						reads.Single, reads.Interleaved = false, true
						// Only the counts of reads are exact, since a marker in a repeat counts once for each part.
						outputs := outputsOf(t, index, reads, options, PresenceTable)
						outputs[PresenceTable] = regexp.MustCompile(`\t(yes|no)(\t\d+).*`).ReplaceAllString(outputs[PresenceTable], "$2")
						return outputs
					}
					return outputsOf(t, index, reads, options)
				}
				want := run(one, false, 0)
				checkSameOutputs(t, "exhaustive", run(database, true, 0), want)
				checkSameOutputs(t, "exhaustive in turn", run(database, true, least), want)
				checkSameOutputs(t, "routed in turn", run(database, false, least), run(database, false, 0))
			}
		})
	}
}

func TestASpeciesIsNotSplitWhereProbesWouldCrossItsBorders(t *testing.T) {
	const k = 9 // Matches of this length arise by chance, so probes are longer.
	genomes := oracle.Family(oracle.Seeded(1), 60, 3000, 3)
	database := fixture.Open(t, fixture.DatabaseFolder(t, genomes, refindex.DatabaseOptions{Parts: 4, MinMatch: k}))
	fastq, options := draftReads(1, genomes, 400), ClassifyOptions{Exhaustive: true}
	checkSameOutputs(t, "low K", outputsOf(t, database, singleReads(fastq), options), outputsOf(t, fixture.PrunedIndex(genomes, refindex.AutoLabels, k), singleReads(fastq), options))
}

func TestAShortReadOfASplitSpeciesGoesToAboutOnePart(t *testing.T) {
	rng := oracle.Seeded(1)
	genomes := oracle.Family(rng, 60, 40_000, 8)
	// Each is a draft, in another order, and with one stretch twice.
	for g := range genomes {
		seq, from, to := genomes[g].Contigs[0], 1000+rng.IntN(10_000), 20_000+rng.IntN(10_000)
		genomes[g].Contigs = []string{oracle.ReverseComplement(seq[from:to]), seq[to-100:], seq[:from], seq[from-700 : from-200]}
	}
	database := fixture.Open(t, fixture.DatabaseFolder(t, genomes, refindex.DatabaseOptions{Parts: 6})).Parts().Database()
	var reads msengine.Reads
	for reads.Len() < 2000 {
		if seq := genomes[rng.IntN(len(genomes))].Contigs[0]; len(seq) > 150 {
			reads.Add([]byte(seq[rng.IntN(len(seq)-150):][:150]), nil)
		}
	}
	asked := 0
	fixture.Must(database.LoadRouter()).NewVoter(database.Splits()).Route(&reads, 1, func(parts []uint32, _ bool) { asked += len(parts) })
	sizes := make([]int, len(database.Parts))
	for i, part := range database.Parts {
		sizes[i] = part.Bytes
	}
	if len(sizes) != 6 || slices.Max(sizes) > 3*slices.Min(sizes) || asked > 2400 {
		t.Errorf("%d reads go to %d parts, which have the sizes %v", reads.Len(), asked, sizes)
	}
}

func TestUpdatesOfTilesEqualAFreshBuild(t *testing.T) {
	for _, parts := range []int{1, 4} {
		genomes := oracle.Assemblies(oracle.Seeded(parts), 90, 3000, 2)
		folder := fixture.DatabaseFolder(t, genomes[:80], refindex.DatabaseOptions{Parts: parts, MinMatch: splitK})
		fixture.Must(refindex.BuildDatabase(t.Context(), folder, fixture.Sources(t, genomes[80:]), refindex.DatabaseOptions{Add: true, Parts: parts / 2}))
		fixture.Must(refindex.BuildDatabase(t.Context(), folder, refindex.Sources{}, refindex.DatabaseOptions{Remove: []string{genomes[0].Name}}))
		updated := fixture.Open(t, folder).Parts().Database()
		fresh := fixture.Open(t, fixture.DatabaseFolder(t, genomes[1:], refindex.DatabaseOptions{MinMatch: splitK})).Parts().Database()
		if len(updated.Parts) != 1 || updated.Parts[0].Checksum != fresh.Parts[0].Checksum || updated.Catalog.Symbols != fresh.Catalog.Symbols {
			t.Errorf("from %d parts, the updates gave %d that differ from a fresh build's", parts, len(updated.Parts))
		}
	}
}
