package tiles

import (
	"math"

	"github.com/dawgma/dawgma/internal/store/dna"
	"github.com/dawgma/dawgma/internal/store/tiling"
)

// A tile with v variants makes about v² nodes, and each joint costs a read an intersection of sets.
// So seeds should lie a few variants apart, wherever many genomes agree between their variants.
//
// To find those places, a survey cuts every genome at landmarks: about one (K−1)-mer in 64, by its
// hash. The number of distinct stretches that leave a landmark tells how many variants follow it.
// Where a genome passes too many without a seed, a landmark in their middle becomes one. A stretch
// that has too many by itself gets seeds inside it.
const (
	landmarkBits = 6
	// mostVariants is how many may lie between two seeds.
	mostVariants = 7
	// Fewer than leastHolders genomes make few nodes, however alike they are.
	leastHolders = 16
	// A landmark makes a poor seed if more than one in holdersPerRepeater of its holders has it twice, since
	// those would not be cut there.
	holdersPerRepeater = 10
)

// A landmark counts the genomes that have it, and the distinct stretches on either side of it.
type landmark struct {
	holders, repeaters       int32
	lastHolder, lastRepeater int32 // Each is 1 more than the last genome that was counted, or 0.
	ways                     [2]int32
	commonest                [2]int32 // It counts the holders of the commonest stretch on each side.
	isSeed                   bool
}

// isShared reports whether the landmark would make a useful seed. Few of its holders may repeat it, and
// tiles must save nodes beside it. They do if the commonest stretch on a side has, on average, at least
// leastHolders holders, and twice as many holders as there are distinct stretches. Among more diverse
// genomes, few have two distant variants in common, so such pairs make few nodes anyway.
func (l *landmark) isShared() bool {
	return l.commonest[0]+l.commonest[1] >= 2*max(leastHolders, l.ways[0]+l.ways[1]) && l.repeaters*holdersPerRepeater <= l.holders
}

// A stretch lies between two landmarks, and includes them. At the end of a run, it lacks one.
type stretch struct {
	dna.Run
	digest uint64
	// ends has the landmarks at its start and its end, or nil where it has none. keys has the tiling.Hit.Key
	// of each, as read in the direction that leads into the stretch.
	ends [2]*landmark
	keys [2]uint64
}

const noLandmark = math.MaxUint64

// variants estimates twice the number of variants in the stretch. Each of its two landmarks gives one
// estimate, from the number of distinct stretches on that side of it, and the two are added.
func (s *stretch) variants() (twice int32) {
	for i, l := range s.ends {
		if l != nil {
			twice += l.ways[s.keys[i]&1] - 1
		}
	}
	return twice
}

type survey struct {
	length    int
	landmarks map[uint64]*landmark // The key is the lesser strand.
	holders   map[uint64]int32     // The key is a stretch's digest.
	// shared has the stretches of leastHolders genomes or more. Their bases are in text.
	shared []stretch
	text   growingText
}

func (s *survey) bytes() int {
	return 96*len(s.landmarks) + 32*len(s.holders) + 112*len(s.shared) + 2*len(s.text.bases)
}

func (s *survey) findStretches(j *job[stretch]) {
	landmarks := tiling.OneIn(landmarkBits)
	for _, run := range j.text.Runs {
		j.hits = landmarks.Scan(j.hits[:0], j.text.Bases, run, s.length)
		next := stretch{Run: run, keys: [2]uint64{noLandmark, noLandmark}}
		for _, h := range j.hits {
			known := s.landmarks[h.Key>>1]
			next.End, next.keys[1], next.ends[1] = h.At+s.length, h.Key^1, known
			j.found = append(j.found, next)
			next = stretch{Run: dna.Run{Start: h.At, End: run.End}, keys: [2]uint64{h.Key, noLandmark}, ends: [2]*landmark{known}}
		}
		j.found = append(j.found, next)
	}
	for i := range j.found {
		j.found[i].digest = digest(j.text.Duplex(), j.found[i].Run)
	}
}

func (s *survey) addGenome(j *job[stretch]) {
	for i := range j.found {
		found := &j.found[i]
		if found.keys[1] != noLandmark {
			found.ends[1] = s.visit(found.ends[1], found.keys[1]>>1, int32(j.genome+1))
			j.found[i+1].ends[0] = found.ends[1]
		}
		holders := s.holders[found.digest] + 1
		s.holders[found.digest] = holders
		for end, l := range found.ends {
			if l == nil {
				continue
			}
			side := found.keys[end] & 1
			if l.commonest[side] = max(l.commonest[side], holders); holders == 1 {
				l.ways[side]++
			}
		}
		if holders == leastHolders && found.ends[0] != nil && found.ends[1] != nil {
			s.shared = append(s.shared, *found)
			s.shared[len(s.shared)-1].Run = s.text.add(j.text.Bases, found.Run)
		}
	}
	from, twice := 0, int32(0)
	for i := range j.found {
		found := &j.found[i]
		if own := found.variants(); own > 2*mostVariants { // It will have seeds inside.
			divide(j.found[from:i], twice)
			from, twice = i+1, 0
		} else if twice += own; found.ends[1] == nil || found.ends[1].isSeed && found.ends[1].isShared() {
			divide(j.found[from:i+1], twice)
			from, twice = i+1, 0
		}
	}
}

// visit counts a genome as a holder or a repeater of a landmark, and returns the landmark. l is nil if the
// landmark was not known when the batch began, and it is then looked up or made.
func (s *survey) visit(l *landmark, lesser uint64, genome int32) *landmark {
	if l == nil {
		l = s.landmarks[lesser]
	}
	if l == nil {
		l = new(landmark)
		s.landmarks[lesser] = l
	}
	if l.lastHolder != genome {
		l.holders, l.lastHolder = l.holders+1, genome
	} else if l.lastRepeater != genome {
		l.repeaters, l.lastRepeater = l.repeaters+1, genome
	}
	return l
}

// divide makes seeds of some landmarks between consecutive stretches, until at most mostVariants lie between
// two seeds. twice is the sum of the stretches' variants. It prefers a landmark that is near the middle and
// that many genomes have, since each genome that lacks it will need another seed.
func divide(stretches []stretch, twice int32) {
	if twice <= 2*mostVariants {
		return
	}
	var best, bestBefore, before int32
	cut := 0
	for i := range stretches[:len(stretches)-1] {
		before += stretches[i].variants()
		l := stretches[i].ends[1]
		// The cap keeps the product in range, and gaps that long have room for many seeds.
		if worth := min(before, twice-before, 1<<10) * min(l.holders, 1<<20); worth > best && l.isShared() {
			best, bestBefore, cut = worth, before, i+1
		}
	}
	if cut > 0 {
		stretches[cut].ends[0].isSeed = true
		divide(stretches[:cut], bestBefore)
		divide(stretches[cut:], twice-bestBefore)
	}
}
