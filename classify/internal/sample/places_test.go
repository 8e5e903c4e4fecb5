package sample

import (
	"cmp"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/dawgma/dawgma/classify/internal/calls"
	"github.com/dawgma/dawgma/classify/internal/organisms"
	"github.com/dawgma/dawgma/internal/index"
	"github.com/dawgma/dawgma/internal/testkit/fixture"
	"github.com/dawgma/dawgma/internal/testkit/oracle"
	"github.com/dawgma/dawgma/msengine"
	"github.com/dawgma/dawgma/refindex"
)

// naivePlaces lists the copies of an L-mer, on either strand, in the representative assemblies.
func naivePlaces(o *organisms.Organisms, genomes []oracle.Genome, lmer string) (places []calls.Place) {
	opposite := oracle.ReverseComplement(lmer)
	for _, genome := range genomes {
		number, _ := o.Catalog.Find(genome.Name)
		place, before := calls.Place{Genome: uint32(number)}, 0
		for _, run := range strings.FieldsFunc(strings.Join(genome.Contigs, "N"), func(r rune) bool { return r == 'N' }) {
			for at := 0; at+len(lmer) <= len(run); at++ {
				if bases := run[at:][:len(lmer)]; bases == lmer || bases == opposite {
					if place.Copies == 0 {
						place.Offset = before + at
					}
					place.Copies++
				}
			}
			before += len(run)
		}
		if place.Copies > 0 && o.MemberOf(place.Genome) == 0 {
			places = append(places, place)
		}
	}
	slices.SortFunc(places, func(a, b calls.Place) int { return cmp.Compare(a.Genome, b.Genome) })
	return places
}

// countWhole returns the evidence of a read that is one hit of the first genome, with its traces.
func countWhole(v *Surveyor, in *index.Part, read string) *calls.Evidence {
	var part msengine.Part
	part.TurnTo(in)
	evidence := []calls.Evidence{{
		Mates: []calls.Mate{{Length: len(read), Hits: []calls.Hit{{End: len(read)}}}}, Total: 1, Levels: []calls.Level{{Count: 1, End: 1}}, Genomes: []uint32{0},
	}}
	v.Trace(&part, pack(read), nil, evidence, new(calls.Arena))
	return &evidence[0]
}

// A read of one L-mer has that for its anchor.
func TestAnchorsArePlacedAsAScanWouldPlaceThem(t *testing.T) {
	const k = 21
	rng := oracle.Seeded(1)
	genomes := oracle.Family(rng, 9, 600, 12)
	for g := range genomes {
		bases := genomes[g].Contigs[0]
		repeat := oracle.ReverseComplement(bases[100:200]) + strings.Repeat(bases[300:330], 10*g)
		genomes[g].Contigs = []string{bases[:250] + "NNN" + bases[250:400], repeat, bases[400:]}
	}
	for _, index := range []*refindex.Index{
		fixture.Index(genomes, refindex.PackedLabels), fixture.PrunedIndex(genomes, refindex.GrammarLabels, 19), fixture.PrunedShards(t, genomes, 3, k),
	} {
		s := fixture.Must(NewSurvey(index, k, calls.Needs{Traces: true}))
		v, placed, common := s.NewSurveyor(), 0, 0
		for range 600 {
			bases := genomes[rng.IntN(len(genomes))].Contigs[rng.IntN(3)]
			lmer := bases[rng.IntN(len(bases)-k):][:k]
			if strings.Contains(lmer, "N") {
				continue
			}
			var got []calls.Place
			for _, part := range index.Parts() {
				got = append(got, countWhole(v, part, lmer).Traces.Places...)
			}
			slices.SortFunc(got, func(a, b calls.Place) int { return cmp.Compare(a.Genome, b.Genome) })
			want, copies := naivePlaces(s.Organisms, genomes, lmer), 0
			for _, place := range want {
				copies += place.Copies
			}
			if copies > mostCopies {
				common++
				if bin := s.binOf(s.GroupOf[want[0].Genome], got); bin != unplaced {
					t.Fatalf("%s has %d copies, but lies in bin %d", lmer, copies, bin)
				}
			} else if placed += len(want); !slices.Equal(got, want) {
				t.Fatalf("%s lies at %v, want %v", lmer, got, want)
			}
		}
		if placed == 0 || common == 0 {
			t.Errorf("%d anchors were placed, and %d too common", placed, common)
		}
	}
}

func TestASurveyDoesNotGrowWithReads(t *testing.T) {
	genome := oracle.Random(oracle.Seeded(4), "ACGT", 100_000)
	s := fixture.Must(NewSurvey(fixture.PrunedIndex(oracle.Named(genome), refindex.PackedLabels, 21), 21, calls.Needs{Traces: true}))
	v := s.NewSurveyor()
	for range 5 {
		v.Add(countWhole(v, s.Index.Parts()[0], genome), len(genome), true)
		v.Flush()
	}
	if used := s.markers.used; math.Abs(float64(used)/markersPerGenome-1) > 0.05 {
		t.Errorf("a genome has %d markers, want about %d", used, markersPerGenome)
	}
}
