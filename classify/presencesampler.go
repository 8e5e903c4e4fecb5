package classify

import (
	"math"
	"math/bits"

	"github.com/dawgma/dawgma/internal/store/dna"
	"github.com/dawgma/dawgma/msengine"
)

const (
	// longestMarker is the most bases that a marker has, so that it fits in a word.
	longestMarker = 31
	// hashFactor is odd, so multiplying by it spreads k-mers evenly over the high bits.
	hashFactor = 0x9e3779b97f4a7c15

	// An accuracy is one more than the chance, in units of 1/wholeChance, that a
	// k-mer of a read has no error by its qualities; or noAccuracy.
	wholeChance = 1 << 12
	noAccuracy  = 0
	// basesPerRating is how far apart the k-mers are whose qualities are read.
	basesPerRating = 160
)

// A sampler picks the markers out of hits.
type sampler struct {
	// span is the length of the k-mers that are counted. It is at least that of
	// the shortest hit, so every such k-mer of the index lies inside a hit.
	span int
	// A marker is known by the k bases in the middle of its span, which has margin
	// more on either side. The margin is 0 unless hits must be very long.
	k, margin int
}

func newSampler(minLength int) sampler {
	k := min(minLength, longestMarker)
	margin := (minLength - k + 1) / 2
	return sampler{span: k + 2*margin, k: k, margin: margin}
}

// hash is the same for a k-mer and its reverse complement.
func (s *sampler) hash(kmer uint64) uint64 { return (kmer + s.opposite(kmer)) * hashFactor }

func (s *sampler) opposite(kmer uint64) uint64 { return dna.ReverseComplement(kmer) >> (64 - 2*s.k) }

// measure counts one read or pair.
func (s *sampler) measure(mates []Mate) groupCount {
	count := groupCount{readCount: readCount{reads: 1}}
	for _, mate := range mates {
		count.bases += mate.Length
		count.kmers += max(mate.Length-s.span+1, 0)
		count.doubles += max(mate.Length-2*s.span+1, 0)
		end := 0
		for _, hit := range mate.Hits {
			count.covered += hit.End - max(hit.Start, end)
			count.matched += max(hit.End-max(hit.Start+s.span-1, end), 0)
			count.matchedDoubles += max(hit.End-max(hit.Start+2*s.span-1, end), 0)
			end = hit.End
		}
	}
	return count
}

// appendMarkers appends, in order of place, the k-mers in the hits of the mates
// whose hash is below threshold. The mates start at read first.
func (s *sampler) appendMarkers(dst []Marker, reads *msengine.Reads, first int, mates []Mate, threshold uint64) []Marker {
	for m, mate := range mates {
		next := 0 // The k-mers that start before it are done.
		for _, hit := range mate.Hits {
			from := max(hit.Start, next)
			next = hit.End - s.span + 1
			if from < next {
				dst = s.scan(dst, reads, first+m, Marker{Mate: m, Start: from}, next, threshold)
			}
		}
	}
	return dst
}

// scan appends the markers of a read that start from that of place on, and before end.
func (s *sampler) scan(dst []Marker, reads *msengine.Reads, read int, place Marker, end int, threshold uint64) []Marker {
	mask := dna.Mask(s.k)
	for start := place.Start; start < end; start += dna.WindowBases {
		// Low and high hold the 64 bases from the block's first k-mer on.
		at := start + s.margin
		count := min(end-start, dna.WindowBases)
		low, high := wideWindow(reads, read, at, count+s.k-1)
		for found := lowHashes(low, high, s.k, threshold) & (1<<count - 1); found != 0; found &= found - 1 {
			i := bits.TrailingZeros64(found)
			kmer := (low>>(2*i) | high<<(64-2*i)) & mask
			place.Start = start + i
			place.Bases = kmer
			dst = append(dst, place)
		}
	}
	return dst
}

// wideWindow returns at least n bases of a read, up to 64, from offset on.
func wideWindow(reads *msengine.Reads, read, offset, n int) (low, high uint64) {
	const windowBits = 2 * dna.WindowBases
	low = reads.Window(read, offset)
	if n > dna.WindowBases {
		second := reads.Window(read, offset+dna.WindowBases)
		low |= second << windowBits
		high = second >> (64 - windowBits)
	}
	if n > 2*dna.WindowBases {
		high |= reads.Window(read, offset+2*dna.WindowBases) << (2*windowBits - 64)
	}
	return low, high
}

// lowHashes returns a bit for each of the first WindowBases k-mers of the bases
// in low and high, which is set if its hash is below threshold.
func lowHashes(low, high uint64, k int, threshold uint64) (found uint64) {
	mask := dna.Mask(k)
	top := uint(2*k-2) & 63
	// Both strands start one base short, and each turn brings in the next of ahead.
	forward := low << 2 & mask
	reverse := dna.ReverseComplement(low) >> (64 - top)
	ahead := low>>top | high<<(64-top)
	for i := range dna.WindowBases {
		base := ahead & 3
		ahead >>= 2
		forward = forward>>2 | base<<top
		reverse = (reverse<<2 | base ^ 3) & mask
		if (forward+reverse)*hashFactor < threshold {
			found |= 1 << i
		}
	}
	return found
}

// appendSightings appends what the markers of a read or pair, in order of place,
// add to the table.
func (s *sampler) appendSightings(dst []sighting, mates []Mate, markers []Marker) []sighting {
	from := len(dst)
	inFirstMate := 0
	mate, first := 0, 0 // Hit first is the mate's first that reaches the marker's end.
	for _, marker := range markers {
		if marker.Mate != mate {
			mate = marker.Mate
			first = 0
			inFirstMate = len(dst) - from
		}
		hits := mates[mate].Hits
		start, end := marker.Start, marker.Start+s.span
		for first < len(hits)-1 && hits[first].End < end {
			first++
		}
		last := first
		for last < len(hits)-1 && hits[last+1].Start <= start {
			last++
		}
		seen := sighting{kmer: marker.Bases, offset: uint16(start), holders: marker.holders}
		seen.flanks[0] = flankOf(start >= s.span, start-hits[first].Start >= s.span)
		seen.flanks[1] = flankOf(mates[mate].Length-end >= s.span, hits[last].End-end >= s.span)
		if opposite := s.opposite(seen.kmer); opposite < seen.kmer {
			seen.kmer = opposite
			seen.flanks[0], seen.flanks[1] = seen.flanks[1], seen.flanks[0]
		}
		// Where mates overlap, they show one molecule twice. Real pairs have few markers.
		for _, earlier := range dst[from : from+min(inFirstMate, mostMarkersInMate)] {
			if earlier.kmer == seen.kmer {
				seen.offset = earlier.offset
			}
		}
		dst = append(dst, seen)
	}
	return dst
}

// mostMarkersInMate bounds the search for the overlap of two mates.
const mostMarkersInMate = 128

// errorFree is, by Phred+33 quality, the chance that a base is right.
var errorFree = func() (chances [256]float32) {
	for q := '!'; q < 256; q++ {
		chances[q] = float32(1 - min(math.Pow(10, -float64(q-'!')/10), 0.75))
	}
	return chances
}()

// accuracy rates some k-mers of the mates, which start at read first, by their qualities.
func (s *sampler) accuracy(reads *msengine.Reads, qualities [][]byte, first int, mates []Mate) int {
	if qualities == nil {
		return noAccuracy
	}
	lowest := byte(min(max(reads.MinQuality, 0)+'!', 255))
	total, rated := 0, 0
	for m, mate := range mates {
		quality := qualities[first+m]
		places := len(quality) - s.span + 1
		if places <= 0 || len(mate.Hits) == 0 {
			continue
		}
		// Errors gather at the ends of reads, so the first place varies with the bases.
		random := reads.Window(first+m, mate.Hits[0].Start) & dna.Mask(min(s.k, dna.WindowBases)) * hashFactor >> 32
		for at := int(random * uint64(min(places, basesPerRating)) >> 32); at < places; at += basesPerRating {
			total += chanceOfNoError(quality[at:at+s.span], lowest)
			rated++
		}
	}
	if rated == 0 {
		return noAccuracy
	}
	return 1 + total/rated
}

// chanceOfNoError is in units of 1/wholeChance. A quality below lowest masks its
// base, which then cannot match.
func chanceOfNoError(quality []byte, lowest byte) int {
	chance := float32(wholeChance)
	for _, q := range quality {
		if q < lowest {
			return 0
		}
		chance *= errorFree[q]
	}
	return int(chance)
}
