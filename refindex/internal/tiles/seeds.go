package tiles

import (
	"cmp"
	"math"
	"slices"

	"github.com/dawgma/dawgma/internal/store/tiling"
)

// ChooseSeeds returns the seeds at which to cut some genomes, for an index of K-mers. The choice affects the
// index's size and speed, but never a result. spacing is graph.Tuning.SeedSpacing. watch is told now and
// then how many genomes have been read, and how many bytes are in use.
func ChooseSeeds(genomes Genomes, k, spacing int, watch func(genomes, bytes int) error) (seeds *tiling.Seeds, err error) {
	seeds = tiling.NewSeeds(k)
	if spacing > 0 {
		err = addArbitrary(seeds, genomes, spacing)
	} else if spacing == 0 && len(genomes.Bases) >= leastHolders {
		err = addSurveyed(seeds, genomes, watch)
	}
	return seeds, err
}

func addArbitrary(seeds *tiling.Seeds, genomes Genomes, spacing int) error {
	return each(genomes, func(j *job[struct{}]) {
		for _, run := range j.text.Runs {
			j.hits = tiling.Everything.Scan(j.hits, j.text.Bases, run, seeds.Length)
		}
	}, func(j *job[struct{}]) error {
		for _, h := range j.hits {
			if tiling.Hash(h.Key>>1) <= math.MaxUint64/uint64(spacing) {
				seeds.Add(h.Key >> 1)
			}
		}
		return nil
	})
}

func addSurveyed(seeds *tiling.Seeds, genomes Genomes, watch func(genomes, bytes int) error) error {
	s := &survey{length: seeds.Length, landmarks: map[uint64]*landmark{}, holders: map[uint64]int32{}}
	err := each(genomes, s.findStretches, func(j *job[stretch]) error {
		s.addGenome(j)
		return watch(j.genome+1, s.bytes())
	})
	// The numbers of seeds reach no file, so the order of the map does not matter.
	for lesser, l := range s.landmarks {
		if l.isSeed && l.isShared() {
			seeds.Add(lesser)
		}
	}
	// The commonest stretches come first, so that rarer ones only fill the gaps that their variants leave.
	slices.SortStableFunc(s.shared, func(a, b stretch) int { return cmp.Compare(s.holders[b.digest], s.holders[a.digest]) })
	for _, shared := range s.shared {
		if twice := shared.variants(); twice > 2*mostVariants && shared.ends[0].isShared() && shared.ends[1].isShared() {
			hits := tiling.Everything.Scan(nil, s.text.bases, shared.Run, s.length)
			// A tile also has the variants within its joints, so much closer seeds would save little.
			fillGaps(seeds, hits, max(2*len(hits)*mostVariants/int(twice), s.length/3+1))
		}
	}
	return err
}

// fillGaps adds some of the (K−1)-mers of a stretch, so that no seeds are more than about a step apart.
// The stretches on either side are taken to have theirs half a step away.
func fillGaps(seeds *tiling.Seeds, hits []tiling.Hit, step int) {
	last := -1 - step/2
	fillUpTo := func(next int) {
		for i, n := 1, (next-last+step*3/4-1)/step; i < n; i++ {
			seeds.Add(hits[min(max(last+i*(next-last)/n, 0), len(hits)-1)].Key >> 1)
		}
		last = next
	}
	for i, h := range hits {
		if _, isSeed := seeds.Number(h.Key >> 1); isSeed {
			fillUpTo(i)
		}
	}
	fillUpTo(len(hits) + step/2)
}
