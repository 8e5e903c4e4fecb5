package classify

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/dawgma/dawgma/classify/internal/calls"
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

func commonAncestor(index *refindex.Index, genomes []int) int {
	taxa, common := index.Taxa(), Unclassified
	for _, g := range genomes {
		for taxon := index.Genomes()[g].Taxon; common != taxon; {
			switch {
			case common == Unclassified:
				common = taxon
			case common > taxon:
				common = taxa[common].Parent
			default:
				taxon = taxa[taxon].Parent
			}
		}
	}
	return common
}

// naiveStretches returns the bases of the stretch of a hit that has each of its own
// halves of q-grams, which are [first, last).
func naiveStretches(hit Hit, first, last int, rule calls.Rule, isSpared bool) (byHalf [][2]int) {
	size, overhang := 3*(rule.Chance+1), rule.MinLength-rule.Chance-1
	if isSpared || hit.End-hit.Start-rule.Chance <= size+2*overhang {
		return slices.Repeat([][2]int{{hit.Start, hit.End}}, last-first)
	}
	count := 1
	for 2*size*count < last-first || count%2 == 0 && (last-first)%2 == 1 {
		count++
	}
	bounds := make([]int, count+1)
	for i := range count/2 + 1 {
		bounds[i] = first + i*(last-first)/count
		bounds[count-i] = last - i*(last-first)/count
	}
	for i := range count {
		bases := [2]int{max(bounds[i]/2-overhang, hit.Start), min((bounds[i+1]+1)/2+overhang+rule.Chance, hit.End)}
		byHalf = append(byHalf, slices.Repeat([][2]int{bases}, bounds[i+1]-bounds[i])...)
	}
	return byHalf
}

// naivePoints scores one genome along hits, half a q-gram at a time.
func naivePoints(genome oracle.Genome, reads []string, mates []Mate, rule calls.Rule, minMatch int, isSpared bool) int {
	text, halves := oracle.NewText([]oracle.Genome{genome}), 0
	known := map[string]int{}
	reach := func(bases string) int {
		if _, isKnown := known[bases]; !isKnown {
			known[bases] = text.MS(bases)[0]
		}
		if known[bases] < minMatch {
			return 0
		}
		return known[bases]
	}
	for m, mate := range mates {
		for h, hit := range mate.Hits {
			var own []int
			for half := 2 * hit.Start; half < 2*(hit.End-rule.Chance); half++ {
				nearerLast := h > 0 && half < hit.Start+mate.Hits[h-1].End-rule.Chance
				nearerNext := h+1 < len(mate.Hits) && half >= mate.Hits[h+1].Start+hit.End-rule.Chance
				if !nearerLast && !nearerNext {
					own = append(own, half)
				}
			}
			if len(own) == 0 {
				continue
			}
			for i, stretch := range naiveStretches(hit, own[0], own[0]+len(own), rule, isSpared) {
				bases, qgram := reads[m][stretch[0]:stretch[1]], own[i]/2
				if qgram+rule.Chance < stretch[0]+reach(bases) || qgram >= stretch[1]-reach(oracle.ReverseComplement(bases)) {
					halves++
				}
			}
		}
	}
	return halves / 2
}

// naiveIsSpared reports whether there are at most four hits, apart, of which one genome has every point.
func naiveIsSpared(genomes []oracle.Genome, reads []string, mates []Mate, rule calls.Rule, minMatch int) bool {
	hits, points := 0, 0
	for _, mate := range mates {
		for h, hit := range mate.Hits {
			hits++
			points += hit.End - hit.Start - rule.Chance
			if hits > 4 || h > 0 && hit.Start < mate.Hits[h-1].End {
				return false
			}
		}
	}
	return slices.ContainsFunc(genomes, func(g oracle.Genome) bool { return naivePoints(g, reads, mates, rule, minMatch, true) == points })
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
func naiveCall(c *Classifier, index *refindex.Index, genomes []oracle.Genome, reads []string, got Call) Call {
	want, text, words := Call{Taxon: Unclassified}, oracle.NewText(genomes), map[string]bool{}
	for m, mate := range got.Mates {
		want.Mates = append(want.Mates, Mate{Length: len(reads[m])})
		for _, hit := range mate.Hits {
			for at := hit.Start; at+c.selection.Chance < hit.End; at++ {
				if word := oracle.Normal(reads[m][at : at+c.selection.Chance+1]); naiveIsMixed(word) {
					words[word] = true
				}
			}
			want.Mates[m].Hits = append(want.Mates[m].Hits, Hit{hit.Start, hit.End, Unclassified})
		}
	}
	if len(words) < 12+want.Length()/500 {
		return want
	}
	for m, mate := range want.Mates {
		for h, hit := range mate.Hits {
			mate.Hits[h].Taxon = commonAncestor(index, text.Genomes(oracle.Normal(reads[m][hit.Start:hit.End])))
		}
	}
	var points, near []int
	isSpared := naiveIsSpared(genomes, reads, want.Mates, c.selection.Rule, index.MinMatch())
	for _, genome := range genomes {
		points = append(points, naivePoints(genome, reads, want.Mates, c.selection.Rule, index.MinMatch(), isSpared))
	}
	want.Score = slices.Max(points)
	for g, p := range points {
		if p == want.Score {
			want.Genomes = append(want.Genomes, uint32(g))
		} else {
			want.SecondScore = max(want.SecondScore, p)
		}
		if p > 0 && float64(want.Score-p) <= c.options.Margin*float64(want.Score) {
			near = append(near, g)
		}
	}
	for behind := 1; behind <= min(c.options.MinLength, want.Score-1); behind++ {
		for g, p := range points {
			if p == want.Score-behind {
				want.RunnersUp = append(want.RunnersUp, RunnerUp{Genome: uint32(g), Points: int32(p)})
			}
		}
	}
	want.Taxon = commonAncestor(index, near)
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
		c := fixture.Must(New(index, Options{Margin: margin}))
		if mates == 2 {
			c.Classify(pack(reads[2:]...), true) // Later batches take their trails from the search for MEMs.
		}
		calls := c.Classify(pack(reads...), mates == 2)
		for i := len(want); i < len(calls); i++ {
			want = append(want, naiveCall(c, index, genomes, reads[mates*i:], calls[i]))
			mems := text.MEMs(reads[mates*i], c.options.MinLength)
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
		for i, call := range c.ClassifyTaxa(pack(reads...), mates == 2) {
			if call.Taxon != want[i].Taxon || fmt.Sprint(call.Mates) != fmt.Sprint(want[i].Mates) {
				t.Fatalf("%s has the taxa %v, want %v", reads[mates*i], call, want[i])
			}
		}
	}
}

// A long read of many relatives has more colours than a scoreboard holds grants for.
func TestLongReadsEqualTheNaiveRule(t *testing.T) {
	rng := oracle.Seeded(3)
	genomes := oracle.Family(rng, 40, 2500, 3)
	for _, minMatch := range []int{0, 17} {
		index := fixture.PrunedIndex(genomes, refindex.PackedLabels, minMatch)
		c := fixture.Must(New(index, Options{Margin: 0.01}))
		for range 3 {
			read := oracle.Mutate(rng, genomes[rng.IntN(40)].Contigs[0], 70)
			got := c.Classify(pack(read), false)[0]
			if want := naiveCall(c, index, genomes, []string{read}, got); fmt.Sprint(got) != fmt.Sprint(want) {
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
	c := fixture.Must(New(fixture.Index(genomes, refindex.PackedLabels), Options{}))
	if got := c.Options().MinLength; got != 14 {
		t.Errorf("the shortest hit is %d bases, want 14", got)
	}
	for length, shortest := range map[int]int{100: 19, 499: 19, 500: 20, 999: 20, 1000: 21, 2500: 24} {
		for _, n := range []int{shortest - 1, shortest} {
			call := c.Classify(pack(hit[:n]+strings.Repeat("N", length-n)), false)[0]
			if isCalled := call.Taxon != Unclassified; isCalled != (n == shortest) {
				t.Errorf("a hit of %d bases in a read of %d: called is %v", n, length, isCalled)
			}
		}
	}
}

// The read has two differences from the first genome, and three from the second, a stretch apart. Any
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
			c := fixture.Must(New(fixture.PrunedIndex(genomes, refindex.PackedLabels, minMatch), Options{}))
			for _, call := range c.Classify(pack(gene, oracle.ReverseComplement(gene)), false) {
				if !slices.Equal(call.Genomes, []uint32{0}) || call.Score-call.SecondScore != c.selection.Chance+1 {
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
		if call := fixture.Must(New(index, Options{})).Classify(pack(one, two), true)[0]; !slices.Equal(call.Genomes, []uint32{0}) {
			t.Errorf("got %+v", call)
		}
	}
}

func TestAnOddNumberOfPairedReadsIsRefused(t *testing.T) {
	c := fixture.Must(New(fixture.Index(oracle.Named("GATTACA"), refindex.PackedLabels), Options{}))
	defer func() {
		if cause := fmt.Sprint(recover()); !strings.Contains(cause, "3 reads are not whole pairs") {
			t.Errorf("the panic was %q", cause)
		}
	}()
	c.Classify(pack("A", "C", "G"), true)
}

func TestEveryComplexMEMIsAHitAndStrandsAgree(t *testing.T) {
	rng := oracle.Seeded(1)
	genomes := oracle.Family(rng, 8, 2000, 30)
	c, text := fixture.Must(New(fixture.Index(genomes, refindex.PackedLabels), Options{MinLength: 30})), oracle.NewText(genomes)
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
		c := fixture.Must(New(fixture.Index(oracle.Named(flank+repeat+"C"), refindex.PackedLabels), Options{}))
		calls := c.Classify(pack(repeat[:150], oracle.Random(rng, "ACGT", 80)+repeat[:70], strings.Repeat(repeat, 50), flank[29_950:]+repeat[:100]), false)
		for i, call := range calls {
			if hasFlank := i == 3; (call.Taxon != Unclassified) != hasFlank {
				t.Errorf("repeat of %s: read %d is called %d", unit, i, call.Taxon)
			}
		}
	}
}

func TestHitsOfALongRepeatAreLinearInTheRead(t *testing.T) {
	unit := oracle.Random(oracle.Seeded(1), "ACGT", 171)
	c := fixture.Must(New(fixture.Index(oracle.Named(strings.Repeat(unit, 200)), refindex.PackedLabels), Options{}))
	call, followed := c.Classify(pack(strings.Repeat(unit, 1000)), false)[0], 0
	for _, hit := range call.Mates[0].Hits {
		followed += hit.End - hit.Start
	}
	if _, covered := call.Coverage(); followed > 16*call.Length() || covered < call.Length()*9/10 {
		t.Errorf("hits of %d bases cover %d of %d", followed, covered, call.Length())
	}
}

func TestBadOptions(t *testing.T) {
	index := fixture.Index(oracle.Family(oracle.Seeded(1), 1, 1000, 0), refindex.PackedLabels)
	for _, options := range []Options{{MinLength: 7}, {MinLength: -1}, {Margin: 1.5}, {Margin: math.NaN()}} {
		if _, err := New(index, options); err == nil {
			t.Errorf("%+v was accepted", options)
		}
	}
}

func BenchmarkClassify(b *testing.B) {
	index, batches := fixture.Workload(b)
	c, packed, bases := fixture.Must(New(index, Options{})), make([]*msengine.Reads, len(batches)), 0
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
