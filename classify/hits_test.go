package classify

import (
	"cmp"
	"slices"
	"strings"
	"testing"

	"github.com/dawgma/dawgma/classify/internal/calls"
	"github.com/dawgma/dawgma/internal/fileio/record"
	"github.com/dawgma/dawgma/internal/index"
	"github.com/dawgma/dawgma/internal/testkit/fixture"
	"github.com/dawgma/dawgma/internal/testkit/oracle"
	"github.com/dawgma/dawgma/msengine"
	"github.com/dawgma/dawgma/refindex"
)

// classifierOfSequences returns a classifier for a genome of each sequence.
func classifierOfSequences(options Options, sequences ...string) *tester {
	return newTester(fixture.Index(oracle.Named(sequences...), refindex.PackedLabels), options, everything)
}

// hitsAmong returns those of some matches of a read that count.
func hitsAmong(c *tester, read string, matches ...msengine.Match) []calls.Hit {
	lists := Joined{MEMs: msengine.Lists[msengine.Match]{Items: matches, Ends: []int{len(matches)}}}
	c.part.TurnTo(c.index.Parts()[0])
	return c.Score(&c.part, pack(read), nil, 1, &lists)[0].Mates[0].Hits
}

func TestTandemRepeatsAreNoHitsButOrdinaryMatchesAre(t *testing.T) {
	rng, c := oracle.Seeded(1), classifierOfSequences(Options{}, "GATTACA")
	lost := 0
	for i := range 1000 {
		repeat := strings.Repeat(oracle.Random(rng, "ACGT", 1+i%15), 60)[:60]
		if hits := hitsAmong(c, repeat, msengine.Match{End: 60}); len(hits) != 0 {
			t.Fatalf("%s gave the hits %v", repeat, hits)
		}
		lost += 1 - len(hitsAmong(c, oracle.Random(rng, "ACGT", 24), msengine.Match{End: 24}))
	}
	if lost > 10 {
		t.Errorf("%d of 1,000 random matches were no hits", lost)
	}
}

func TestAVariedWindowAtEitherEndMakesAHit(t *testing.T) {
	c := classifierOfSequences(Options{}, "GATTACA")
	tailed := "ACGTTGCAAGCTGATCCGTAGGCATCTC" + strings.Repeat("G", 20)
	for _, read := range []string{tailed, oracle.ReverseComplement(tailed)} {
		if hits := hitsAmong(c, read, msengine.Match{End: 48}); len(hits) != 1 {
			t.Errorf("%s has the hits %v, want one", read, hits)
		}
	}
}

// A repeat with a long unit has a match at each period, and scoring follows every hit.
func TestTheHitsOfARepeatDoNotGrowWithItsMatches(t *testing.T) {
	read := oracle.Random(oracle.Seeded(1), "ACGT", 1000)
	kept := func(count int) int {
		var matches []msengine.Match
		for start := range count {
			matches = append(matches, msengine.Match{Start: start, End: start + 900})
		}
		return len(hitsAmong(classifierOfSequences(Options{}, read), read, matches...))
	}
	if few, many, more := kept(5), kept(50), kept(100); few != 5 || many > 36 || more > many+2 {
		t.Errorf("of 5, 50 and 100 matches of nearly the same bases, %d, %d and %d were kept", few, many, more)
	}
}

// The chance length is 7, so the hit has 12 words: enough for up to 499 bases.
func TestTheFloorOfAPairGrowsWithBothMates(t *testing.T) {
	const hit = "ACGTTGCAAGCTGATCCGT"
	c := classifierOfSequences(Options{}, hit+strings.Repeat("A", 2000-len(hit)))
	withHit := hit + strings.Repeat("N", 250-len(hit))
	for length, want := range map[int]bool{249: true, 250: false} {
		blank := strings.Repeat("N", length)
		for i, call := range c.Classify(pack(withHit, blank, blank, withHit), true) {
			if isCalled := call.Node != Unclassified; isCalled != want {
				t.Errorf("pair %d of %d bases: called is %v", i, 250+length, isCalled)
			}
		}
	}
}

func TestCoverageCountsABaseOnce(t *testing.T) {
	call := Call{Mates: []Mate{
		{Length: 100, Hits: []calls.Hit{{Start: 0, End: 40}, {Start: 25, End: 70}, {Start: 75, End: 100}}},
		{Length: 100, Hits: []calls.Hit{{Start: 10, End: 40}}},
	}}
	if longest, covered := call.Coverage(); longest != 45 || covered != 125 {
		t.Errorf("the longest hit is %d bases and all cover %d, want 45 and 125", longest, covered)
	}
}

// Each genome is a strain of its own species.
func TestOnlyHitsWithinACladeGiveItConfidence(t *testing.T) {
	c := classifierOfSequences(Options{Confidence: 0.5}, "GATTACA", "CATTAGG")
	taxa, genomes := c.index.Catalog().Tree.Nodes, c.index.Catalog().Genomes
	for g := range 2 {
		strain, otherSpecies := genomes[g].Taxon, taxa[genomes[1-g].Taxon].Parent
		for own, want := range map[int]int32{4000: taxa[otherSpecies].Parent, 6000: strain} {
			mate := Mate{Length: 10_000, Hits: []calls.Hit{{End: own, Node: int(strain)}, {Start: own, End: 10_000, Node: int(otherSpecies)}}}
			call := c.Decide([]Evidence{{Mates: []Mate{mate}, Levels: []calls.Level{{Count: 100, Node: strain}}}}, nil)[0]
			if call.Node != int(want) {
				t.Errorf("%d bases in 10,000 of genome %d are called %d, want %d", own, g, call.Node, want)
			}
		}
	}
}

// 5% of 119 points is 5.95, so 114 is within that margin and 113 is not.
func TestAScoreJustOutsideTheMarginDoesNotWidenTheCall(t *testing.T) {
	c := classifierOfSequences(Options{Margin: 0.05}, "GATTACA", "CATTAGG")
	best, other := c.index.Catalog().Genomes[0].Taxon, c.index.Catalog().Genomes[1].Taxon
	for points, want := range map[int32]int{113: int(best), 114: commonAncestor(c.index, []int{0, 1})} {
		if call := c.Decide([]Evidence{{Levels: []calls.Level{{Count: 119, Node: best}, {Count: points, Node: other}}}}, nil)[0]; call.Node != want {
			t.Errorf("119 points and %d are called %d, want %d", points, call.Node, want)
		}
	}
}

func TestBothStrandsOfARepeatKeepTheSameHits(t *testing.T) {
	rng := oracle.Seeded(1)
	read := oracle.Random(rng, "ACGT", 1000)
	c := classifierOfSequences(Options{}, read)
	var forward, reverse []msengine.Match
	for start, end := 0, 700; end <= 1000; start, end = start+1+rng.IntN(6), end+1+rng.IntN(6) {
		forward = append(forward, msengine.Match{Start: start, End: end})
		reverse = slices.Insert(reverse, 0, msengine.Match{Start: 1000 - end, End: 1000 - start})
	}
	want := hitsAmong(c, read, forward...)
	got := hitsAmong(c, oracle.ReverseComplement(read), reverse...)
	slices.Reverse(got)
	mirrors := func(a, b calls.Hit) bool { return a.Start == 1000-b.End && a.End == 1000-b.Start }
	if len(want) == len(forward) || !slices.EqualFunc(got, want, mirrors) {
		t.Errorf("of %d matches, the strands keep %v and %v", len(forward), want, got)
	}
}

func TestAGenomeThatSpansPartsCountsOnceBesideOthers(t *testing.T) {
	rng := oracle.Seeded(1)
	gene := oracle.Random(rng, "ACGT", 100)
	genomes := oracle.Named(gene, gene, gene, gene)
	for range 8 {
		genomes[0].Contigs = append(genomes[0].Contigs, gene+oracle.Random(rng, "ACGT", 900))
	}
	database := fixture.Open(t, fixture.DatabaseFolder(t, genomes, refindex.DatabaseOptions{Parts: 3, MinMatch: 15}))
	isShared := func(part *index.Part) bool { return len(part.Spanning) > 0 && len(part.Genomes) > len(part.Spanning) }
	if !slices.ContainsFunc(database.Parts(), isShared) {
		t.Error("no part has both the genome that spans parts and another")
	}
	checkCalls(t, genomes, []*refindex.Index{database}, 1, 0.1)
}

// A shard that was a database wrote a level for each of its parts, so points can come twice.
func TestEarlierLevelsWithEqualPointsAreJoined(t *testing.T) {
	c := classifierOfSequences(Options{}, "ACGTTGCAAGCTGATCCGTAGGCATC", "TTGACCGATAGGCTAGCTAGGATCCA")
	genomes := c.index.Catalog().Genomes
	const length, hits, levels, points, bestGenomes = 26, 0, 2, 19, 0
	stored := record.Append(nil, length, hits, levels, points, int(genomes[0].Taxon)+1, points, int(genomes[1].Taxon)+1, bestGenomes)
	r := record.Reader{Rest: stored}
	e, err := c.DecodeEarlier(func(add func(*record.Reader, int, bool, bool) error) error { return add(&r, 2, false, false) })
	if want := commonAncestor(c.index, []int{0, 1}); cmp.Or(err, r.Err()) != nil || e.Node(c.Rule) != want {
		t.Errorf("the call is node %d, want %d; errors: %v, %v", e.Node(c.Rule), want, err, r.Err())
	}
}
