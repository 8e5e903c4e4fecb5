package sample

import (
	"bytes"
	"encoding/binary"
	"math"
	"math/bits"

	"github.com/dawgma/dawgma/classify/internal/calls"
	"github.com/dawgma/dawgma/internal/store/dna"
	"github.com/dawgma/dawgma/msengine"
)

const (
	// An accuracy is the chance that an L-mer of a read has no error, as its qualities predict. It is stored in units
	// of 1/wholeChance, plus 1, which leaves 0 for noAccuracy.
	wholeChance = 1 << 12
	noAccuracy  = 0
	// basesPerRating is how far apart the L-mers are whose qualities are read.
	basesPerRating = 160
	// Of the reads with fewer L-mers than that, only one in shortReadsPerRating is rated.
	shortReadsPerRating = 8
	// sureQuality is the least Phred+33 quality of a base that is seldom wrong.
	sureQuality = '!' + 20
)

// rate returns what the qualities of a fragment say. Its mates are the reads of the batch from first on.
func (s *sampler) rate(reads *msengine.Reads, qualities [][]byte, first int, mates []calls.Mate) (r calls.Rating) {
	for m, mate := range mates {
		var quality []byte
		if qualities != nil && len(qualities[first+m]) == mate.Length {
			quality = qualities[first+m]
		}
		sites, changes := s.countSites(mate.Hits, quality)
		r.Sites += sites
		r.Changes += changes
	}
	if qualities != nil {
		r.Accuracy = s.accuracy(reads, qualities, first, mates)
	}
	return r
}

// countSites counts the Sites and Changes of one mate, as calls.Rating defines them. Without qualities, every base
// counts as one of good quality.
func (s *sampler) countSites(hits []calls.Hit, quality []byte) (sites, changes int) {
	counted := 0 // The bases before it are done.
	for h, hit := range hits {
		if h > 0 && hit.Start == hits[h-1].End+1 {
			changes += countSure(quality, hit.Start-1, hit.Start)
		}
		if from, to := max(hit.Start+s.minLength, counted), hit.End-s.minLength; from < to {
			sites += countSure(quality, from, to)
			counted = to
		}
	}
	return sites + changes, changes
}

// countSure counts the bases in [from, to) that have at least sureQuality. It tests eight at a time by a carry into the
// top bit of each byte, which works because no quality is above 127.
func countSure(quality []byte, from, to int) (count int) {
	if quality == nil {
		return to - from
	}
	quality = quality[from:to]
	const ones = 0x0101010101010101
	for ; len(quality) >= 8; quality = quality[8:] {
		count += bits.OnesCount64((binary.LittleEndian.Uint64(quality) + (128-sureQuality)*ones) & (128 * ones))
	}
	for _, q := range quality {
		count += int(q+(128-sureQuality)) >> 7
	}
	return count
}

// measure sums up one fragment.
func (s *sampler) measure(sums *readSums, mates []calls.Mate, rating calls.Rating) {
	sums.reads, sums.sites, sums.changes = 1, rating.Sites, rating.Changes
	for _, mate := range mates {
		sums.bases += mate.Length
		sums.lmers += max(mate.Length-s.minLength+1, 0)
		sites, changes := s.countSites(mate.Hits, nil)
		sums.anySites += sites
		sums.anyChanges += changes
		end := 0
		for _, hit := range mate.Hits {
			sums.covered += hit.End - max(hit.Start, end)
			sums.matched += max(hit.End-max(hit.Start+s.minLength-1, end), 0)
			end = hit.End
		}
		if end > 0 {
			sums.spanned += end - mate.Hits[0].Start
		}
	}
	if sums.bases >= longRead {
		sums.long = 1
	}
	q := &sums.qualities[platformOf(mates)]
	if q.lmers = sums.lmers; rating.Accuracy != noAccuracy {
		q.rated, q.promised = sums.lmers, sums.lmers*(rating.Accuracy-1)
	}
}

// errorFree is, by Phred+33 quality, the chance that a base is right.
var errorFree = func() (chances [256]float32) {
	for q := '!'; q < 256; q++ {
		chances[q] = float32(1 - min(math.Pow(10, -float64(q-'!')/10), 0.75))
	}
	return chances
}()

// accuracy returns the accuracy of a fragment, from the qualities of a sample of its L-mers. Its mates are the reads of
// the batch from first on.
func (s *sampler) accuracy(reads *msengine.Reads, qualities [][]byte, first int, mates []calls.Mate) int {
	lowest := byte(min(max(reads.MinQuality, 0)+'!', 255))
	total, rated := 0, 0
	for m, mate := range mates {
		quality := qualities[first+m]
		places := len(quality) - s.minLength + 1
		if places <= 0 || len(mate.Hits) == 0 || isPlaceholder(quality) {
			continue
		}
		// Errors gather at the ends of reads, so the sample must not start at a fixed offset. A hash of some bases
		// chooses it, which is random but repeatable.
		random := reads.Window(first+m, mate.Hits[0].Start) & dna.Mask(min(s.keyLength, dna.WindowBases)) * hashFactor >> 32
		if places < basesPerRating && random%shortReadsPerRating != 0 {
			continue
		}
		for at := int(random * uint64(min(places, basesPerRating)) >> 32); at < places; at += basesPerRating {
			total += chanceOfNoError(quality[at:at+s.minLength], lowest)
			rated++
		}
	}
	if rated == 0 {
		return noAccuracy
	}
	return 1 + total/rated
}

// isPlaceholder reports whether a long read has one high quality throughout. Archives write such qualities where they
// have dropped the real ones.
func isPlaceholder(quality []byte) bool {
	return len(quality) > longestShortRead && quality[0] >= sureQuality && bytes.Equal(quality[1:], quality[:len(quality)-1])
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
