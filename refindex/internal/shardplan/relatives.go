package shardplan

import (
	"cmp"
	"slices"
)

// Two units are relatives if one has at least 1/relatedShare of the other's k-mers. Sequences that differ in
// 7% of their bases share about a tenth of their 31-mers.
const relatedShare = 10

// sortByKinship puts relatives side by side. Each k-mer is credited only to the first unit that has it, so
// the time is linear in the sketches. A unit joins the family of the earlier unit that is credited with the
// most of its k-mers. If it has no lineage, it is also sorted with that unit's species.
func sortByKinship(units []unit, kmers int) {
	// Units with a lineage come first, so that the others can inherit it. Sorting by name makes the result
	// independent of the order of the input.
	slices.SortFunc(units, func(a, b unit) int {
		return cmp.Or(cmp.Compare(b.species, a.species), cmp.Compare(a.name, b.name), cmp.Compare(a.record, b.record))
	})
	owners := slices.Repeat([]int32{-1}, kmers)
	for i := range units {
		u := &units[i]
		votes := map[int32]int{}
		nearest := int32(-1)
		for _, kmer := range u.kmers {
			owner := owners[kmer]
			if owner < 0 {
				owners[kmer] = int32(i)
				continue
			}
			votes[owner]++
			if votes[owner] > votes[nearest] {
				nearest = owner
			}
		}
		u.family = i
		if nearest >= 0 && votes[nearest]*relatedShare >= len(u.kmers) {
			u.family = units[nearest].family
			u.species = cmp.Or(u.species, units[nearest].species)
		}
	}
	slices.SortStableFunc(units, func(a, b unit) int {
		return cmp.Or(cmp.Compare(a.species, b.species), cmp.Compare(a.family, b.family))
	})
}

// A kinship says how much is lost by a cut between two neighbours.
type kinship int

const (
	unrelated kinship = iota
	sameSpecies
	similar
)

func kinshipOf(a, b *unit) kinship {
	switch {
	case a.family == b.family:
		return similar
	case a.species == b.species && a.species != "":
		return sameSpecies
	}
	return unrelated
}

// groups cuts units wherever neighbours are no closer than closest.
func groups(units []unit, closest kinship) (runs [][]unit) {
	start := 0
	for end := 1; end <= len(units); end++ {
		if end == len(units) || kinshipOf(&units[end-1], &units[end]) <= closest {
			runs = append(runs, units[start:end])
			start = end
		}
	}
	return runs
}
