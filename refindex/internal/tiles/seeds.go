package tiles

import (
	"cmp"
	"math"
	"math/bits"
	"slices"

	"github.com/dawgma/dawgma/internal/store/dna"
)

// Seeds are a set of (K−1)-mers. They decide the size and the speed of an index, and never a result.
type Seeds struct {
	length  int
	numbers map[uint64]int32 // The key is a seed's lesser strand.
	filter  filter
}

// Len returns the number of seeds.
func (s *Seeds) Len() int { return len(s.numbers) }

// ChooseSeeds returns those of some genomes, for an index of K-mers. spacing is graph.Tuning.SeedSpacing.
// watch is told now and then how many genomes have been read, and how many bytes are in use.
func ChooseSeeds(genomes Genomes, k, spacing int, watch func(genomes, bytes int) error) (*Seeds, error) {
	seeds := &Seeds{length: k - 1, numbers: map[uint64]int32{}}
	var err error
	if spacing > 0 {
		err = seeds.addArbitrary(genomes, spacing)
	} else if spacing == 0 && len(genomes.Bases) >= leastHolders {
		err = seeds.addSurveyed(genomes, watch)
	}
	seeds.makeFilter()
	return seeds, err
}

func (s *Seeds) add(lesser uint64) {
	if _, isKnown := s.numbers[lesser]; !isKnown {
		s.numbers[lesser] = int32(len(s.numbers))
	}
}

// everything is the filter that all pass.
var everything = filter{bits: []uint64{math.MaxUint64}, shift: 64 - 6}

func (s *Seeds) addArbitrary(genomes Genomes, spacing int) error {
	return each(genomes, func(j *job[struct{}]) {
		for _, run := range j.text.Runs {
			j.hits = everything.scan(j.hits, j.text.Bases, run, s.length)
		}
	}, func(j *job[struct{}]) error {
		for _, h := range j.hits {
			if hashOf(h.key>>1) <= math.MaxUint64/uint64(spacing) {
				s.add(h.key >> 1)
			}
		}
		return nil
	})
}

func (s *Seeds) addSurveyed(genomes Genomes, watch func(genomes, bytes int) error) error {
	survey := &survey{length: s.length, landmarks: map[uint64]*landmark{}, holders: map[uint64]int32{}}
	err := each(genomes, survey.findStretches, func(j *job[stretch]) error {
		survey.addGenome(j)
		return watch(j.genome+1, survey.bytes())
	})
	// The numbers of seeds reach no file, so the order of the map does not matter.
	for lesser, l := range survey.landmarks {
		if l.isSeed && l.isShared() {
			s.add(lesser)
		}
	}
	// The commonest stretches come first, so that rarer ones only fill the gaps that their variants leave.
	slices.SortStableFunc(survey.shared, func(a, b stretch) int { return cmp.Compare(survey.holders[b.digest], survey.holders[a.digest]) })
	for _, shared := range survey.shared {
		if twice := shared.variants(); twice > 2*mostVariants && shared.ends[0].isShared() && shared.ends[1].isShared() {
			hits := everything.scan(nil, survey.text.bases, shared.Run, s.length)
			// A tile also has the variants within its joints, so much closer seeds would save little.
			s.fillGaps(hits, max(2*len(hits)*mostVariants/int(twice), s.length/3+1))
		}
	}
	return err
}

// fillGaps adds some of the (K−1)-mers of a stretch, so that no seeds are more than about a step apart.
// The stretches on either side are taken to have theirs half a step away.
func (s *Seeds) fillGaps(hits []hit, step int) {
	last := -1 - step/2
	fillUpTo := func(next int) {
		for i, n := 1, (next-last+step*3/4-1)/step; i < n; i++ {
			s.add(hits[min(max(last+i*(next-last)/n, 0), len(hits)-1)].key >> 1)
		}
		last = next
	}
	for i, h := range hits {
		if _, isSeed := s.numbers[h.key>>1]; isSeed {
			fillUpTo(i)
		}
	}
	fillUpTo(len(hits) + step/2)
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
