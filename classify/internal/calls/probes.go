package calls

import (
	"slices"

	"github.com/dawgma/dawgma/msengine"
)

// The probes of a read are K-mers of its hits that together cover all their bases.
//
// The K-mers of a hit start at the bases from its Start to its End − K. Where those ranges touch
// or overlap, they are joined into a run. Probes are laid out alike from both ends of a run, so
// that the reverse complement of the read gets the same ones.
//
// A run of one hit has a probe at either end, and others evenly between them, at most K apart.
// A difference then costs a genome one probe, or two where they overlap. A middle probe that
// would start between two bases starts at both, with half the weight.
//
//	hit      ------------------------------------
//	probes   ----------        ----------
//	                  ----------       ----------
//
// No genome holds all of a run of several hits, so the call depends on counting the differences
// there exactly. Such a run is tiled twice, once from each end, with probes of half the weight.
// A difference then costs one probe of each tiling, wherever it lies. The two outermost probes
// keep their whole weight, since no other covers the ends of the run.
//
//	hits     ------------------------
//	                    -------------------------
//	probes   ----------==========----------
//	               ----------==========----------
const (
	probeWeight = 4
	// A hit weighs much less than a difference, so it only decides between genomes that have as many.
	hitWeight = 1
)

// A run is the K-mers that start at the bases from first to last of a read, and its probes.
type run struct {
	first, last int
	hits        int
	probes      int
	gaps        int // It is the number of steps between the probes of a run of one hit.
}

// firstRun returns the run that starts with the first of a read's hits.
func firstRun(hits []msengine.Match, k int) run {
	r := run{first: hits[0].Start, last: hits[0].End - k, hits: 1}
	for ; r.hits < len(hits) && hits[r.hits].Start <= r.last+1; r.hits++ {
		r.last = hits[r.hits].End - k
	}
	length := r.last - r.first
	if r.hits > 1 {
		r.probes = 2 * (length/k + 1)
		return r
	}
	r.gaps = (length + k - 1) / k
	r.probes = r.gaps + 1
	if r.gaps%2 == 0 && length%2 == 1 {
		r.probes++
	}
	return r
}

// A probe is the K-mer that starts at a base of a read.
type probe struct{ start, weight int }

// lay returns the probes of the run in order. It reuses the memory of dst.
func (r *run) lay(dst []probe, k int) []probe {
	dst = slices.Grow(dst[:0], r.probes)[:r.probes]
	length := r.last - r.first
	for left, right := 0, r.probes-1; left <= right; left, right = left+1, right-1 {
		offset, weight := 0, probeWeight
		switch {
		case left == 0:
		case r.hits > 1:
			offset, weight = left/2*k+left%2*(length%k), probeWeight/2
		case 2*left < r.gaps:
			// It is rounded towards the middle, so that the two there are no further apart than others.
			offset = (left*length + r.gaps - 1) / r.gaps
		default:
			offset, weight = length/2, probeWeight>>(right-left)
		}
		dst[left], dst[right] = probe{r.first + offset, weight}, probe{r.last - offset, weight}
	}
	return dst
}

// weight returns the total weight of the run's probes.
func (r *run) weight() int {
	if r.hits > 1 {
		return (r.probes + 2) * probeWeight / 2
	}
	return (r.gaps + 1) * probeWeight
}

// weighAll returns the weight of all the hits and probes of a read.
func weighAll(hits []msengine.Match, k int) (weight int) {
	for len(hits) > 0 {
		r := firstRun(hits, k)
		weight += r.hits*hitWeight + r.weight()
		hits = hits[r.hits:]
	}
	return weight
}

// items are the hits and probes of some fragments, as the sets of genomes that hold them.
// Neighbours that are known to have the same set are one item, with a higher weight.
type items struct {
	sets    []msengine.GenomeSet
	weights []int32
	ends    []int // These are by fragment.
	// keepsApart gives every hit and probe its own item, as Holdings need.
	keepsApart bool

	// probes lists for each read the probes whose sets must be looked up, and places has the item of each.
	probes msengine.Lists[msengine.Match]
	places []int32
	laid   []probe // These are of one run.
}

func (it *items) reset() {
	it.sets, it.weights, it.ends, it.places = it.sets[:0], it.weights[:0], it.ends[:0], it.places[:0]
	it.probes.Reset()
}

// addHits starts a fragment with an item for each of its hits.
func (it *items) addHits(held []msengine.Holders) {
	for i := range held {
		it.sets, it.weights = append(it.sets, held[i].All), append(it.weights, hitWeight)
	}
}

// addProbes adds the probes of a read, given its hits and their holders. The reads of a batch must
// come in order.
func (it *items) addProbes(read, k int, hits []msengine.Match, held []msengine.Holders) {
	it.skipTo(read)
	for h := 0; h < len(hits); {
		r := firstRun(hits[h:], k)
		end := h + r.hits
		// In diverse genomes, most runs lie in one unitig.
		if r.last+k <= int(held[h].FirstEnd) && !it.keepsApart {
			it.add(held[h].First, r.weight())
			h = end
			continue
		}
		it.laid = r.lay(it.laid, k)
		for _, p := range it.laid {
			start := p.start
			for h+1 < end && hits[h+1].Start <= start {
				h++
			}
			if start+k <= int(held[h].FirstEnd) {
				it.add(held[h].First, p.weight)
				continue
			}
			it.probes.Items = append(it.probes.Items, held[h].Within(start, start+k))
			it.places = append(it.places, int32(len(it.sets)))
			it.sets, it.weights = append(it.sets, msengine.GenomeSet{}), append(it.weights, int32(p.weight))
		}
		h = end
	}
}

// add adds some probes whose set is known, and not empty. The fragment's hits come before them.
func (it *items) add(set msengine.GenomeSet, weight int) {
	if last := len(it.sets) - 1; it.sets[last] == set && !it.keepsApart {
		it.weights[last] += int32(weight)
	} else {
		it.sets, it.weights = append(it.sets, set), append(it.weights, int32(weight))
	}
}

// skipTo ends the lists of probes of the reads before the given one.
func (it *items) skipTo(read int) {
	for len(it.probes.Ends) < read {
		it.probes.EndList()
	}
}
