package abundance

import (
	"cmp"
	"math/bits"
	"slices"

	"github.com/zeebo/xxh3"
)

// leadingClasses is how many of a genome's classes decide its place among relatives.
const leadingClasses = 12

// A source is the genomes that are in exactly the same rows. The likeliest
// estimate gives all of its reads to the shortest of them, so it lists only those.
type source struct {
	genomes []uint32
	length  float64
	// family is its first class. Sources of different families are not close.
	family int32
}

// A footprint sums up the classes of a genome.
type footprint struct {
	digest  uint64 // It is the sum of the hashes of its rows.
	classes int    // It counts those in which it is best, and leading has the first.
	leading [leadingClasses]int32
}

// findSources leaves out the genomes that fit no read best, and orders the others by
// their classes. Since the weightiest classes come first, relatives end up together.
func findSources(classes []class, lengths []float64) (sources []source) {
	footprints := make([]footprint, len(lengths))
	var genomes []uint32
	for c := range classes {
		hash := xxh3.HashString(classes[c].key)
		genomes = classes[c].appendRow(genomes[:0], 1)
		for _, g := range genomes {
			footprints[g].digest += bits.Reverse64(hash)
		}
		genomes = classes[c].appendRow(genomes[:0], 0)
		for _, g := range genomes {
			f := &footprints[g]
			if f.classes < leadingClasses {
				f.leading[f.classes] = int32(c)
			}
			f.classes++
			f.digest += hash
		}
	}
	genomes = genomes[:0]
	for g := range footprints {
		if footprints[g].classes > 0 {
			genomes = append(genomes, uint32(g))
		}
	}
	slices.SortFunc(genomes, func(g, h uint32) int {
		a, b := &footprints[g], &footprints[h]
		return cmp.Or(slices.Compare(a.leading[:], b.leading[:]), cmp.Compare(a.digest, b.digest), cmp.Compare(lengths[g], lengths[h]), cmp.Compare(g, h))
	})
	for i, g := range genomes {
		if i == 0 || footprints[g] != footprints[genomes[i-1]] {
			sources = append(sources, source{length: lengths[g], family: footprints[g].leading[0]})
		}
		if last := &sources[len(sources)-1]; lengths[g] == last.length {
			last.genomes = append(last.genomes, g)
		}
	}
	return sources
}

// newStrips returns the rows of the sources.
func newStrips(classes []class, sources []source, genomes int) []strip {
	// The genomes that stand for no source go to a further word, which is never read.
	strips := make([]strip, (len(sources)+stripWidth-1)/stripWidth)
	words := make([]uint64, len(strips)+1)
	sourceOf := slices.Repeat([]uint32{uint32(len(strips) * stripWidth)}, genomes)
	for s := range sources {
		sourceOf[sources[s].genomes[0]] = uint32(s)
	}
	var members []uint32
	take := func(row, at int) {
		if at < len(strips) && words[at] != 0 {
			strips[at].add(row, words[at])
			words[at] = 0
		}
	}
	for row := range rowsPerClass * len(classes) {
		members = classes[row/rowsPerClass].appendRow(members[:0], row%rowsPerClass)
		for _, g := range members {
			words[sourceOf[g]/stripWidth] |= 1 << (sourceOf[g] % stripWidth)
		}
		if len(members) < len(strips) {
			for _, g := range members {
				take(row, int(sourceOf[g]/stripWidth))
			}
			continue
		}
		for at := range strips {
			take(row, at)
		}
	}
	return strips
}
