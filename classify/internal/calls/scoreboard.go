package calls

import (
	shards "github.com/dawgma/dawgma/internal/index"
	"github.com/dawgma/dawgma/internal/store/colour"
	"github.com/dawgma/dawgma/internal/store/mem"
	"github.com/dawgma/dawgma/msengine"
)

// A Scoreboard turns the trails of one fragment into the scores of one shard's genomes.
//
// A genome's credit for a stretch is what it matches from the start plus what it
// matches from the end, up to the whole. That takes a sum for each genome, which a
// tally makes. Most stretches need none: if one trail holds only the genomes that have
// all of it, the credit is that of the other trail alone, which is a sum of
// grants to whole colours. Grants to one colour are added up first. A read that
// ends with only one grant, as most do in diverse genomes, never reaches the tally.
type Scoreboard struct {
	Shard   *shards.Shard
	colours *colour.Sets
	clades  clades
	tally   tally
	grants  []grant
	// only is the grant of a fragment that has no other credit, once its genomes lead.
	only grant

	trails msengine.Trails
	shares []Share
	// sets has the genomes of each step of the stretches before loaded that go to the
	// tally, unread those that are yet to be credited, and ids their colours.
	loaded       int
	sets, unread []colour.Set
	ids          []int32
	burst        mem.Burst
}

// A RunnerUp is a genome whose score is a little below the best.
type RunnerUp struct {
	Genome uint32
	Points int32
}

// A grant gives some halves to each genome of a colour.
type grant struct {
	colour int32
	halves int
}

// maxGrants keeps the search for a colour's grant short.
const maxGrants = 16

// TurnTo makes the board, which is clear between fragments, that of a shard.
func (b *Scoreboard) TurnTo(set *shards.Set, shard *shards.Shard) {
	if b.Shard == nil || (len(b.Shard.Genomes)+63)/64 != (len(shard.Genomes)+63)/64 {
		b.tally = newTally(len(shard.Genomes))
	}
	b.Shard = shard
	b.colours = &shard.Graph.Colours
	b.clades.turnTo(set, shard)
}

// Begin turns to the stretches of a batch.
func (b *Scoreboard) Begin(trails msengine.Trails, shares []Share) {
	b.trails = trails
	b.shares = shares
	b.loaded = 0
}

// Trails returns the steps from both ends of stretch i that bear on its credit.
func (b *Scoreboard) Trails(i int) (rightwards, leftwards []msengine.Step) {
	s := &b.shares[i]
	if s.Whole == 0 {
		return nil, nil
	}
	rightwards, leftwards = b.trails.At(i)
	return s.trim(rightwards, s.before), s.trim(leftwards, s.after)
}

// trim leaves one of the steps that earn all of the share, and none that earns nothing.
func (s *Share) trim(trail []msengine.Step, others int32) []msengine.Step {
	for len(trail) > 1 && s.halves(trail[1].Reach, others) == int(s.Whole) {
		trail = trail[1:]
	}
	for len(trail) > 0 && s.halves(trail[len(trail)-1].Reach, others) == 0 {
		trail = trail[:len(trail)-1]
	}
	return trail
}

// HolderTaxon returns the taxon of the genomes that hold all of stretch i, or Unclassified.
func (b *Scoreboard) HolderTaxon(i int) int {
	if rightwards, _ := b.trails.At(i); b.shares[i].IsHeld(rightwards) {
		return b.clades.ofColour(rightwards[0].Colour)
	}
	return Unclassified
}

// readSets loads the sets of some more stretches.
func (b *Scoreboard) readSets() {
	const setsAtOnce = 192
	b.ids = b.ids[:0]
	for ; b.loaded < len(b.shares) && len(b.ids) < setsAtOnce; b.loaded++ {
		rightwards, leftwards := b.Trails(b.loaded)
		if isLone(rightwards, leftwards) {
			leftwards = nil
		}
		for _, step := range rightwards {
			b.ids = append(b.ids, step.Colour)
		}
		for _, step := range leftwards {
			b.ids = append(b.ids, step.Colour)
		}
	}
	b.sets = b.colours.AppendAll(b.sets[:0], b.ids, &b.burst)
	b.unread = b.sets
}

// isLone reports whether both trails are one step of the same genomes, as most are.
func isLone(rightwards, leftwards []msengine.Step) bool {
	return len(rightwards) == 1 && len(leftwards) == 1 && rightwards[0].Colour == leftwards[0].Colour
}

// Credit gives each genome the q-grams of stretch i that it matches from either end,
// so that one which differs in a single base keeps most of them. Each stretch of a
// batch must be credited, in order.
func (b *Scoreboard) Credit(i int) {
	if i == b.loaded {
		b.readSets()
	}
	s := &b.shares[i]
	rightwards, leftwards := b.Trails(i)
	rightSets := b.unread
	b.unread = b.unread[len(rightwards):]
	if isLone(rightwards, leftwards) {
		b.grant(rightwards[0].Colour, min(s.FromStart(rightwards[0].Reach)+s.FromEnd(leftwards[0].Reach), int(s.Whole)))
		return
	}
	leftSets := b.unread
	b.unread = b.unread[len(leftwards):]
	// Both trails then start with the same genomes, which earn all.
	isHeld := len(rightwards) > 0 && len(leftwards) > 0 && rightwards[0].Colour == leftwards[0].Colour
	switch {
	case len(rightwards)+len(leftwards) == 0:
	case isHeld && len(rightwards) == 1 && len(leftwards) == 2 && s.FromEnd(leftwards[0].Reach) == int(s.Whole):
		b.grantAlong(leftwards, int(s.Whole), s.FromEnd(leftwards[1].Reach))
	case isHeld && len(leftwards) == 1 && len(rightwards) == 2 && s.FromStart(rightwards[0].Reach) == int(s.Whole):
		b.grantAlong(rightwards, int(s.Whole), s.FromStart(rightwards[1].Reach))
	default:
		b.follow(0, rightwards, rightSets, s, s.before)
		b.follow(1, leftwards, leftSets, s, s.after)
		b.tally.addEnds(int(s.Whole))
	}
}

// grantAlong gives the genomes of the two steps of a trail their credit. The first
// step's genomes are in the second too.
func (b *Scoreboard) grantAlong(trail []msengine.Step, first, second int) {
	b.grant(trail[1].Colour, second)
	b.grant(trail[0].Colour, first-second)
}

func (b *Scoreboard) grant(colour int32, halves int) {
	for i := range b.grants {
		if b.grants[i].colour == colour {
			b.grants[i].halves += halves
			return
		}
	}
	if len(b.grants) == maxGrants {
		b.tallyGrants()
	}
	b.grants = append(b.grants, grant{colour, halves})
}

// tallyGrants moves the grants to the tally, two at a time, as the ends of a stretch
// whose limit is never passed.
func (b *Scoreboard) tallyGrants() {
	for i := 0; i < len(b.grants); i += 2 {
		sum := 0
		for end, g := range b.grants[i:min(i+2, len(b.grants))] {
			genomes := b.colours.At(int(g.colour))
			b.tally.flip(end, &genomes, uint32(g.halves))
			sum += g.halves
		}
		b.tally.addEnds(sum)
	}
	b.grants = b.grants[:0]
}

// follow sets the counters of one end to each genome's credit along its trail.
// Each step's genomes are in all later steps too. So flipping, for each step,
// the bits in which its credit differs from the next leaves a genome with the
// credit of its first.
func (b *Scoreboard) follow(end int, trail []msengine.Step, sets []colour.Set, s *Share, others int32) {
	next := 0
	for i := len(trail) - 1; i >= 0; i-- {
		halves := s.halves(trail[i].Reach, others)
		if halves != next {
			b.tally.flip(end, &sets[i], uint32(halves^next))
		}
		next = halves
	}
}

// TakeLeaders makes leaders of the genomes with the most points, out of those that have
// not led, and returns those points. A point is two halves, rounded down.
func (b *Scoreboard) TakeLeaders() (points int) {
	b.only = grant{}
	if b.tally.most == 0 && len(b.grants) <= 1 {
		if len(b.grants) == 1 {
			b.only = b.grants[0]
		}
		b.grants = b.grants[:0]
		return b.only.halves / 2
	}
	b.tallyGrants()
	return b.tally.takeLeaders()
}

// LeaderTaxon returns the lowest common ancestor of the leaders.
func (b *Scoreboard) LeaderTaxon() int {
	if b.only.halves > 0 {
		return b.clades.ofColour(b.only.colour)
	}
	return b.clades.ofMembers(b.tally.leaders)
}

// AppendLeaders appends the leaders' numbers in the set, in ascending order.
func (b *Scoreboard) AppendLeaders(dst []uint32) []uint32 {
	if b.only.halves > 0 {
		return b.AppendGenomes(dst, b.only.colour)
	}
	from := len(dst)
	dst = b.tally.appendLeaders(dst)
	b.Shard.Renumber(dst[from:])
	return dst
}

// AppendGenomes is AppendLeaders for the genomes of a colour.
func (b *Scoreboard) AppendGenomes(dst []uint32, colour int32) []uint32 {
	from := len(dst)
	dst = b.colours.At(int(colour)).Append(dst)
	b.Shard.Renumber(dst[from:])
	return dst
}

// Clear readies the board for the next fragment, once leaders have been taken.
func (b *Scoreboard) Clear() {
	if b.tally.most > 0 {
		b.tally.reset()
	}
}
