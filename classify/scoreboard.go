package classify

import (
	"math/bits"

	"github.com/dawgma/dawgma/internal/colour"
	"github.com/dawgma/dawgma/internal/shards"
	"github.com/dawgma/dawgma/msengine"
)

// A share is the words of a hit that it is credited for, counted in halves: all
// but half of the words that it has in common with the hits before and after.
type share struct{ length, chance, before, after int }

// halves returns the credit for matching reach bases from one end of the hit,
// at which common words are shared.
func (s share) halves(reach int32, common int) int32 {
	return int32(min(max(2*(int(reach)-s.chance)-common, 0), s.whole()))
}

func (s share) whole() int { return 2*(s.length-s.chance) - s.before - s.after }

// A scoreboard adds up one read's credit for the genomes of one shard.
type scoreboard struct {
	set     *shards.Set
	shard   *shards.Shard
	colours *colour.Sets
	taxa    [1 << 12]colourTaxon // a cache, by the low bits of a colour

	halves  []uint32 // by genome; zero between reads
	scored  []uint32 // a bitmap of the genomes that may have some
	seen    []uint32 // a bitmap of the genomes that the current trail has credited
	partial []int32  // by genome: its credit from the start of the current hit
	started []uint32 // a bitmap of the genomes for which partial is valid
	members []uint32
}

func newScoreboard(set *shards.Set, shard *shards.Shard) *scoreboard {
	genomes := len(shard.Genomes)
	return &scoreboard{
		set: set, shard: shard, colours: &shard.Graph.Colours,
		halves: make([]uint32, genomes), partial: make([]int32, genomes),
		scored: colour.Bitmap(genomes).Words, seen: colour.Bitmap(genomes).Words, started: colour.Bitmap(genomes).Words,
	}
}

// credit gives each genome the words of a hit that it matches from either end,
// so that one which differs in a single base keeps most of them. It returns the
// taxon of the genomes that hold all of the hit.
func (b *scoreboard) credit(s share, rightwards, leftwards []msengine.Step) (taxon int) {
	taxon = Unclassified
	clear(b.started)
	for _, step := range rightwards {
		halves := s.halves(step.Reach, s.before)
		if halves == 0 {
			break
		}
		for _, genome := range b.newMembers(step.Colour, b.started) {
			b.halves[genome] += uint32(halves)
			b.partial[genome] = halves
		}
	}
	clear(b.seen)
	if len(rightwards) > 0 && int(rightwards[0].Reach) == s.length {
		// Both trails end in the hit's own colour, which has its full credit.
		taxon = b.taxonOf(rightwards[0].Colour)
		b.colours.At(int(rightwards[0].Colour)).AddTo(b.seen)
		leftwards = leftwards[1:]
	}
	for _, step := range leftwards {
		halves := s.halves(step.Reach, s.after)
		if halves == 0 {
			break
		}
		for _, genome := range b.newMembers(step.Colour, b.seen) {
			had := b.partial[genome] & -int32(b.started[genome/32]>>(genome%32)&1)
			b.halves[genome] += uint32(min(halves, int32(s.whole())-had))
		}
	}
	for i := range b.scored {
		b.scored[i] |= b.started[i] | b.seen[i]
	}
	return taxon
}

// newMembers adds a colour to a bitmap, and returns the genomes that are new to it.
func (b *scoreboard) newMembers(id int32, bitmap []uint32) []uint32 {
	set, fresh := b.colours.At(int(id)), b.members[:0]
	if set.Dense {
		for i, word := range set.Words {
			word &^= bitmap[i]
			for bitmap[i] |= word; word != 0; word &= word - 1 {
				fresh = append(fresh, uint32(32*i+bits.TrailingZeros32(word)))
			}
		}
	} else {
		for _, genome := range set.Words {
			if bit := uint32(1) << (genome % 32); bitmap[genome/32]&bit == 0 {
				bitmap[genome/32] |= bit
				fresh = append(fresh, genome)
			}
		}
	}
	b.members = fresh
	return fresh
}

// A colourTaxon is the common ancestor of the genomes of colour next-1.
type colourTaxon struct{ next, taxon int32 }

func (b *scoreboard) taxonOf(id int32) int {
	cached := &b.taxa[int(id)%len(b.taxa)]
	if cached.next != id+1 {
		var taxa clade
		b.members = b.colours.At(int(id)).Append(b.members[:0])
		for _, genome := range b.members {
			taxa.add(b.set.Genomes[b.shard.Genomes[genome]].Taxon)
		}
		*cached = colourTaxon{id + 1, int32(taxa.top(b.set.Tree))}
	}
	return int(cached.taxon)
}

// appendLeaders appends the scores that Evidence needs, and clears the board.
func (b *scoreboard) appendLeaders(dst []Score, margin float64) []Score {
	b.members = colour.Set{Words: b.scored, Dense: true}.Append(b.members[:0])
	clear(b.scored)
	var leaders podium
	for _, genome := range b.members {
		leaders.add(int32(b.halves[genome] / 2))
	}
	floor, second := leaders.floor(margin), leaders.second
	for _, genome := range b.members {
		points := int32(b.halves[genome] / 2)
		if b.halves[genome] = 0; points > 0 && (points >= floor || points == second) {
			dst = append(dst, Score{b.shard.Genomes[genome], points})
			if points == second {
				second = 0
			}
		}
	}
	return dst
}

// A podium keeps the two highest different scores.
type podium struct{ best, second int32 }

func (p *podium) add(points int32) {
	if points != p.best {
		p.best, p.second = max(p.best, points), max(p.second, min(p.best, points))
	}
}

// floor returns the lowest score within margin of the best.
func (p *podium) floor(margin float64) int32 { return p.best - int32(margin*float64(p.best)) }
