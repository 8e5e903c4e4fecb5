package classify

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/dawgma/dawgma/classify/internal/calls"
	"github.com/dawgma/dawgma/internal/fileio/record"
	"github.com/dawgma/dawgma/internal/testkit/fixture"
	"github.com/dawgma/dawgma/internal/testkit/oracle"
	"github.com/dawgma/dawgma/msengine"
	"github.com/dawgma/dawgma/refindex"
)

func pack(sequences ...string) *msengine.Reads {
	var reads msengine.Reads
	for _, seq := range sequences {
		reads.Add([]byte(seq), nil)
	}
	return &reads
}

var everything = Needs{HitTaxa: true, RunnersUp: true}

// A tester takes reads through a classifier's steps in every part of an index.
type tester struct {
	*Classifier
	index *refindex.Index
	part  msengine.Part
}

func newTester(index *refindex.Index, options Options, needs Needs) *tester {
	fixture.Must(0, index.Parts().Load())
	return &tester{Classifier: fixture.Must(New(index, options, needs)), index: index}
}

func (c *tester) Classify(reads *msengine.Reads, paired bool) []Call {
	return c.classifyRated(reads, nil, paired)
}

func (c *tester) classifyRated(reads *msengine.Reads, qualities [][]byte, paired bool) []Call {
	var mems *Joined
	if len(c.index.Parts()) > 1 {
		mems = new(Joined)
		found := fixture.Must(msengine.New(c.index)).MEMs(reads, c.Rule.MinLength)
		for _, mem := range found.Items {
			mems.MEMs.Items = append(mems.MEMs.Items, msengine.Match{Start: mem.Start, End: mem.End})
		}
		mems.MEMs.Ends = found.Ends
	}
	c.Begin()
	var all []Evidence
	for _, part := range c.index.Parts() {
		c.part.TurnTo(part)
		evidence := c.Score(&c.part, reads, qualities, map[bool]int{false: 1, true: 2}[paired], mems)
		if mems == nil {
			return c.Decide(evidence, nil)
		}
		for i := range evidence {
			// Evidence of several parts may have been through the spool.
			r := record.Reader{Rest: evidence[i].AppendUnsettled(nil)}
			if e := c.DecodeUnsettled(&r); part.Number == 0 {
				all = append(all, fixture.Must(e, r.Err()))
			} else {
				fixture.Must(0, cmp.Or(r.Err(), c.Merge(&all[i], &e)))
			}
		}
	}
	return c.Decide(all, nil)
}

func commonAncestor(index *refindex.Index, genomes []int) int {
	catalog, common := index.Catalog(), Unclassified
	for _, g := range genomes {
		for taxon := int(catalog.Genomes[g].Taxon); common != taxon; {
			switch {
			case common == Unclassified:
				common = taxon
			case common > taxon:
				common = int(catalog.Tree.Nodes[common].Parent)
			default:
				taxon = int(catalog.Tree.Nodes[taxon].Parent)
			}
		}
	}
	return common
}

// An item is a hit or a probe.
type item struct {
	bases  string
	weight int
}

// naiveProbes returns the probes of a read, as the manual lays them.
func naiveProbes(read string, hits []calls.Hit, k int) (probes []item) {
	holders := func(from, to int) (count int) {
		for _, hit := range hits {
			if hit.Start <= to && from <= hit.End-k {
				count++
			}
		}
		return count
	}
	for first := 0; first < len(read); first++ {
		if holders(first, first) == 0 {
			continue
		}
		last := first
		for holders(last+1, last+1) > 0 {
			last++
		}
		fromBothEnds := func(step, weight int) {
			probes = append(probes, item{read[first+step:][:k], weight}, item{read[last-step:][:k], weight})
		}
		if length, gaps := last-first, 0; holders(first, last) > 1 {
			for step, weight := 0, 4; step <= length; step, weight = step+k, 2 {
				fromBothEnds(step, weight)
			}
		} else {
			for gaps*k < length {
				gaps++
			}
			for i := 0; 2*i < gaps; i++ {
				fromBothEnds(int(math.Ceil(float64(i*length)/float64(gaps))), 4)
			}
			if gaps%2 == 0 {
				fromBothEnds(length/2, 2)
			}
		}
		first = last
	}
	return probes
}

func naiveIsMixed(word string) bool {
	var counts []int
	for _, letter := range "ACGT" {
		counts = append(counts, strings.Count(word, string(letter)))
	}
	slices.Sort(counts)
	return 16*(counts[0]+counts[1]) >= 3*len(word)
}

// naiveCall is the call that the rule in the manual gives for the hits of got. It
// takes its numbers from the manual, not from the package's constants.
func naiveCall(c *tester, genomes []oracle.Genome, reads []string, got Call) Call {
	want, text, words := Call{Taxon: unclassifiedTaxon, Node: Unclassified}, oracle.NewText(genomes), map[string]bool{}
	qgrams := map[[2]int]bool{}
	for m, mate := range got.Mates {
		want.Mates = append(want.Mates, Mate{Length: len(reads[m])})
		for _, hit := range mate.Hits {
			for at := hit.Start; at+c.Rule.Chance < hit.End; at++ {
				qgrams[[2]int{m, at}] = true
				if word := oracle.Normal(reads[m][at : at+c.Rule.Chance+1]); naiveIsMixed(word) {
					words[word] = true
				}
			}
			want.Mates[m].Hits = append(want.Mates[m].Hits, calls.Hit{Start: hit.Start, End: hit.End, Node: Unclassified})
		}
	}
	if len(words) < 12+want.Length()/500 {
		return want
	}
	var items []item
	for m, mate := range want.Mates {
		for h, hit := range mate.Hits {
			items = append(items, item{reads[m][hit.Start:hit.End], 1})
			mate.Hits[h].Node = commonAncestor(c.index, text.Genomes(oracle.Normal(reads[m][hit.Start:hit.End])))
		}
		items = append(items, naiveProbes(reads[m], mate.Hits, c.Rule.ProbeLength)...)
	}
	counts, total := make([]int, len(genomes)), 0
	for _, item := range items {
		total += item.weight
		for _, g := range text.Genomes(oracle.Normal(item.bases)) {
			counts[g] += item.weight
		}
	}
	best, second := slices.Max(counts), 0
	var near []int
	for g, count := range counts {
		if count == best {
			want.Genomes = append(want.Genomes, uint32(g))
		} else {
			second = max(second, count)
		}
		if count > 0 && float64(best-count) <= c.Rule.Margin*float64(best) {
			near = append(near, g)
		}
	}
	for behind := 1; behind <= min(9, best-1); behind++ {
		for g, count := range counts {
			if count == best-behind {
				want.RunnersUp = append(want.RunnersUp, uint32(g))
			}
		}
	}
	want.Score = max(len(qgrams)*best/total, 1)
	want.SecondScore = min(len(qgrams)*second/total, want.Score-1)
	want.Node = commonAncestor(c.index, near)
	want.Taxon = c.index.Catalog().Tree.Nodes[want.Node].Taxon
	return want
}

func TestCallsEqualTheNaiveRule(t *testing.T) {
	cases := map[string][]oracle.Genome{
		"sparse colours": oracle.Family(oracle.Seeded(1), 130, 200, 6),
		"two columns":    oracle.Family(oracle.Seeded(2), 300, 120, 1),
	}
	for name, genomes := range oracle.Cases(300, 12) {
		cases[name] = genomes
	}
	for name, genomes := range cases {
		for _, minMatch := range []int{0, 20} {
			t.Run(fmt.Sprint(name, " from ", minMatch), func(t *testing.T) {
				t.Parallel()
				indexes := []*refindex.Index{
					fixture.PrunedIndex(genomes, refindex.PackedLabels, minMatch), fixture.PrunedIndex(genomes, refindex.GrammarLabels, minMatch),
					fixture.PrunedShards(t, genomes, 2, minMatch), fixture.PrunedShards(t, genomes, 5, minMatch),
				}
				checkCalls(t, genomes, indexes, 1, 0)
				checkCalls(t, genomes, indexes, 2, 0.2)
			})
		}
	}
}

// checkCalls compares the calls of some indexes of the same genomes with the naive rule.
func checkCalls(t *testing.T, genomes []oracle.Genome, indexes []*refindex.Index, mates int, margin float64) {
	t.Helper()
	reads, text := oracle.Reads(oracle.Seeded(2), genomes, 25)[:24], oracle.NewText(genomes)
	var want []Call
	for _, index := range indexes {
		c := newTester(index, Options{Margin: margin}, everything)
		calls := c.Classify(pack(reads...), mates == 2)
		for i := len(want); i < len(calls); i++ {
			want = append(want, naiveCall(c, genomes, reads[mates*i:], calls[i]))
			mems := text.MEMs(reads[mates*i], c.Rule.MinLength)
			for _, hit := range calls[i].Mates[0].Hits {
				if !slices.Contains(mems, [2]int{hit.Start, hit.End}) {
					t.Fatalf("hit %v of %s is no MEM", hit, reads[mates*i])
				}
			}
		}
		for i := range want {
			if fmt.Sprint(calls[i]) != fmt.Sprint(want[i]) {
				t.Fatalf("%s:\n got %v\nwant %v", reads[mates*i], calls[i], want[i])
			}
		}
		for _, needs := range []Needs{{}, {HitTaxa: true}, {Scores: true}} {
			for i, call := range newTester(index, Options{Margin: margin}, needs).Classify(pack(reads...), mates == 2) {
				scores := func(c Call) string { return fmt.Sprint(c.Score, c.SecondScore, c.Genomes) }
				if call.Node != want[i].Node || needs.HitTaxa && fmt.Sprint(call.Mates) != fmt.Sprint(want[i].Mates) || needs.Scores && scores(call) != scores(want[i]) {
					t.Fatalf("%s, with the needs %+v:\n got %v\nwant %v", reads[mates*i], needs, call, want[i])
				}
			}
		}
	}
}

func TestGenomesThatSpanPartsEqualTheNaiveRule(t *testing.T) {
	genomes := fixture.Drafts(1, 2, 3, 600)
	database := fixture.Open(t, fixture.DatabaseFolder(t, genomes, refindex.DatabaseOptions{Parts: 14, MinMatch: 15}))
	if len(database.Parts()[0].Spanning) == 0 {
		t.Fatal("no genome spans parts")
	}
	checkCalls(t, genomes, []*refindex.Index{database}, 2, 0)
	checkCalls(t, genomes, []*refindex.Index{database}, 1, 0.3)
}

func TestLongReadsEqualTheNaiveRule(t *testing.T) {
	rng := oracle.Seeded(3)
	genomes := oracle.Family(rng, 40, 2500, 3)
	for _, minMatch := range []int{0, 17} {
		index := fixture.PrunedIndex(genomes, refindex.PackedLabels, minMatch)
		c := newTester(index, Options{Margin: 0.01}, everything)
		for range 3 {
			read := oracle.Mutate(rng, genomes[rng.IntN(40)].Contigs[0], 70)
			got := c.Classify(pack(read), false)[0]
			if want := naiveCall(c, genomes, []string{read}, got); fmt.Sprint(got) != fmt.Sprint(want) {
				t.Fatalf("got %v\nwant %v", got, want)
			}
		}
	}
}

// With 4,000 symbols the chance length is 7, so a hit of n bases has n-7 words.
// A read needs 12, and one more for each 500 of its bases.
func TestTheEvidenceFloor(t *testing.T) {
	const hit = "ACGTTGCAAGCTGATCCGTAGGCATC"
	genomes := oracle.Named(hit + strings.Repeat("A", 2000-len(hit)))
	c := newTester(fixture.Index(genomes, refindex.PackedLabels), Options{}, everything)
	if got := c.Rule.MinLength; got != 14 {
		t.Errorf("the shortest hit is %d bases, want 14", got)
	}
	for length, shortest := range map[int]int{100: 19, 499: 19, 500: 20, 999: 20, 1000: 21, 2500: 24} {
		for _, n := range []int{shortest - 1, shortest} {
			call := c.Classify(pack(hit[:n]+strings.Repeat("N", length-n)), false)[0]
			if isCalled := call.Node != Unclassified; isCalled != (n == shortest) {
				t.Errorf("a hit of %d bases in a read of %d: called is %v", n, length, isCalled)
			}
		}
	}
}

// The read has two differences from the first genome, and three from the second, far apart. Any
// further genome, such as one that holds all of its middle, must not change who leads.
func TestTheGenomeWithTheFewestDifferencesLeads(t *testing.T) {
	rng := oracle.Seeded(4)
	for range 40 {
		gene := oracle.Random(rng, "ACGT", 1500)
		places := rng.Perm(18)
		differing := func(slots []int) string {
			bases := []byte(gene)
			for _, slot := range slots {
				at := 100 + 70*slot + rng.IntN(20)
				bases[at] = oracle.ReverseComplement(gene[at : at+1])[0]
			}
			return string(bases)
		}
		swallower := oracle.Random(rng, "ACGT", 90) + gene[90:1410] + oracle.Random(rng, "ACGT", 90)
		genomes := oracle.Named(differing(places[:2]), differing(places[2:5]), swallower)
		for _, minMatch := range []int{0, 15} {
			c := newTester(fixture.PrunedIndex(genomes, refindex.PackedLabels, minMatch), Options{}, everything)
			for _, call := range c.Classify(pack(gene, oracle.ReverseComplement(gene)), false) {
				if !slices.Equal(call.Genomes, []uint32{0}) {
					t.Fatalf("differences in the slots %v, from %d bases: got %+v", places[:5], minMatch, call)
				}
			}
		}
	}
}

// Each mate is one hit. The first genome has two differences, the second three, and the last only one mate.
func TestTheFewestDifferencesOfAPairLeadInAnySplit(t *testing.T) {
	rng := oracle.Seeded(5)
	one, two := oracle.Random(rng, "ACGT", 150), oracle.Random(rng, "ACGT", 150)
	changed := func(seq string, places ...int) string {
		for _, at := range places {
			seq = seq[:at] + oracle.ReverseComplement(seq[at:at+1]) + seq[at+1:]
		}
		return seq
	}
	genomes := oracle.Named(changed(one, 20, 130)+two, changed(one, 75)+changed(two, 70, 80), one)
	whole := fixture.PrunedIndex(genomes, refindex.PackedLabels, 13)
	for _, index := range []*refindex.Index{whole, fixture.PrunedShards(t, genomes, 3, 13)} {
		if call := newTester(index, Options{}, everything).Classify(pack(one, two), true)[0]; !slices.Equal(call.Genomes, []uint32{0}) {
			t.Errorf("got %+v", call)
		}
	}
}

func TestEveryComplexMEMIsAHitAndStrandsAgree(t *testing.T) {
	rng := oracle.Seeded(1)
	genomes := oracle.Family(rng, 8, 2000, 30)
	c, text := newTester(fixture.Index(genomes, refindex.PackedLabels), Options{MinLength: 30}, everything), oracle.NewText(genomes)
	for range 100 {
		read := oracle.Mutate(rng, genomes[rng.IntN(8)].Contigs[0][rng.IntN(1500):][:300], 4)
		calls := c.Classify(pack(read, oracle.ReverseComplement(read)), false)
		if len(calls[0].Mates[0].Hits) != len(text.MEMs(read, 30)) {
			t.Fatalf("%s has hits %v and MEMs %v", read, calls[0].Mates[0].Hits, text.MEMs(read, 30))
		}
		if calls[0].Mates, calls[1].Mates = nil, nil; fmt.Sprint(calls[0]) != fmt.Sprint(calls[1]) {
			t.Fatalf("%s is called %v, and its reverse complement %v", read, calls[0], calls[1])
		}
	}
}

func TestNoCallOnRepeatsAlone(t *testing.T) {
	rng := oracle.Seeded(1)
	for _, unit := range []string{"G", "AT", "CAG", "TTAGGG", "GATTACAGGC", "ACGGTCATTGCAGT"} {
		flank, repeat := oracle.Random(rng, "ACGT", 30_000), strings.Repeat(unit, 400/len(unit))
		c := newTester(fixture.Index(oracle.Named(flank+repeat+"C"), refindex.PackedLabels), Options{}, everything)
		calls := c.Classify(pack(repeat[:150], oracle.Random(rng, "ACGT", 80)+repeat[:70], strings.Repeat(repeat, 50), flank[29_950:]+repeat[:100]), false)
		for i, call := range calls {
			if hasFlank := i == 3; (call.Node != Unclassified) != hasFlank {
				t.Errorf("repeat of %s: read %d is called %d", unit, i, call.Node)
			}
		}
	}
}

func TestHitsOfALongRepeatAreLinearInTheRead(t *testing.T) {
	unit := oracle.Random(oracle.Seeded(1), "ACGT", 171)
	c := newTester(fixture.Index(oracle.Named(strings.Repeat(unit, 200)), refindex.PackedLabels), Options{}, everything)
	call, followed := c.Classify(pack(strings.Repeat(unit, 1000)), false)[0], 0
	for _, hit := range call.Mates[0].Hits {
		followed += hit.End - hit.Start
	}
	if _, covered := call.Coverage(); followed > 32*call.Length() || covered < call.Length()*9/10 {
		t.Errorf("hits of %d bases cover %d of %d", followed, covered, call.Length())
	}
}

func TestBadOptions(t *testing.T) {
	index := fixture.Index(oracle.Family(oracle.Seeded(1), 1, 1000, 0), refindex.PackedLabels)
	for _, options := range []Options{{MinLength: 7}, {MinLength: -1}, {Margin: 1.5}, {Margin: math.NaN()}} {
		if _, err := New(index, options, Needs{}); err == nil {
			t.Errorf("%+v was accepted", options)
		}
	}
}

func BenchmarkClassify(b *testing.B) {
	index, batches := fixture.Workload(b)
	c, packed, bases := newTester(index, Options{}, everything), make([]*msengine.Reads, len(batches)), 0
	for i, batch := range batches {
		packed[i], bases = pack(batch...), bases+len(strings.Join(batch, ""))
	}
	for b.Loop() {
		for _, reads := range packed {
			c.Classify(reads, false)
		}
	}
	b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*bases), "ns/base")
}
