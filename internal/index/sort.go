package index

import (
	"bytes"
	"cmp"
	"iter"
	"slices"

	"github.com/dawgma/dawgma/internal/store/dna"
	"github.com/dawgma/dawgma/internal/store/tiling"
)

// No part knows the frequencies in the others, nor how a piece of a contig goes on. So for those
// orders, all the occurrences are listed first, and are then sorted by reading the text after them.

// A suffix is an occurrence on its way into order.
type suffix struct {
	Occurrence
	genome, place int // The place is its contig's in the genome.
	contig        storedContig
	// next has some of the letters that follow those which its bucket shares. It is shorter
	// than the bucket's others only if its ACGT run ends.
	next []byte
}

// A bucket is suffixes that share so many bases after the string itself.
type bucket struct {
	suffixes []suffix
	shared   int
	hasEnded bool
}

// sorted yields the occurrences of a string, and divides only the bucket that comes next.
func (l *Locator) sorted(m Matches, length int, byFrequency bool) iter.Seq[Occurrence] {
	return func(yield func(Occurrence) bool) {
		for waiting := []bucket{{suffixes: l.suffixesOf(m, length)}}; len(waiting) > 0; {
			b := waiting[len(waiting)-1]
			waiting = waiting[:len(waiting)-1]
			if len(b.suffixes) > 1 && !b.hasEnded {
				waiting = append(waiting, b.divide(byFrequency)...)
				continue
			}
			slices.SortFunc(b.suffixes, compareRuns)
			for _, s := range b.suffixes {
				if !yield(s.Occurrence) {
					return
				}
			}
		}
	}
}

func (l *Locator) suffixesOf(m Matches, length int) (all []suffix) {
	set := l.parts[0].set
	list := func(hits []Hit, length int, visit func(suffix)) {
		var c cursor
		for _, hit := range hits {
			c.turnTo(hit.Part)
			c.lister.Start(hit.Part.Tiling, hit.Match, length, tiling.AnyOrder)
			for c.advance(); !c.done; c.advance() {
				s := suffix{Occurrence: c.occurrence(length), genome: int(c.genome()), place: c.placeInGenome()}
				s.contig, _ = set.findContig(s.genome, s.place) // A search has loaded all the parts of a contig that it hits.
				visit(s)
			}
		}
	}
	list(m.Hits, length, func(s suffix) { all = append(all, s) })
	// A genome has its border once, and so also the K-mer that starts with it.
	for _, crossed := range m.Crossed {
		at := crossed.Border - crossed.Start
		list(l.findInSplits(crossed.Genomes, m.Text, m.Start+at, set.MinMatch), set.MinMatch, func(s suffix) {
			if _, crosses := slices.BinarySearch(crossed.Genomes, uint32(s.genome)); !crosses {
				return
			}
			if s.Start -= at; s.Reverse {
				s.Start = s.End + at - length
			}
			s.End = s.Start + length
			all = append(all, s)
		})
	}
	return all
}

// read fills next with up to n letters.
func (s *suffix) read(shared, n int) {
	if s.Reverse {
		letters := s.contig.appendRegion(nil, max(s.Start-shared-n, 0), s.Start-shared)
		slices.Reverse(letters)
		for i, letter := range letters {
			letters[i] = "NTGCA"[1+bytes.IndexByte([]byte(dna.Letters), letter)]
		}
		s.next = letters
	} else {
		s.next = s.contig.appendRegion(nil, s.End+shared, min(s.End+shared+n, s.contig.length()))
	}
	s.next = s.next[:len(s.next)-len(bytes.TrimLeft(s.next, dna.Letters))]
}

// divide returns the parts of a bucket at its next difference, the last first. It reads stretches of
// doubling length, so its time follows the bases that the suffixes share.
func (b bucket) divide(byFrequency bool) []bucket {
	if !slices.ContainsFunc(b.suffixes, func(s suffix) bool { return len(s.next) > 0 }) {
		for i := range b.suffixes {
			b.suffixes[i].read(b.shared, max(b.shared, 256))
		}
		slices.SortFunc(b.suffixes, func(a, b suffix) int { return bytes.Compare(a.next, b.next) })
	}
	// The suffixes are in order, so all share what the first and the last do.
	first, last, common := b.suffixes[0].next, b.suffixes[len(b.suffixes)-1].next, 0
	for common < len(first) && first[common] == last[common] {
		common++
	}
	for i := range b.suffixes {
		b.suffixes[i].next = b.suffixes[i].next[common:]
	}
	if b.shared += common; common == len(last) {
		b.hasEnded = common == 0
		return []bucket{b}
	}
	var parts []bucket
	for rest := b.suffixes; len(rest) > 0; {
		start := rest[0].next[:min(len(rest[0].next), 1)]
		n := slices.IndexFunc(rest, func(s suffix) bool { return !bytes.Equal(s.next[:min(len(s.next), 1)], start) })
		if n < 0 {
			n = len(rest)
		}
		parts, rest = append(parts, bucket{rest[:n], b.shared, len(start) == 0}), rest[n:]
	}
	if byFrequency {
		// Each run that ends is a leaf of its own.
		leaves := func(b bucket) int {
			if b.hasEnded {
				return 1
			}
			return len(b.suffixes)
		}
		slices.SortStableFunc(parts, func(a, b bucket) int { return leaves(b) - leaves(a) })
	}
	slices.Reverse(parts)
	return parts
}

// compareRuns orders equal suffixes as their ACGT runs are: along the genome, and in one run the
// forward strand first.
func compareRuns(a, b suffix) int {
	if order := cmp.Or(a.genome-b.genome, a.place-b.place); order != 0 {
		return order
	}
	between := a.contig.appendRegion(nil, min(a.Start, b.Start), max(a.Start, b.Start))
	switch {
	case a.Reverse == b.Reverse || len(bytes.TrimLeft(between, dna.Letters)) > 0:
		return a.Start - b.Start
	case a.Reverse:
		return 1
	}
	return -1
}
