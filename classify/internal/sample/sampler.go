package sample

import (
	"math/bits"

	"github.com/dawgma/dawgma/classify/internal/calls"
	"github.com/dawgma/dawgma/internal/store/dna"
)

// longestMarker is the most bases that a marker has, so that it fits in a word.
const longestMarker = 31

// A sampler picks the markers out of hits.
type sampler struct {
	// minLength is L, the length of the shortest hit, so every L-mer of the index that a
	// read has lies inside a hit.
	minLength int
	// A marker is identified by the keyLength bases in its middle, and has margin more on either side. The margin is 0
	// unless L is above longestMarker.
	keyLength, margin int
	// parities is how many parity bits a hash starts with, and tailStart is the offset of a marker's last endBases.
	// Both are 0 if markers are too short for parities.
	parities, tailStart int
}

func newSampler(minLength int) sampler {
	k := min(minLength, longestMarker)
	margin := (minLength - k + 1) / 2
	s := sampler{minLength: k + 2*margin, keyLength: k, margin: margin}
	if k >= shortestWithParities {
		s.parities = mostParities
		s.tailStart = k - endBases
	}
	return s
}

func (s *sampler) opposite(lmer uint64) uint64 {
	return dna.ReverseComplement(lmer) >> (64 - 2*s.keyLength)
}

// appendMarkers appends, in order of place, the L-mers in the hits of the mates
// whose hash is below threshold.
func (s *sampler) appendMarkers(dst []calls.Marker, traces *calls.Traces, mates []calls.Mate, threshold uint64) []calls.Marker {
	zeros := &leadingParities[min(bits.LeadingZeros64(threshold), s.parities)]
	for m, mate := range mates {
		text, next := traces.Bases[m], 0 // The L-mers that start before next are done.
		for _, hit := range mate.Hits {
			from := max(hit.Start, next)
			next = hit.End - s.minLength + 1
			for ; from < next; from += blockLmers {
				failed := anyParity(text.Window(from+s.margin), text.Window(from+s.margin+s.tailStart), zeros)
				for passed := ^failed & lowBitOfBases & dna.Mask(min(next-from, blockLmers)); passed != 0; passed &= passed - 1 {
					start := from + bits.TrailingZeros64(passed)/2
					if bases := text.Kmer(start+s.margin, s.keyLength); s.hash(bases) < threshold {
						dst = append(dst, calls.Marker{Mate: m, Start: start, Bases: bases})
					}
				}
			}
		}
	}
	return dst
}

// appendSightings appends a sighting for each marker of a fragment. The markers must be in order of mate and of
// position.
func (s *sampler) appendSightings(dst []sighting, mates []calls.Mate, markers []calls.Marker, parts uint32) []sighting {
	platform := uint64(platformOf(mates)) * secondPlatform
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
		start, end := marker.Start, marker.Start+s.minLength
		for first < len(hits)-1 && hits[first].End < end {
			first++
		}
		last := first
		for last < len(hits)-1 && hits[last+1].Start <= start {
			last++
		}
		seen := sighting{lmer: marker.Bases, offset: uint16(start), parts: parts, eighth: uint8(8 * start / (mates[mate].Length - s.minLength + 1))}
		seen.flanks[0] = flankOf(start >= s.minLength, start-hits[first].Start >= s.minLength)
		seen.flanks[1] = flankOf(mates[mate].Length-end >= s.minLength, hits[last].End-end >= s.minLength)
		if opposite := s.opposite(seen.lmer); opposite < seen.lmer {
			seen.lmer = opposite
			seen.strand, seen.eighth = 1, 7-seen.eighth
			seen.flanks[0], seen.flanks[1] = seen.flanks[1], seen.flanks[0]
		}
		seen.lmer |= platform
		// Where mates overlap, they show a marker of one molecule twice. Both sightings get the same offset, so that
		// the marker does not count as repeated.
		for _, earlier := range dst[from : from+min(inFirstMate, mostMarkersInMate)] {
			if earlier.lmer == seen.lmer {
				seen.offset = earlier.offset
			}
		}
		dst = append(dst, seen)
	}
	return dst
}

// mostMarkersInMate bounds the search for the overlap of two mates.
const mostMarkersInMate = 128
