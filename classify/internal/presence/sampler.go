package presence

import (
	"encoding/binary"
	"math/bits"
	"slices"

	"github.com/dawgma/dawgma/classify/internal/calls"
	"github.com/dawgma/dawgma/internal/store/dna"
	"github.com/dawgma/dawgma/msengine"
)

// longestMarker is the most bases that a marker has, so that it fits in a word.
const longestMarker = 31

// A sampler picks the markers out of hits.
type sampler struct {
	// minLength is L, the length of the shortest hit, so every L-mer of the index that a
	// read has lies inside a hit.
	minLength int
	// A marker is known by the keyLength bases in its middle, and has margin more on
	// either side. The margin is 0 unless hits must be longer than a word.
	keyLength, margin int
	// parities is how many of them a hash starts with, and tailStart where the last
	// endBases of a marker start. Both are 0 if markers are too short for parities.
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

// below keeps the markers whose hash is below threshold.
func (s *sampler) below(threshold uint64, markers []calls.Marker) []calls.Marker {
	return slices.DeleteFunc(markers, func(m calls.Marker) bool { return s.hash(m.Bases) >= threshold })
}

// appendMarkers appends, in order of place, the L-mers in the hits of the mates
// whose hash is below threshold. The mates start at read first.
func (s *sampler) appendMarkers(dst []calls.Marker, reads *msengine.Reads, first int, mates []calls.Mate, threshold uint64) []calls.Marker {
	for m, mate := range mates {
		next := 0 // The L-mers that start before it are done.
		for _, hit := range mate.Hits {
			from := max(hit.Start, next)
			next = hit.End - s.minLength + 1
			if from < next {
				dst = s.scan(dst, reads, first+m, calls.Marker{Mate: m, Start: from}, next, threshold)
			}
		}
	}
	return dst
}

// stretchLmers is how many L-mers are scanned at a time. They fill whole blocks.
const stretchLmers = 8 * blockLmers

// scan appends the markers of a read that start from that of place on, and before end.
func (s *sampler) scan(dst []calls.Marker, reads *msengine.Reads, read int, place calls.Marker, end int, threshold uint64) []calls.Marker {
	zeros := &leadingParities[min(bits.LeadingZeros64(threshold), s.parities)]
	// Windows of a copy cost far less than those of the reads.
	var stretch [(stretchLmers+longestMarker)/4 + dna.Padding]byte
	bases := dna.Packed(stretch[:])
	for start := place.Start; start < end; start += stretchLmers {
		lmers := min(end-start, stretchLmers)
		for at := 0; at < lmers+s.keyLength-1; at += dna.WindowBases {
			binary.LittleEndian.PutUint64(stretch[at/4:], reads.Window(read, start+s.margin+at))
		}
		for block := 0; block < lmers; block += blockLmers {
			failed := anyParity(bases.Window(block), bases.Window(block+s.tailStart), zeros)
			for passed := ^failed & lowBitOfBases & dna.Mask(min(lmers-block, blockLmers)); passed != 0; passed &= passed - 1 {
				at := block + bits.TrailingZeros64(passed)/2
				place.Start = start + at
				place.Bases = (bases.Window(at) | bases.Window(at+s.tailStart)<<(2*s.tailStart)) & dna.Mask(s.keyLength)
				if s.hash(place.Bases) < threshold {
					dst = append(dst, place)
				}
			}
		}
	}
	return dst
}

// appendSightings appends what the markers of a read or pair, in order of place,
// add to the table.
func (s *sampler) appendSightings(dst []sighting, e *calls.Evidence, markers []calls.Marker) []sighting {
	mates := e.Mates
	var sole uint32
	if len(e.Genomes) == 1 && len(e.Levels) == 1 {
		sole = e.Genomes[0] + 1
	}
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
		seen := sighting{lmer: marker.Bases, offset: uint16(start), sole: sole}
		seen.flanks[0] = flankOf(start >= s.minLength, start-hits[first].Start >= s.minLength)
		seen.flanks[1] = flankOf(mates[mate].Length-end >= s.minLength, hits[last].End-end >= s.minLength)
		if opposite := s.opposite(seen.lmer); opposite < seen.lmer {
			seen.lmer = opposite
			seen.strand = 1
			seen.flanks[0], seen.flanks[1] = seen.flanks[1], seen.flanks[0]
		}
		// Where mates overlap, they show one molecule twice. Real pairs have few markers.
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
