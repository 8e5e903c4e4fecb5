package index

import (
	"bytes"
	"cmp"
	"math"
	"slices"

	"github.com/dawgma/dawgma/internal/store/dna"
	"github.com/dawgma/dawgma/internal/store/tiling"
)

// Occurrences are ordered by the text that follows them, and a part can do that only for the text that it has. It does
// not know how frequent a continuation is in other parts, nor how a piece of a contig goes on past a border. This file
// finds those orders by reading the text after each occurrence.

// A suffix is an occurrence that is being sorted, with the text that has been read after it.
type suffix struct {
	Occurrence
	genome, place int // place is that of its contig among the genome's contigs.
	contig        storedContig
	// next has the letters that have been read after the occurrence, beyond those that its whole bucket shares. It is
	// shorter than that of the others in its bucket only if its ACGT run ends.
	next  []byte
	asked int // It is how many letters the last call of read asked for.
}

// firstStretch is how many letters of a suffix are read at first.
const firstStretch = 256

// A bucket is suffixes that agree for the first shared bases after the string itself. hasEnded says that their ACGT
// runs all end there.
type bucket struct {
	suffixes []suffix
	shared   int
	hasEnded bool
}

// mergePieces yields the occurrences of a string in a split species, in lexicographic order.
//
// A part orders its suffixes as if each ended with its piece. A suffix that is cut short sorts no later than the whole
// one, so the cut form of a part's next suffix is a lower bound for all that the part has left. Suffixes therefore wait
// in a sorted list, and the least is yielded once it is below the bound of every part.
func (l *Locator) mergePieces(m Matches, length int, order tiling.Order, yield func(Occurrence) bool) {
	var waiting []*suffix // The least is last.
	wait := func(s *suffix) {
		at, _ := slices.BinarySearchFunc(waiting, s, func(a, b *suffix) int {
			if order := b.compareText(a, math.MaxInt); order != 0 {
				return order
			}
			return compareRuns(*b, *a)
		})
		waiting = slices.Insert(waiting, at, s)
	}
	for _, s := range l.crossedSuffixes(m, length) {
		wait(&s)
	}
	cursors, heads := make([]cursor, len(m.Hits)), make([]*suffix, len(m.Hits))
	advance := func(i int) {
		if cursors[i].advance(); !cursors[i].done {
			heads[i] = new(cursors[i].suffix(length))
		}
	}
	for i, hit := range m.Hits {
		cursors[i].start(hit, length, order)
		advance(i)
	}
	for {
		for i := range cursors {
			for c := &cursors[i]; !c.done && (len(waiting) == 0 || heads[i].compareText(waiting[len(waiting)-1], c.rest()-length) <= 0); advance(i) {
				wait(heads[i])
			}
		}
		if len(waiting) == 0 || !yield(waiting[len(waiting)-1].Occurrence) {
			return
		}
		waiting = waiting[:len(waiting)-1]
	}
}

// compareText compares up to limit letters of a suffix with all those of another. Each keeps in
// next what has been read of it.
func (s *suffix) compareText(other *suffix, limit int) int {
	for n := firstStretch; ; n *= 2 {
		for _, each := range [...]*suffix{s, other} {
			if each.asked < n {
				each.read(0, n)
			}
		}
		own := s.next[:min(len(s.next), n, limit)]
		if order := bytes.Compare(own, other.next[:min(len(other.next), n)]); order != 0 || len(own) < n {
			return order
		}
	}
}

// byFrequency yields the occurrences of a string, those with the commonest continuation first. It must list them all at
// the start, but it sorts lazily: only the bucket that comes next is divided.
func (l *Locator) byFrequency(m Matches, length int, yield func(Occurrence) bool) {
	for waiting := []bucket{{suffixes: append(suffixesOf(m.Hits, length), l.crossedSuffixes(m, length)...)}}; len(waiting) > 0; {
		b := waiting[len(waiting)-1]
		waiting = waiting[:len(waiting)-1]
		if len(b.suffixes) > 1 && !b.hasEnded {
			waiting = append(waiting, b.divide()...)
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

// suffix returns the cursor's occurrence of a string of the given length.
func (c *cursor) suffix(length int) suffix {
	s := suffix{Occurrence: c.occurrence(length), genome: int(c.genome()), place: c.placeInGenome()}
	s.contig, _ = c.part.set.findContig(s.genome, s.place) // A search has loaded all the parts of a contig that it hits.
	return s
}

func suffixesOf(hits []Hit, length int) (all []suffix) {
	var c cursor
	for _, hit := range hits {
		c.start(hit, length, tiling.AnyOrder)
		for c.advance(); !c.done; c.advance() {
			all = append(all, c.suffix(length))
		}
	}
	return all
}

// crossedSuffixes returns the occurrences that cross a border. A genome has its border only once, and so also the K-mer
// that starts with it. Locating that K-mer therefore locates the occurrence.
func (l *Locator) crossedSuffixes(m Matches, length int) (all []suffix) {
	k := l.parts[0].set.MinMatch
	for _, crossed := range m.Crossed {
		at := crossed.Border - crossed.Start
		for _, s := range suffixesOf(l.findInSplits(crossed.Genomes, m.Text, m.Start+at, k), k) {
			if _, crosses := slices.BinarySearch(crossed.Genomes, uint32(s.genome)); !crosses {
				continue
			}
			if s.Start -= at; s.Reverse {
				s.Start = s.End + at - length
			}
			s.End = s.Start + length
			all = append(all, s)
		}
	}
	return all
}

// read fills next with up to n letters, from shared bases after the occurrence on. It stops at an ambiguous letter.
func (s *suffix) read(shared, n int) {
	s.asked = n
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

// divide splits a bucket at the next base where its suffixes differ. It returns the new buckets in reverse order, for a
// stack. It reads stretches of doubling length, so its time is proportional to the bases that the suffixes share.
func (b bucket) divide() []bucket {
	if !slices.ContainsFunc(b.suffixes, func(s suffix) bool { return len(s.next) > 0 }) {
		for i := range b.suffixes {
			b.suffixes[i].read(b.shared, max(b.shared, firstStretch))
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
	// In the suffix tree, each suffix that ends here is a child of its own, with a frequency of 1.
	leaves := func(b bucket) int {
		if b.hasEnded {
			return 1
		}
		return len(b.suffixes)
	}
	slices.SortStableFunc(parts, func(a, b bucket) int { return leaves(b) - leaves(a) })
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
