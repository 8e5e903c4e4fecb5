package tiles

import (
	"math"
	"math/bits"
	"slices"

	"github.com/dawgma/dawgma/internal/store/dna"
)

// Seeds decide only the size and the speed of an index, and never a result.
//
// A tile with v variants makes about v² nodes, and each joint costs a read an intersection of sets.
// So seeds should lie a few variants apart, wherever many genomes agree between their variants.
// To find those places, a survey cuts every genome at landmarks: about one (K−1)-mer in 64, by its
// hash. The number of distinct stretches that leave a landmark tells how many variants follow it.
// Each stretch that many genomes share then gets seeds at the density of those variants. They are its
// (K−1)-mers of lowest hash, so relatives whose stretches differ choose the same.
const (
	landmarkBits = 6
	// variantsPerTile is about how many lie between two seeds.
	variantsPerTile = 12
	// leastHolders is how many genomes must share a stretch. Fewer make few nodes without tiles.
	leastHolders = 16
	// A landmark is in a repeat if one in so many of its holders has it twice. Those would not be cut there.
	holdersPerRepeater = 10
)

// Seeds are a set of (K−1)-mers.
type Seeds struct {
	length  int
	numbers map[uint64]int32 // The key is a seed's lesser strand.
	filter  filter
	// areArbitrary says that a test has asked for them, which is to reach every path with few genomes.
	areArbitrary bool
}

// Len returns the number of seeds.
func (s *Seeds) Len() int { return len(s.numbers) }

// A landmark counts the genomes that have it, and the distinct stretches on either side of it.
type landmark struct {
	holders, repeaters       int32
	lastHolder, lastRepeater int32 // These count from 1.
	ways                     [2]int32
}

// A stretch lies between two landmarks, and includes them. At the end of a run, it lacks one.
type stretch struct {
	dna.Run
	digest uint64
	// sides has the keys by which it leaves its landmarks, or noSide.
	sides [2]uint64
}

const noSide = math.MaxUint64

type survey struct {
	length    int
	landmarks map[uint64]*landmark
	holders   map[uint64]int32 // The key is a stretch's digest.
	shared    []stretch
	text      growingText
}

// ChooseSeeds returns those of some genomes, for an index of K-mers. spacing is graph.Tuning.SeedSpacing.
// watch is told now and then how many genomes have been read, and how many bytes are in use.
func ChooseSeeds(genomes Genomes, k, spacing int, watch func(genomes, bytes int) error) (*Seeds, error) {
	seeds := &Seeds{length: k - 1, numbers: map[uint64]int32{}, areArbitrary: spacing > 0}
	if spacing < 0 || spacing == 0 && len(genomes.Bases) < leastHolders {
		return seeds, nil
	}
	s := &survey{length: k - 1, landmarks: map[uint64]*landmark{}, holders: map[uint64]int32{}}
	var err error
	if spacing > 0 {
		err = each(genomes, func(*job[struct{}]) {}, func(j *job[struct{}]) error {
			for _, run := range j.text.Runs {
				seeds.addLowest(j.text.Bases, run, 0, 1/float64(spacing))
			}
			return nil
		})
	} else {
		err = each(genomes, s.findStretches, func(j *job[stretch]) error {
			s.count(j)
			return watch(j.genome+1, s.bytes())
		})
	}
	for _, shared := range s.shared {
		if variants := s.variantsOf(shared); variants > 0 {
			// Keeping the lowest of their neighbourhoods spaces seeds more evenly than chance does.
			gap := float64(shared.End-shared.Start-s.length) * variantsPerTile / variants
			seeds.addLowest(s.text.bases, shared.Run, int(gap/2), min(1.5/gap, 1))
		}
	}
	seeds.makeFilter()
	return seeds, err
}

func (s *survey) bytes() int {
	return 80*len(s.landmarks) + 32*len(s.holders) + 48*len(s.shared) + len(s.text.bases)
}

func (s *survey) findStretches(j *job[stretch]) {
	landmarks := filter{bits: []uint64{1}, shift: 64 - landmarkBits}
	for _, run := range j.text.Runs {
		first := len(j.hits)
		j.hits = landmarks.scan(j.hits, j.text.Bases, run, s.length)
		next := stretch{Run: run, sides: [2]uint64{noSide, noSide}}
		for _, h := range j.hits[first:] {
			next.End, next.sides[1] = h.at+s.length, h.key^1
			j.found = append(j.found, next)
			next = stretch{Run: dna.Run{Start: h.at, End: run.End}, sides: [2]uint64{h.key, noSide}}
		}
		j.found = append(j.found, next)
	}
	for i := range j.found {
		j.found[i].digest = digest(j.text.Duplex(), j.found[i].Run)
	}
}

func (s *survey) count(j *job[stretch]) {
	genome := int32(j.genome + 1)
	for _, h := range j.hits {
		l := s.landmarks[h.key>>1]
		if l == nil {
			l = new(landmark)
			s.landmarks[h.key>>1] = l
		}
		if l.lastHolder != genome {
			l.holders, l.lastHolder = l.holders+1, genome
		} else if l.lastRepeater != genome {
			l.repeaters, l.lastRepeater = l.repeaters+1, genome
		}
	}
	for _, found := range j.found {
		s.holders[found.digest]++
		switch s.holders[found.digest] {
		case 1:
			for _, side := range found.sides {
				if side != noSide {
					s.landmarks[side>>1].ways[side&1]++
				}
			}
		case leastHolders:
			found.Run = s.text.add(j.text.Bases, found.Run)
			s.shared = append(s.shared, found)
		}
	}
}

// variantsOf returns about how many variants a stretch has among the genomes, or 0 if it is to get no seeds.
func (s *survey) variantsOf(shared stretch) float64 {
	ways := int32(math.MaxInt32)
	for _, side := range shared.sides {
		if side == noSide {
			return 0
		}
		l := s.landmarks[side>>1]
		if l.repeaters*holdersPerRepeater > l.holders {
			return 0
		}
		ways = min(ways, l.ways[side&1])
	}
	return float64(ways - 1)
}

// addLowest adds the (K−1)-mers of a run whose hashes are in the lowest share of their range, and are
// also the lowest within a radius.
func (s *Seeds) addLowest(bases dna.Packed, run dna.Run, radius int, share float64) {
	hits := filter{bits: []uint64{math.MaxUint64}, shift: 64 - 6}.scan(nil, bases, run, s.length)
	// A second hash keeps the landmarks from always being chosen.
	rank := func(h hit) uint64 { return hashOf(bits.ReverseBytes64(hashOf(h.key >> 1))) }
	for i, h := range hits {
		isLower := func(other hit) bool { return rank(other) < rank(h) }
		if float64(rank(h)) > share*math.MaxUint64 || slices.ContainsFunc(hits[max(i-radius, 0):min(i+radius+1, len(hits))], isLower) {
			continue
		}
		if _, isKnown := s.numbers[h.key>>1]; !isKnown {
			s.numbers[h.key>>1] = int32(len(s.numbers))
		}
	}
}

// makeFilter sets about one bit in 64, so that few other (K−1)-mers are looked up.
func (s *Seeds) makeFilter() {
	size := bits.Len(uint(len(s.numbers)))
	s.filter = filter{bits: make([]uint64, 1<<size), shift: uint(64 - 6 - size)}
	for lesser := range s.numbers {
		bit := hashOf(lesser) >> s.filter.shift
		s.filter.bits[bit/64] |= 1 << (bit % 64)
	}
}

// A growingText is bases end to end.
type growingText struct {
	bases  dna.Packed
	length int
}

// add appends a run of other bases, and returns where it is.
func (t *growingText) add(bases dna.Packed, run dna.Run) dna.Run {
	added := dna.Run{Start: t.length, End: t.length + run.End - run.Start}
	t.bases = append(t.bases, make([]byte, added.End/4+dna.Padding-len(t.bases))...)
	dna.Copy(t.bases, added.Start, bases, run.Start, run.End-run.Start)
	t.length = added.End
	return added
}
