package classify

import (
	"math/bits"

	"github.com/dawgma/dawgma/internal/store/colour"
	"github.com/dawgma/dawgma/internal/store/shards"
	"github.com/dawgma/dawgma/msengine"
)

// A share is the words of a hit that it is credited for, counted in halves: all
// but half of the words that it has in common with the hits before and after.
type share struct{ length, chance, before, after int }

// halves returns the credit for matching reach bases from one end of the hit,
// at which common words are shared.
func (s share) halves(reach int32, common int) uint32 {
	return uint32(min(max(2*(int(reach)-s.chance)-common, 0), s.whole()))
}

func (s share) whole() int { return 2*(s.length-s.chance) - s.before - s.after }

// A scoreboard adds up one read's credit for the genomes of one shard. It works
// on 64 genomes at once, so that thousands of relatives cost little more than one.
type scoreboard struct {
	shard   *shards.Shard
	colours *colour.Sets
	clades  clades
	taxa    [1 << 12]colourTaxon // a cache, by the low bits of a colour

	// These are by block of 64 genomes, and zero when not in use.
	blocks   []block
	credited []uint64 // the genomes with credit for the current hit
	scored   []uint64 // and for the read
	leaders  []uint64
	most     int // halves that a genome may have
}

// A block holds the halves of 64 genomes.
type block struct {
	ends  [2]counters // from the start and from the end of the current hit
	total counters
}

// A colourTaxon is the common ancestor of the genomes of colour next-1.
type colourTaxon struct{ next, taxon int32 }

func newScoreboard(set *shards.Set, shard *shards.Shard) *scoreboard {
	genomes := len(shard.Genomes)
	b := &scoreboard{
		shard: shard, colours: &shard.Graph.Colours, clades: newClades(set, shard),
		credited: colour.NewBitmap(genomes), scored: colour.NewBitmap(genomes), leaders: colour.NewBitmap(genomes),
	}
	b.blocks = make([]block, len(b.scored))
	return b
}

// credit gives each genome the words of a hit that it matches from either end,
// so that one which differs in a single base keeps most of them. It returns the
// taxon of the genomes that hold all of the hit.
func (b *scoreboard) credit(s share, rightwards, leftwards []msengine.Step) (taxon int) {
	b.follow(0, rightwards, s, s.before)
	b.follow(1, leftwards, s, s.after)
	for i, genomes := range b.credited {
		if block := &b.blocks[i]; genomes != 0 {
			block.total.addCapped(&block.ends[0], &block.ends[1], uint32(s.whole()))
			b.scored[i], b.credited[i] = b.scored[i]|genomes, 0
		}
	}
	if b.most += s.whole(); len(rightwards) == 0 || int(rightwards[0].Reach) < s.length {
		return Unclassified
	}
	id := rightwards[0].Colour
	cached := &b.taxa[uint(id)%uint(len(b.taxa))]
	if cached.next != id+1 {
		*cached = colourTaxon{id + 1, int32(b.clades.of(b.colours.At(int(id))))}
	}
	return int(cached.taxon)
}

// follow sets the counters of one end to each genome's credit along its trail.
// Each step's genomes are in all later steps too. So flipping, for each step,
// the bits in which its credit differs from the next leaves a genome with the
// credit of its first.
func (b *scoreboard) follow(end int, trail []msengine.Step, s share, common int) {
	if len(trail) == 0 {
		return
	}
	for i, halves := 0, s.halves(trail[0].Reach, common); halves != 0; i++ {
		var next uint32
		if i+1 < len(trail) {
			next = s.halves(trail[i+1].Reach, common)
		}
		if halves == next {
			continue
		}
		genomes := b.colours.At(int(trail[i].Colour))
		for flips := halves ^ next; flips != 0; flips &= flips - 1 {
			bit := bits.TrailingZeros32(flips) % len(counters{})
			for w, word := range genomes.Bitmap {
				b.blocks[w].ends[end&1][bit] ^= word
			}
			for _, genome := range genomes.List {
				b.blocks[genome/64].ends[end&1][bit] ^= 1 << (genome % 64)
			}
		}
		if halves = next; halves == 0 {
			genomes.AddTo(b.credited)
		}
	}
}

// appendLeaders appends what Evidence needs, and clears the board.
func (b *scoreboard) appendLeaders(levels []Level, genomes []uint32, margin float64) ([]Level, []uint32) {
	width := bits.Len(uint(b.most))
	if best := b.takeLeaders(width); best > 0 {
		from := len(genomes)
		genomes = colour.Set{Bitmap: b.leaders}.Append(genomes)
		b.shard.Renumber(genomes[from:])
		for points, lowest := best, lowestWithin(best, margin); points > 0; points = b.takeLeaders(width) {
			if points < lowest {
				levels = append(levels, Level{points, Unclassified})
				break
			}
			levels = append(levels, Level{points, b.clades.of(colour.Set{Bitmap: b.leaders})})
		}
	}
	for i, scored := range b.scored {
		if scored != 0 {
			clear(b.blocks[i].total[:width])
		}
	}
	clear(b.scored)
	b.most = 0
	return levels, genomes
}

// takeLeaders moves the genomes with the most points to b.leaders, sets their
// totals to 0, and returns those points.
func (b *scoreboard) takeLeaders(width int) (points int) {
	first := 0 // the blocks before it hold none
	for i, scored := range b.scored {
		if b.leaders[i] = 0; scored == 0 {
			continue
		}
		if most, holders := b.blocks[i].total.highest(scored, width); most >= points {
			if b.leaders[i] = holders; most > points {
				points, first = most, i
			}
		}
	}
	clear(b.leaders[:first])
	for i, leaders := range b.leaders {
		if leaders != 0 {
			b.blocks[i].total.reset(leaders, width)
		}
	}
	return points
}
