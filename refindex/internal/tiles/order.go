package tiles

import (
	"math/bits"
	"slices"

	"github.com/dawgma/dawgma/internal/store/tiling"
	"github.com/dawgma/dawgma/refindex/internal/parallel"
)

// Sets of genomes are stored as runs, so they are short if relatives have neighbouring numbers.
//
// Each genome gets a signature of bits. A tile divides the genomes into those that have it and those that
// lack it, and each genome on the smaller side flips one bit, which a hash of the tile chooses. The number
// of bits in which two signatures differ then estimates how many tiles tell the two genomes apart. The order
// is a short path through the signatures: the genomes are halved until each group is small, and each group
// is chained from one genome to its nearest neighbour.
const (
	signatureWords = 32
	// chainedGenomes is the size of the largest group, since chaining takes quadratic time.
	chainedGenomes = 2048
)

type signature [signatureWords]uint64

func (s *signature) distance(other *signature) (differences int) {
	for w := range s {
		differences += bits.OnesCount64(s[w] ^ other[w])
	}
	return differences
}

// order returns the genomes in the order in which colours will number them. That puts relatives side by side
// if any genome is cut, and is otherwise the order of name.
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

// signatures returns the signature of each genome. It uses only a sample of the tiles if all of them would
// flip more than about a quarter of a signature's bits.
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
		// A key's high half says how much nearer the genome is to the second centre than to the first. Its
		// low half is the genome's number.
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

// chain orders a group in place. It first puts after each genome the nearest of those that are left. It then
// improves that path by 2-opt: it reverses any stretch whose ends fit their neighbours better the other way
// round.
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
