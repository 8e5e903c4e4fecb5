package classify

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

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

// naivePoints scores one genome along hits, half a word at a time.
func naivePoints(genome oracle.Genome, reads []string, mates []Mate, chance int) int {
	text, halves := oracle.NewText([]oracle.Genome{genome}), 0
	for m, mate := range mates {
		for h, hit := range mate.Hits {
			bases := reads[m][hit.Start:hit.End]
			fromStart, fromEnd := text.MS(bases)[0], text.MS(oracle.ReverseComplement(bases))[0]
			for half := 2 * hit.Start; half < 2*(hit.End-chance); half++ {
				nearerLast := h > 0 && half < hit.Start+mate.Hits[h-1].End-chance
				nearerNext := h+1 < len(mate.Hits) && half >= mate.Hits[h+1].Start+hit.End-chance
				if word := half / 2; !nearerLast && !nearerNext && (word+chance < hit.Start+fromStart || word >= hit.End-fromEnd) {
					halves++
				}
			}
		}
	}
	return halves / 2
}

func naiveIsMixed(word string) bool {
	var counts []int
	for _, letter := range "ACGT" {
		counts = append(counts, strings.Count(word, string(letter)))
	}
	slices.Sort(counts)
	return 16*(counts[0]+counts[1]) >= minority*len(word)
}

// naiveCall is the call that the rule in the manual gives for the hits of got.
func naiveCall(c *Classifier, index *refindex.Index, genomes []oracle.Genome, reads []string, got Call) Call {
	want, text, words := Call{Taxon: Unclassified}, oracle.NewText(genomes), map[string]bool{}
	for m, mate := range got.Mates {
		want.Mates = append(want.Mates, Mate{Length: len(reads[m])})
		for _, hit := range mate.Hits {
			for at := hit.Start; at+c.chance < hit.End; at++ {
				if word := oracle.Normal(reads[m][at : at+c.chance+1]); naiveIsMixed(word) {
					words[word] = true
				}
			}
			want.Mates[m].Hits = append(want.Mates[m].Hits, Hit{hit.Start, hit.End, Unclassified})
		}
	}
	if len(words) < evidenceFloor+want.Length()/basesPerEvidence {
		return want
	}
	for m, mate := range want.Mates {
		for h, hit := range mate.Hits {
			mate.Hits[h].Taxon = commonAncestor(index, text.Genomes(oracle.Normal(reads[m][hit.Start:hit.End])))
		}
	}
	var points, near []int
	for _, genome := range genomes {
		points = append(points, naivePoints(genome, reads, want.Mates, c.chance))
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
	want.Taxon = commonAncestor(index, near)
	return want
}

func TestCallsEqualTheNaiveRule(t *testing.T) {
	cases := map[string][]oracle.Genome{"sparse colours": oracle.Family(oracle.Seeded(1), 130, 200, 6)}
	for name, genomes := range oracle.Cases(300, 12) {
		cases[name] = genomes
	}
	for name, genomes := range cases {
		reads := oracle.Reads(oracle.Seeded(2), genomes, 25)[:24]
		text := oracle.NewText(genomes)
		indexes := []*refindex.Index{fixture.Index(genomes, refindex.PackedLabels), fixture.Index(genomes, refindex.GrammarLabels), fixture.Shards(t, genomes, 2), fixture.Shards(t, genomes, 5)}
		for mates, margin := range map[int]float64{1: 0, 2: 0.2} {
			var want []Call
			for _, index := range indexes {
				c := fixture.Must(New(index, Options{Margin: margin}))
				if mates == 2 {
					c.Classify(pack(reads[2:]...), true) // later batches take their trails from the search for MEMs
				}
				calls := c.Classify(pack(reads...), mates == 2)
				for i := len(want); i < len(calls); i++ {
					want = append(want, naiveCall(c, index, genomes, reads[mates*i:], calls[i]))
					mems := text.MEMs(reads[mates*i], c.options.MinLength)
					for _, hit := range calls[i].Mates[0].Hits {
						if !slices.Contains(mems, [2]int{hit.Start, hit.End}) {
							t.Fatalf("%s: hit %v of %s is no MEM", name, hit, reads[mates*i])
						}
					}
				}
				for i := range want {
					if fmt.Sprint(calls[i]) != fmt.Sprint(want[i]) {
						t.Fatalf("%s: %s:\n got %v\nwant %v", name, reads[mates*i], calls[i], want[i])
					}
				}
			}
		}
	}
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
	if _, covered := call.Coverage(); followed > maxDepth*call.Length() || covered < call.Length()*9/10 {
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
