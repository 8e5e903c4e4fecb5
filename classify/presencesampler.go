package classify

import (
	"encoding/binary"
	"math"
	"math/bits"

	"github.com/dawgma/dawgma/internal/store/dna"
	"github.com/dawgma/dawgma/msengine"
)

const (
	// longestMarker is the most bases that a marker has, so that it fits in a word.
	longestMarker = 31

	// An accuracy is one more than the chance, in units of 1/wholeChance, that a
	// k-mer of a read has no error by its qualities; or noAccuracy.
	wholeChance = 1 << 12
	noAccuracy  = 0
	// basesPerRating is how far apart the k-mers are whose qualities are read.
	basesPerRating = 160
	// Of the reads that are shorter, one in shortReadsPerRating is rated.
	shortReadsPerRating = 8
)

// A sampler picks the markers out of hits.
type sampler struct {
	// span is the length of the k-mers that are counted. It is at least that of
	// the shortest hit, so every such k-mer of the index lies inside a hit.
	span int
	// A marker is known by the k bases in the middle of its span, which has margin
	// more on either side. The margin is 0 unless hits must be very long.
	k, margin int
	// parities is how many of them a hash starts with, and tailStart where the last
	// endBases of a marker start. Both are 0 if markers are too short for parities.
	parities, tailStart int
}

func newSampler(minLength int) sampler {
	k := min(minLength, longestMarker)
	margin := (minLength - k + 1) / 2
	s := sampler{span: k + 2*margin, k: k, margin: margin}
	if k >= shortestWithParities {
		s.parities = mostParities
		s.tailStart = k - endBases
	}
	return s
}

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

// stretchKmers is how many k-mers are scanned at a time. They fill whole blocks.
const stretchKmers = 8 * blockKmers

// scan appends the markers of a read that start from that of place on, and before end.
func (s *sampler) scan(dst []Marker, reads *msengine.Reads, read int, place Marker, end int, threshold uint64) []Marker {
	zeros := &leadingParities[min(bits.LeadingZeros64(threshold), s.parities)]
	// Windows of a copy cost far less than those of the reads.
	var stretch [(stretchKmers+longestMarker)/4 + dna.Padding]byte
	bases := dna.Packed(stretch[:])
	for start := place.Start; start < end; start += stretchKmers {
		kmers := min(end-start, stretchKmers)
		for at := 0; at < kmers+s.k-1; at += dna.WindowBases {
			binary.LittleEndian.PutUint64(stretch[at/4:], reads.Window(read, start+s.margin+at))
		}
		for block := 0; block < kmers; block += blockKmers {
			failed := anyParity(bases.Window(block), bases.Window(block+s.tailStart), zeros)
			for passed := ^failed & lowBitOfBases & dna.Mask(min(kmers-block, blockKmers)); passed != 0; passed &= passed - 1 {
				at := block + bits.TrailingZeros64(passed)/2
				place.Start = start + at
				place.Bases = (bases.Window(at) | bases.Window(at+s.tailStart)<<(2*s.tailStart)) & dna.Mask(s.k)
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
func (s *sampler) appendSightings(dst []sighting, e *Evidence, markers []Marker) []sighting {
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
		start, end := marker.Start, marker.Start+s.span
		for first < len(hits)-1 && hits[first].End < end {
			first++
		}
		last := first
		for last < len(hits)-1 && hits[last+1].Start <= start {
			last++
		}
		seen := sighting{kmer: marker.Bases, offset: uint16(start), holders: marker.holders, sole: sole}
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
		if places < basesPerRating && random%shortReadsPerRating != 0 {
			continue
		}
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
