package dictionary

import (
	"slices"
	"strings"
	"testing"

	"github.com/dawgma/dawgma/internal/store/dna"
	"github.com/dawgma/dawgma/internal/testkit/oracle"
)

func TestATextBlockGivesEveryPositionOfAnAnchorOnEitherStrand(t *testing.T) {
	rng := oracle.Seeded(1)
	seq := oracle.Random(rng, "ACGT", 700) + strings.Repeat("A", 150) + strings.Repeat("ACG", 40) + oracle.Random(rng, "AT", 150)
	var strands dna.Strands
	strands.Add([]byte(seq))
	strands.Seal()
	query := strands.Duplex()
	text := query.Bases[:query.Mirror/8+dna.Padding]
	for _, length := range []int{shortestCoarseAnchor, 16, 31} {
		for position := range len(seq) - length + 1 {
			textBlock := (position + 3) >> textBlockShift
			for _, at := range []int{position, query.Opposite(position, length)} {
				seeds := AppendPositions(nil, []Seed{{0, textBlock}}, text, query, []int32{int32(at)}, length)
				if !slices.Contains(seeds, Seed{0, position}) || position < 600 && len(seeds) > 3 {
					t.Fatalf("%d bases at %d, from %d, give %v", length, position, at, seeds)
				}
			}
			var fast, portable textBlockMatches
			forward, reverse := uint32(text.Window(position)), rng.Uint32()
			matchTextBlock(&fast, text[textBlock*textBlockBytes:], forward, reverse)
			matchTextBlockPortable(&portable, text[textBlock*textBlockBytes:], forward, reverse)
			if fast != portable {
				t.Fatalf("at %d, the two ways give %x and %x", position, fast, portable)
			}
		}
	}
}

func TestTheCrowdedPlaceIsPastAllPositions(t *testing.T) {
	for end := 1; end <= 130; end++ {
		var d Dictionary
		err := d.PutTable(2, end, func(yield func(uint64, int) bool) {
			if yield(0, end-1) {
				yield(1<<63, IsCrowded)
			}
		})
		if err != nil {
			t.Fatal(err)
		}
		if d.Place(0) != end-1 || d.Place(1) != d.Crowded() || d.Crowded() < end {
			t.Errorf("among %d positions, the last reads as %d and a crowded one as %d", end, d.Place(0), d.Place(1))
		}
	}
}
