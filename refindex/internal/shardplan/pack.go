package shardplan

import (
	"slices"
	"sort"
)

// A packer cuts sorted units into runs, in time linear in their sketches.
type packer struct {
	// open estimates the last shard, and trial a group of units on its own.
	open, trial *estimate
	// usual is the memory limit of a shard. most is the higher limit of a shard whose units are all similar.
	usual, most int
	shards      [][]unit
}

func newPacker(s *survey, minMatch int) *packer {
	return &packer{open: newEstimate(s, minMatch), trial: newEstimate(s, minMatch)}
}

// within returns shards that each build in at most limit bytes. A unit that needs more by itself gets a
// shard of its own.
func (p *packer) within(units []unit, limit int) [][]unit { return p.between(units, limit, limit) }

// between is like within with the limit usual, but lets similar units share a shard of up to most bytes.
func (p *packer) between(units []unit, usual, most int) [][]unit {
	p.usual, p.most = usual, most
	p.shards = nil
	p.place(units, unrelated)
	return p.shards
}

// place cuts units into groups at the given kinship, and adds each group to the last
// shard, or to a new one if it does not fit. Only a group that is too large for a
// shard of its own is divided, at the next closer kinship.
func (p *packer) place(units []unit, cut kinship) {
	ofGroup, ofShard := p.most, p.usual
	switch cut {
	case unrelated:
		ofGroup = p.usual
	case similar:
		ofShard = p.most
	}
	for _, group := range groups(units, cut) {
		if len(group) > 1 && p.trial.restart(group...) > ofGroup {
			p.place(group, cut+1)
			continue
		}
		p.open.add(group...)
		if p.shards == nil || p.open.memory() > ofShard {
			p.open.restart(group...)
			p.shards = append(p.shards, nil)
		}
		last := &p.shards[len(p.shards)-1]
		*last = append(*last, group...)
	}
}

// into returns count shards, the largest about as small as it can be. There
// must be that many units. A binary search finds the least limit that needs no more
// than count shards, and further cuts then make up the number.
func (p *packer) into(units []unit, count int) [][]unit {
	const steps = 1 << 14
	empty := p.trial.restart()
	whole := p.trial.restart(units...)
	limit := func(step int) int { return whole - (whole-empty)*(steps-step)/steps }
	least := sort.Search(steps, func(step int) bool {
		shards := p.within(units, limit(step))
		return len(shards) <= count
	})
	shards := p.within(units, limit(least))
	for len(shards) < count {
		i, at := cheapestCut(shards)
		shards = slices.Replace(shards, i, i+1, shards[i][:at], shards[i][at:])
	}
	return shards
}

// cheapestCut chooses where to cut one shard in two: between the least related neighbours, and among such
// places at the one that leaves the most units on its smaller side.
func cheapestCut(shards [][]unit) (shard, at int) {
	weakest, smallerSide := similar, 0
	for i, units := range shards {
		for j := 1; j < len(units); j++ {
			kin := kinshipOf(&units[j-1], &units[j])
			side := min(j, len(units)-j)
			if kin < weakest || kin == weakest && side > smallerSide {
				shard, at = i, j
				weakest, smallerSide = kin, side
			}
		}
	}
	return shard, at
}
