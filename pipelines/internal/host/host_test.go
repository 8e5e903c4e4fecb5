package host

import (
	"maps"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/dawgma/dawgma/internal/fileio/seqio"
	"github.com/dawgma/dawgma/internal/index"
	"github.com/dawgma/dawgma/internal/store/dna"
	"github.com/dawgma/dawgma/internal/store/indexfile"
	"github.com/dawgma/dawgma/internal/store/router"
	"github.com/dawgma/dawgma/internal/testkit/fixture"
	"github.com/dawgma/dawgma/internal/testkit/oracle"
	"github.com/dawgma/dawgma/refindex"
)

const truSeq = "AGATCGGAAGAGCACACGTCTGAACTCCAGTCACATCACGATCTCGTATGCCGTCTTCTGCTTGAAAAAAAAAA"

// indexed returns the router of a database of the host.
func indexed(t *testing.T, options refindex.DatabaseOptions, contigs ...string) *router.Router {
	genomes := []oracle.Genome{{Name: "host", Contigs: contigs}}
	database := fixture.Must(index.OpenForRouter(fixture.DatabaseFolder(t, genomes, options)))
	t.Cleanup(func() { fixture.Must(0, database.Close()) })
	return fixture.Must(database.LoadRouter())
}

func denseFilter(t *testing.T, k int, contigs ...string) *router.Router {
	return indexed(t, refindex.DatabaseOptions{FilterOnly: true, MinMatch: k}, contigs...)
}

// sparseFilter returns a filter with the seeds that a host of a human's size gets.
func sparseFilter(t *testing.T, k int, contigs ...string) *router.Router {
	host := strings.Join(contigs, "N")
	shape := router.NewShape(router.NewScheme(k, router.FilterSpacing), 1, len(host))
	shape.FingerprintBits = 16
	packer := shape.NewPacker()
	shape.NewSeeder().EachKeyIn(dna.SequenceOf([]byte(host)), func(keys []router.Key) {
		for _, key := range keys {
			_, slot := shape.Slot(key)
			packer.Add(0, []uint32{slot})
		}
	})
	path := filepath.Join(t.TempDir(), "router")
	file := fixture.Must(os.Create(path))
	writer := fixture.Must(shape.NewWriter(file))
	fixture.Must(0, writer.Add(fixture.Must(packer.Pack(0))))
	fixture.Must(writer.Close())
	fixture.Must(0, file.Close())
	return fixture.Must(router.New(fixture.Must(indexfile.Parse(fixture.Must(os.ReadFile(path))))))
}

// batchOf gives every base the same Phred quality.
func batchOf(quality int, reads ...string) (*dna.Batch, []seqio.Record) {
	batch, records := new(dna.Batch), make([]seqio.Record, len(reads))
	for i, read := range reads {
		batch.Add([]byte(read), nil)
		records[i].Qual = slices.Repeat([]byte{byte('!' + quality)}, len(read))
	}
	return batch, records
}

func matching(r *router.Router, mates, quality int, reads ...string) []bool {
	batch, records := batchOf(quality, reads...)
	return NewMatcher(r).Match(batch, records, mates)
}

func piece(rng *rand.Rand, seq string, length int) string {
	return seq[rng.IntN(len(seq)-length+1):][:length]
}

// substitute changes each base with the given probability.
func substitute(rng *rand.Rand, seq string, rate float64) string {
	bases := []byte(seq)
	for i, base := range bases {
		if rng.Float64() < rate {
			bases[i] = "ACGT"[(strings.IndexByte("ACGT", base)+1+rng.IntN(3))%4]
		}
	}
	return string(bases)
}

// A kind of read has the least and the most of so many that may match.
type kind struct {
	read               func() string
	least, most, count int
}

func checkKinds(t *testing.T, r *router.Router, quality int, kinds map[string]kind) {
	t.Helper()
	for _, name := range slices.Sorted(maps.Keys(kinds)) {
		kind := kinds[name]
		reads := make([]string, kind.count)
		for i := range reads {
			reads[i] = kind.read()
		}
		matched := len(slices.DeleteFunc(matching(r, 1, quality, reads...), func(match bool) bool { return !match }))
		if matched < kind.least || matched > kind.most {
			t.Errorf("%+v: %d %s reads match, want %d to %d", r.Scheme, matched, name, kind.least, kind.most)
		}
	}
}

func TestAHostsReadsMatchAndOthersDoNot(t *testing.T) {
	rng := oracle.Seeded(1)
	unique, rich := oracle.Random(rng, "ACGT", 100_000), oracle.Random(rng, "AT", 3000)
	repeats := strings.Repeat("TTAGGG", 100) + strings.Repeat("GGAAT", 100) + strings.Repeat("G", 200)
	foreign := func(length int) string { return oracle.Random(rng, "ACGT", length) }
	kinds := map[string]kind{
		"accurate":           {func() string { return oracle.Mutate(rng, piece(rng, unique, 150), 1) }, 1000, 1000, 1000},
		"opposite":           {func() string { return oracle.ReverseComplement(piece(rng, unique, 100)) }, 1000, 1000, 1000},
		"noisy":              {func() string { return oracle.Mutate(rng, piece(rng, unique, 500), 35) }, 950, 1000, 1000},
		"long and noisy":     {func() string { return oracle.Mutate(rng, piece(rng, unique, 6000), 480) }, 100, 100, 100},
		"telomere":           {func() string { return piece(rng, repeats[:600], 150) }, 100, 100, 100},
		"long telomere":      {func() string { return strings.Repeat("TTAGGG", 100+rng.IntN(1000)) }, 10, 10, 10},
		"satellite":          {func() string { return piece(rng, repeats[600:1100], 150) }, 100, 100, 100},
		"AT-rich":            {func() string { return piece(rng, rich, 150) }, 1000, 1000, 1000},
		"foreign":            {func() string { return foreign(rng.IntN(1500) + 100) }, 0, 0, 1000},
		"poly-G tail":        {func() string { return foreign(50) + strings.Repeat("G", 100) }, 0, 2, 1000},
		"AT-rich stretch":    {func() string { return foreign(40) + piece(rng, rich, 70) + foreign(40) }, 0, 5, 1000},
		"long, with a match": {func() string { return foreign(4000) + piece(rng, unique, 90) + foreign(4000) }, 0, 2, 100},
		"foreign insert":     {func() string { return foreign(rng.IntN(50)) + truSeq + strings.Repeat("G", 40) }, 0, 2, 1000},
		"empty":              {func() string { return "" }, 0, 0, 1},
	}
	checkKinds(t, denseFilter(t, 25, unique, repeats, rich), 27, kinds)
	checkKinds(t, sparseFilter(t, 25, unique, repeats, rich), 27, kinds)
	checkKinds(t, indexed(t, refindex.DatabaseOptions{Parts: 2, MinMatch: 23}, unique, repeats, rich), 27, kinds)
}

func TestShortStretchesOfAHostMatch(t *testing.T) {
	rng := oracle.Seeded(2)
	host := oracle.Random(rng, "ACGT", 200_000)
	foreign := func(length int) string { return oracle.Random(rng, "ACGT", length) }
	insert := func(adapter string) string { return (piece(rng, host, 35) + adapter + strings.Repeat("G", 115))[:150] }
	kinds := map[string]kind{
		"chimeric": {func() string {
			before := rng.IntN(29_500)
			return substitute(rng, foreign(before)+piece(rng, host, 500)+foreign(29_500-before), 0.02)
		}, 48, 50, 50},
		"bacterial": {func() string { return foreign(150) }, 0, 0, 1000},
	}
	for _, start := range adapterStarts {
		kinds[start] = kind{func() string { return insert(start + foreign(50)) }, 900, 1000, 1000}
	}
	checkKinds(t, sparseFilter(t, 25, host), 27, kinds)

	// These need every K-mer. One ancient read in 12 has none without an error.
	kinds["ancient"] = kind{func() string {
		return substitute(rng, piece(rng, host, max(30, int(math.Exp(3.8+0.3*rng.NormFloat64())))), 0.01)
	}, 45_000, 50_000, 50_000}
	kinds["noisy"] = kind{func() string { return substitute(rng, piece(rng, host, 400), 0.08) }, 950, 1000, 1000}
	kinds["unknown adapter"] = kind{func() string { return insert(foreign(70)) }, 900, 1000, 1000}
	checkKinds(t, denseFilter(t, 25, host), 27, kinds)
}

func TestAConservedGeneMatchesOnlyIfItIsTheHosts(t *testing.T) {
	rng := oracle.Seeded(3)
	gene := oracle.Random(rng, "ACGT", 1500)
	plant := oracle.Random(rng, "ACGT", 20_000) + gene + oracle.Random(rng, "ACGT", 20_000)
	bacterial := func() string {
		bases := []byte(substitute(rng, gene, 0.25))
		for _, stretch := range [][2]int{{320, 365}, {780, 815}, {1050, 1080}, {1380, 1435}} {
			copy(bases[stretch[0]:], gene[stretch[0]:stretch[1]])
		}
		return string(bases)
	}
	for _, r := range []*router.Router{denseFilter(t, 25, plant), sparseFilter(t, 25, plant)} {
		checkKinds(t, r, 27, map[string]kind{
			"plastid":   {func() string { return substitute(rng, gene, 0.002) }, 100, 100, 100},
			"bacterial": {func() string { return substitute(rng, bacterial(), 0.002) }, 0, 0, 200},
		})
		// Errors leave a host's read as few hits as a bacterium's would have without them.
		checkKinds(t, r, 10, map[string]kind{
			"noisy plastid":   {func() string { return substitute(rng, gene, 0.1) }, 190, 200, 200},
			"noisy bacterial": {func() string { return substitute(rng, bacterial(), 0.1) }, 0, 6, 200},
		})
	}
}

// Each foreign read has just one K-mer of the host, as one in some hundreds has by chance.
func TestASeedThatRecursCountsOnce(t *testing.T) {
	rng := oracle.Seeded(4)
	host := oracle.Random(rng, "ACGT", 5000)
	var reads []string
	for at := range 200 {
		seed := "N" + host[at:at+25] + "N"
		read := oracle.Random(rng, "ACGT", 60) + seed + seed + oracle.Random(rng, "ACGT", 60)
		reads = append(reads, read, oracle.ReverseComplement(read))
	}
	reads = append(reads, oracle.Random(rng, "ACGT", 150), host[:150])
	if got := matching(sparseFilter(t, 25, host), 2, 27, reads...); slices.Index(got, true) != 200 {
		t.Errorf("the first pair to match is %d, and only the last has a mate of the host", slices.Index(got, true))
	}
}

func TestAMateOfOnlyGsDoesNotTakeItsPair(t *testing.T) {
	rng := oracle.Seeded(5)
	dark := strings.Repeat("G", 150)
	r := denseFilter(t, 25, oracle.Random(rng, "ACGT", 5000)+dark)
	if got := matching(r, 2, 27, oracle.Random(rng, "ACGT", 150), dark, dark, dark); !slices.Equal(got, []bool{false, true}) {
		t.Errorf("the pairs match: %v", got)
	}
}

func TestMatchAllocatesNothing(t *testing.T) {
	rng := oracle.Seeded(6)
	host := oracle.Random(rng, "ACGT", 5000)
	m := NewMatcher(denseFilter(t, 25, host))
	batch, records := batchOf(12, mixedReads(rng, host, 300)...)
	if n := testing.AllocsPerRun(3, func() { m.Match(batch, records, 2) }); n != 0 {
		t.Errorf("a batch takes %v allocations", n)
	}
}
