package pipelines

import (
	"bytes"
	"fmt"
	"io"
	"maps"
	"math"
	"os"
	"regexp"
	"runtime"
	"strconv"
	"strings"
	"testing"

	"github.com/dawgma/dawgma/classify"
	"github.com/dawgma/dawgma/internal/store/graph"
	"github.com/dawgma/dawgma/internal/testkit/fixture"
	"github.com/dawgma/dawgma/internal/testkit/oracle"
	"github.com/dawgma/dawgma/pipelines/internal/search"
	"github.com/dawgma/dawgma/refindex"
)

// draftReads returns an even number of reads: of the genomes, across their contigs,
// foreign, and too short for a seed.
func draftReads(seed int, genomes []oracle.Genome, count int) (fastq []byte) {
	rng := oracle.Seeded(seed)
	for i := range count {
		seq := strings.Join(genomes[rng.IntN(len(genomes))].Contigs, "")
		length := []int{0, 24, 100, 150, 150, 150, 150, 900}[rng.IntN(8)]
		read := oracle.Mutate(rng, seq[rng.IntN(len(seq)-900):][:length+1], length*rng.IntN(4)/100)
		switch rng.IntN(12) {
		case 0:
			read = oracle.Random(rng, "ACGT", length)
		case 1:
			read = read[:len(read)/2] + "N" + oracle.ReverseComplement(read[len(read)/2:])
		}
		fastq = fmt.Appendf(fastq, "@r%d\n%s\n+\n%s\n", i/2, read, oracle.Random(rng, "IIIIIIIIIIIIIIIIIIIIIIIIIIIIII5#", len(read)))
	}
	return fastq
}

var everyContent = []Content{KrakenReport, AbundanceTable, CAMIProfile, KronaText, PresenceTable, ClassifiedReads, UnclassifiedReads}

// outputsOf returns the rows and the given contents of one run.
func outputsOf(t *testing.T, index *refindex.Index, reads *Reads, options ClassifyOptions, contents ...Content) map[Content]string {
	t.Helper()
	buffers := map[Content]*bytes.Buffer{"rows": {}}
	for _, content := range contents {
		buffers[content] = new(bytes.Buffer)
		options.Outputs = append(options.Outputs, Output{Content: content, To: buffers[content], BAM: content == ClassifiedReads})
	}
	result := fixture.Must(Classify(t.Context(), index, reads, buffers["rows"], options))
	outputs := map[Content]string{"totals": fmt.Sprint(result.Totals)}
	for content, buffer := range buffers {
		outputs[content] = buffer.String()
	}
	return outputs
}

func checkSameOutputs(t *testing.T, what string, got, want map[Content]string) {
	t.Helper()
	for content := range want {
		gotLines, wantLines := strings.SplitAfter(got[content], "\n"), strings.SplitAfter(want[content], "\n")
		for i, line := range wantLines {
			if i >= len(gotLines) || gotLines[i] != line || len(gotLines) != len(wantLines) {
				t.Errorf("%s: %s has %d lines for %d, and at %d\n got %.300q\nwant %.300q", what, content, len(gotLines), len(wantLines), i, gotLines[min(i, len(gotLines)-1)], line)
				break
			}
		}
	}
}

// leastMemory returns the limit that a refusal names. The parts are then taken in turn.
func leastMemory(t *testing.T, index *refindex.Index) int {
	t.Helper()
	_, err := Classify(t.Context(), index, readsOf(nil), io.Discard, ClassifyOptions{MaxMemory: 1})
	size := regexp.MustCompile(`--max-memory (\d+)M would do`).FindStringSubmatch(fmt.Sprint(err))
	if size == nil {
		t.Fatalf("one byte of memory gives %v", err)
	}
	return fixture.Must(strconv.Atoi(size[1])) * 1e6
}

// With 20 parts, every genome spans some.
func TestExhaustiveGivesTheBytesOfOneIndexAndMemoryChangesNone(t *testing.T) {
	genomes := fixture.Drafts(1, 3, 3, 6000)
	fastq, one := draftReads(1, genomes, 1600), fixture.PrunedIndex(genomes, refindex.AutoLabels, 17)
	settings := []ClassifyOptions{{}, {Format: Kraken, Rule: classify.Options{Margin: 0.1, Confidence: 0.2, MinLength: 21}}}
	for _, parts := range []int{1, 3, 20} {
		database := fixture.Open(t, fixture.DatabaseFolder(t, genomes, refindex.DatabaseOptions{Parts: parts, MinMatch: 17}))
		least := leastMemory(t, database)
		for i, options := range settings {
			run := func(index *refindex.Index, exhaustive bool, threads, memory int) map[Content]string {
				options.Exhaustive, options.Threads, options.MaxMemory, options.TempDir = exhaustive, threads, memory, t.TempDir()
				reads := readsOf(fastq)
				reads.Interleaved, reads.MinQuality = i == 1, 10*i
				if options.Format == Kraken && parts == 3 {
					return outputsOf(t, index, reads, options, KrakenReport)
				}
				outputs := outputsOf(t, index, reads, options, everyContent...)
				if parts == 20 {
					delete(outputs, PresenceTable) // A genome's markers count twice where its pieces overlap.
				}
				return outputs
			}
			what := fmt.Sprintf("%d parts, settings %d", parts, i)
			want := run(one, false, 1, 0)
			checkSameOutputs(t, what+", exhaustive", run(database, true, 2, 0), want)
			checkSameOutputs(t, what+", exhaustive in turn", run(database, true, 3, least), want)
			routed := run(database, false, 1, 0)
			checkSameOutputs(t, what+", routed on 4 threads", run(database, false, 4, 0), routed)
			checkSameOutputs(t, what+", routed in turn", run(database, false, 1, least), routed)
			checkSameOutputs(t, what+", routed in turn on 2 threads", run(database, false, 2, least+20e6), routed)
			if parts == 20 && maps.Equal(routed, want) {
				t.Errorf("%s: the router leaves out no part that matters, so nothing shows that it is used", what)
			}
		}
	}
}

func TestRoutingKeepsTheCallsOfUnrelatedGenomes(t *testing.T) {
	genomes := fixture.Drafts(2, 8, 1, 6000)
	fastq := draftReads(2, genomes, 2000)
	calls := func(index *refindex.Index) (taxa []int) {
		reads := readsOf(fastq)
		reads.Single = true
		fixture.Must(Classify(t.Context(), index, reads, nil, ClassifyOptions{Each: func(_ string, call classify.Call) error {
			taxa = append(taxa, call.Node)
			return nil
		}}))
		return taxa
	}
	want := calls(fixture.PrunedIndex(genomes, refindex.AutoLabels, refindex.AutoMinMatch))
	called, lost := 0, 0
	for i, taxon := range calls(fixture.Open(t, fixture.DatabaseFolder(t, genomes, refindex.DatabaseOptions{Parts: 8}))) {
		called += min(want[i]-classify.Unclassified, 1)
		if taxon != want[i] {
			lost++
		}
	}
	if called < 1400 || lost > 2 {
		t.Errorf("%d of %d calls differ", lost, called)
	}
}

func TestOtherQueriesOfADatabaseAreExact(t *testing.T) {
	genomes := fixture.Drafts(3, 2, 3, 3000)
	fastq := draftReads(3, genomes, 300)
	rows := func(index *refindex.Index) map[Content]string {
		var ms, mems, calls bytes.Buffer
		fixture.Must(MS(t.Context(), index, readsOf(fastq), &ms, MSOptions{}))
		fixture.Must(MEMs(t.Context(), index, readsOf(fastq), &mems, MEMsOptions{Positions: 4}))
		fixture.Must(Classify(t.Context(), index, readsOf(fastq), &calls, ClassifyOptions{Exhaustive: true}))
		return map[Content]string{"ms": ms.String(), "mems": mems.String(), "calls": calls.String()}
	}
	want := rows(fixture.PrunedIndex(genomes, refindex.AutoLabels, 17))
	options := refindex.DatabaseOptions{Parts: 9, MinMatch: 17}
	checkSameOutputs(t, "a database", rows(fixture.Open(t, fixture.DatabaseFolder(t, genomes, options))), want)
	both := fixture.Open(t, fixture.DatabaseFolder(t, genomes[:2], options), fixture.DatabaseFolder(t, genomes[2:], options))
	checkSameOutputs(t, "two databases as shards", rows(both), want)
}

func TestSamplesShareOneSearchOfTheParts(t *testing.T) {
	genomes := fixture.Drafts(4, 3, 2, 4000)
	dir := fixture.DatabaseFolder(t, genomes, refindex.DatabaseOptions{Parts: 5})
	newSamples := func() []*Reads {
		samples := []*Reads{readsOf(draftReads(1, genomes, 3000)), readsOf(nil), readsOf(draftReads(2, genomes, 200))}
		samples[2].Interleaved = true
		return samples
	}
	var want []map[Content]string
	for _, reads := range newSamples() {
		want = append(want, outputsOf(t, fixture.Open(t, dir), reads, ClassifyOptions{}, everyContent...))
	}
	database, samples := fixture.Open(t, dir), newSamples()
	options := ClassifyOptions{MaxMemory: leastMemory(t, database), TempDir: t.TempDir()}
	described := options
	described.Outputs = []Output{{Content: PresenceTable}, {Content: ClassifiedReads, BAM: true}}
	defer fixture.Must(SearchAhead(t.Context(), database, samples, described))()
	for i, reads := range samples {
		checkSameOutputs(t, fmt.Sprint("sample ", i), outputsOf(t, database, reads, options, everyContent...), want[i])
	}

	// These are written after the database is gone, so none of them searches a part again.
	samples, described.Outputs = newSamples(), described.Outputs[1:]
	defer fixture.Must(SearchAhead(t.Context(), database, samples, described))()
	fixture.Must(0, os.RemoveAll(dir))
	for i, reads := range samples {
		checkSameOutputs(t, fmt.Sprint("the calls of sample ", i), want[i], outputsOf(t, database, reads, options, KrakenReport, ClassifiedReads))
	}
}

func TestReadsSearchedAheadRefuseAnotherTurnOrOtherOptions(t *testing.T) {
	genomes := fixture.Drafts(5, 2, 1, 2000)
	database := fixture.Open(t, fixture.DatabaseFolder(t, genomes, refindex.DatabaseOptions{Parts: 2}))
	options := ClassifyOptions{MaxMemory: leastMemory(t, database)}
	samples := []*Reads{readsOf(draftReads(1, genomes, 10)), readsOf(draftReads(2, genomes, 10))}
	defer fixture.Must(SearchAhead(t.Context(), database, samples, options))()
	if _, err := Classify(t.Context(), database, samples[1], io.Discard, options); err == nil || !strings.Contains(err.Error(), "same order") {
		t.Errorf("out of turn: got %v", err)
	}
	options.Composition = true
	if _, err := Classify(t.Context(), database, samples[0], io.Discard, options); err == nil || !strings.Contains(err.Error(), "other options") {
		t.Errorf("with presence: got %v", err)
	}
}

func TestAPartOfManyRelativesGivesTheBytesOfOneIndexWithoutTiles(t *testing.T) {
	genomes := fixture.Drafts(6, 1, 300, 1200)
	fastq := draftReads(6, genomes, 400)
	database := fixture.Open(t, fixture.DatabaseFolder(t, genomes, refindex.DatabaseOptions{MinMatch: 21}))
	fixture.Must(0, database.Parts().Load())
	if g := database.Parts()[0].Graph; !g.HasJoints() || g.Dictionary.Coarse {
		t.Fatalf("the part should have joints and exact places: %+v", g.Shape)
	}
	one := fixture.TunedIndex(genomes, graph.Tuning{SeedSpacing: -1}, 21)
	for _, options := range []ClassifyOptions{{Rule: classify.Options{Margin: 0.2}}, {Format: Kraken}, {MaxGenomes: 3}} {
		checkSameOutputs(t, string(options.Format), outputsOf(t, database, readsOf(fastq), options), outputsOf(t, one, readsOf(fastq), options))
	}
}

func TestAPartOfDistinctGenomesHasACoarseDictionaryAndGivesTheBytesOfOneIndex(t *testing.T) {
	genomes := fixture.Drafts(6, 8, 1, 3000)
	fastq := draftReads(6, genomes, 400)
	database := fixture.Open(t, fixture.DatabaseFolder(t, genomes, refindex.DatabaseOptions{MinMatch: 21}))
	fixture.Must(0, database.Parts().Load())
	if d := database.Parts()[0].Graph.Dictionary; !d.Coarse {
		t.Fatalf("the dictionary is not coarse: %+v", d.Shape)
	}
	one := fixture.PrunedIndex(genomes, refindex.AutoLabels, 21)
	checkSameOutputs(t, "rows", outputsOf(t, database, readsOf(fastq), ClassifyOptions{}), outputsOf(t, one, readsOf(fastq), ClassifyOptions{}))
}

// Each read goes to all 60 parts. Their copies of a whole batch would take over 100 MB.
func TestReadsOfManyPartsTakeLittleMemory(t *testing.T) {
	rng := oracle.Seeded(7)
	genes := oracle.Family(rng, 60, 400, 2)
	var fasta []byte
	for i := range 6000 {
		fasta = fmt.Appendf(fasta, ">r\n%s\n", genes[i%60].Contigs[0][rng.IntN(300):][:60])
	}
	database := fixture.Open(t, fixture.DatabaseFolder(t, genes, refindex.DatabaseOptions{Parts: 60}))
	// What the worker allocates during a collection counts as held, so this is the least after several.
	held := func() int {
		least := math.MaxInt
		for range 8 {
			var stats runtime.MemStats
			runtime.GC()
			runtime.ReadMemStats(&stats)
			least = min(least, int(stats.HeapAlloc))
		}
		return least
	}
	for _, limit := range []int{0, leastMemory(t, database)} {
		before, most := held(), 0
		options := ClassifyOptions{Threads: 1, Exhaustive: true, MaxMemory: limit, Progress: func(Totals, float64) { most = max(most, held()) }}
		fixture.Must(Classify(t.Context(), database, readsOf(fasta), io.Discard, options))
		if most == 0 || most-before > search.ThreadMemory {
			t.Errorf("with a limit of %d, a thread held %d bytes", limit, most-before)
		}
	}
}
