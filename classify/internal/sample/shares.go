package sample

// This file divides the classified reads among the species. It works on units, which are groups or, where the index
// cannot be asked for sites, assemblies.

import (
	"math"
	"slices"
)

// owner returns the species that gets the reads of sp, or nil if they stay unknown. That is sp itself if it is present,
// or if it stands for a relative. Otherwise it is the owner of the species that explains sp.
func (a *assessment) owner(sp *species) *species {
	switch {
	case sp.nearest.finding.Present || sp.isRelative || a.KeepsAbsent:
		return sp
	case sp.rival != nil:
		return a.owner(sp.rival)
	}
	return nil
}

// appendOwners appends the units that get the reads of a unit. Reads that go to another species go to its twins too.
func (a *assessment) appendOwners(dst []int32, unit int32) []int32 {
	sp := a.species[unit]
	if !a.HasIndex {
		sp = a.species[a.GroupOf[a.Assemblies[unit].Genomes[0]]]
	}
	switch own := a.owner(sp); own {
	case nil:
	case sp:
		dst = append(dst, unit)
	default:
		dst = append(dst, a.unitOf(own))
		for _, twin := range own.twins {
			dst = append(dst, a.unitOf(twin))
		}
	}
	return dst
}

func (a *assessment) unitOf(sp *species) int32 {
	if a.HasIndex {
		return sp.number
	}
	return sp.Assemblies[sp.nearest.Place]
}

// A class is an equivalence class: all the reads that fit the same set of owners best.
type class struct {
	owners []int32
	amount
}

// listClasses returns the classes, in an order that does not depend on the order of the reads.
func (a *assessment) listClasses() (classes []class) {
	var sets numberedSets
	amounts := map[uint32]*amount{}
	for set, reads := range a.classes {
		var owners []int32
		for _, unit := range a.sets.sets[set] {
			owners = a.appendOwners(owners, unit)
		}
		if len(owners) > 0 {
			entry(amounts, sets.number(distinct(owners)), zero[amount]).add(*reads, 1)
		}
	}
	for set, reads := range amounts {
		classes = append(classes, class{sets.sets[set], *reads})
	}
	slices.SortFunc(classes, func(x, y class) int { return slices.Compare(x.owners, y.owners) })
	return classes
}

// allocate returns the reads of each owner. Those that fit several are divided in proportion to their depths,
// which expectation maximisation finds.
func (a *assessment) allocate() map[int32]amount {
	classes, places := a.listClasses(), map[int32]int32{}
	var lengths []float64
	for _, c := range classes {
		for i, owner := range c.owners {
			if _, isKnown := places[owner]; !isKnown {
				places[owner], lengths = int32(len(lengths)), append(lengths, a.competingLength(owner))
			}
			c.owners[i] = places[owner]
		}
	}
	const mostRounds, leastChange = 500, 1e-5
	amounts, depths := make([]amount, len(lengths)), slices.Repeat([]float64{1}, len(lengths))
	for round, change := 0, math.Inf(1); round < mostRounds && change > leastChange*a.all.bases; round++ {
		clear(amounts)
		for _, c := range classes {
			total := 0.0
			for _, owner := range c.owners {
				total += depths[owner]
			}
			for _, owner := range c.owners {
				amounts[owner].add(c.amount, depths[owner]/total)
			}
		}
		change = 0
		for owner, own := range amounts {
			change, depths[owner] = change+math.Abs(own.bases-depths[owner]*lengths[owner]), own.bases/lengths[owner]
		}
	}
	byUnit := map[int32]amount{}
	for unit, place := range places {
		byUnit[unit] = amounts[place]
	}
	return byUnit
}

// competingLength returns the length by which a unit's bases are divided to get its depth. So of two units that fit the
// same reads, the shorter wins them. Lengths are rounded to a power of √2, so that a few more bases at the ends of an
// assembly do not decide that.
func (a *assessment) competingLength(unit int32) float64 {
	switch {
	case a.amplicon:
		return 1
	case a.HasIndex:
		unit = a.species[unit].Assemblies[a.species[unit].nearest.Place]
	}
	return math.Exp2(math.Round(2*math.Log2(float64(a.Assemblies[unit].Length))) / 2)
}

// interval returns the share of the sample's bases that some reads have, with its 95% bounds. Reads are the independent
// draws, but they differ in length. So the bounds are those for an effective number of equal draws, which is found from
// the variance of the ratio.
func (a *assessment) interval(own amount) interval {
	if a.all.bases == 0 {
		return interval{0, 1, 1}
	}
	share, draws := min(max(own.bases/a.all.bases, 0), 1), a.all.reads
	if squares := (1-share)*(1-share)*own.squares + share*share*(a.all.squares-own.squares); 0 < share && share < 1 && squares > 0 {
		draws = share * (1 - share) * a.all.bases * a.all.bases / squares
	}
	return proportion(share*draws, draws, standardErrors)
}
