package tiles

import (
	"math/bits"
	"slices"

	"github.com/dawgma/dawgma/internal/store/tiling"
	"github.com/dawgma/dawgma/refindex/internal/parallel"
)

// Sets of genomes are stored as runs, so they are short if relatives have neighbouring numbers.
//
// Each genome gets a signature: it flips one bit, by a hash, for each tile in which it is with the
// minority. The number of bits in which two signatures differ then tells how many sets would break
// between those genomes. The order is a short path through the signatures: they are halved until a
// group is small, and each group is chained from neighbour to nearest neighbour.
const (
	signatureWords = 32
	// chainedGenomes is the largest group, whose time is quadratic.
	chainedGenomes = 2048
)

type signature [signatureWords]uint64

func (s *signature) distance(other *signature) (differences int) {
	for w := range s {
		differences += bits.OnesCount64(s[w] ^ other[w])
	}
	return differences
}

// order returns the genomes, with relatives side by side if any of them are cut.
func (c *cutter) order(genomes int, areCut bool) []uint32 {
	order := make([]uint32, genomes)
	for g := range order {
		order[g] = uint32(g)
	}
	// A set of up to 64 genomes is one word in any order.
	if !areCut || genomes <= 64 {
		return order
	}
	signatures := c.signatures(genomes)
	groups := halve(order, signatures)
	parallel.Each(len(groups), func(i int) { chain(groups[i], signatures) })
	return order
}

// signatures samples the tiles if there are so many that most bits would be flipped.
func (c *cutter) signatures(genomes int) []signature {
	flips := 0
	for i := range c.tiles {
		count := int(c.tiles[i].holders.count)
		flips += min(count, genomes-count)
	}
	step := 1 + flips/genomes/(64*signatureWords/4)
	signatures := make([]signature, genomes)
	for i := 0; i < len(c.tiles); i += step {
		holders, bit := &c.tiles[i].holders, tiling.Hash(uint64(i))>>32%(64*signatureWords)
		flip := func(from, to int) {
			for g := from; g < to; g++ {
				signatures[g][bit/64] ^= 1 << (bit % 64)
			}
		}
		isMajority, last := 2*int(holders.count) > genomes, 0
		for from, to := range holders.ranges() {
			if isMajority {
				flip(last, from)
			} else {
				flip(from, to)
			}
			last = to
		}
		if isMajority {
			flip(last, genomes)
		}
	}
	return signatures
}

// halve sorts genomes into groups, by a few rounds of 2-means at each step.
func halve(genomes []uint32, signatures []signature) (groups [][]uint32) {
	if len(genomes) <= chainedGenomes {
		return [][]uint32{genomes}
	}
	farthestFrom := func(centre *signature) signature {
		return signatures[slices.MaxFunc(genomes, func(a, b uint32) int { return centre.distance(&signatures[a]) - centre.distance(&signatures[b]) })]
	}
	centres := [2]signature{centreOf(genomes, signatures)}
	centres[1] = farthestFrom(&centres[0])
	keys, cut := make([]int64, len(genomes)), 0
	for range 4 {
		// A key is a genome's leaning towards the second centre, above its number.
		for i, g := range genomes {
			keys[i] = int64(centres[0].distance(&signatures[g])-centres[1].distance(&signatures[g]))<<32 | int64(g)
		}
		slices.Sort(keys)
		for i, key := range keys {
			genomes[i] = uint32(key)
		}
		// Neither side gets under an eighth, which bounds the depth.
		cut, _ = slices.BinarySearch(keys, 0)
		cut = min(max(cut, len(genomes)/8), len(genomes)-len(genomes)/8)
		centres = [2]signature{centreOf(genomes[:cut], signatures), centreOf(genomes[cut:], signatures)}
	}
	return append(halve(genomes[:cut], signatures), halve(genomes[cut:], signatures)...)
}

// centreOf returns the bits that most of a sample of the genomes have.
func centreOf(genomes []uint32, signatures []signature) (centre signature) {
	const sampled = 256
	var counts [64 * signatureWords]int
	for i := range sampled {
		for w, word := range &signatures[genomes[i*len(genomes)/sampled]] {
			for ; word != 0; word &= word - 1 {
				counts[64*w+bits.TrailingZeros64(word)]++
			}
		}
	}
	for bit, count := range &counts {
		if 2*count > sampled {
			centre[bit/64] |= 1 << (bit % 64)
		}
	}
	return centre
}

// chain puts after each genome the nearest of those that are left. It then reverses each stretch
// whose ends fit better the other way round, which is 2-opt.
func chain(genomes []uint32, signatures []signature) {
	n := len(genomes)
	distances := make([]uint16, n*n)
	for i, a := range genomes {
		for j, b := range genomes[:i] {
			distance := uint16(signatures[a].distance(&signatures[b]))
			distances[i*n+j], distances[j*n+i] = distance, distance
		}
	}
	path := make([]int, n)
	for i := range path {
		path[i] = i
	}
	for i := 1; i < n; i++ {
		from, nearest := distances[path[i-1]*n:][:n], i
		for j := i; j < n; j++ {
			if from[path[j]] < from[path[nearest]] {
				nearest = j
			}
		}
		path[i], path[nearest] = path[nearest], path[i]
	}
	between := func(i, j int) uint16 { return distances[path[i]*n+path[j]] }
	for range 3 {
		for i := 1; i < n; i++ {
			for j := i + 2; j < n; j++ {
				if between(i-1, j-1)+between(i, j) < between(i-1, i)+between(j-1, j) {
					slices.Reverse(path[i:j])
				}
			}
		}
	}
	before := slices.Clone(genomes)
	for i, place := range path {
		genomes[i] = before[place]
	}
}
