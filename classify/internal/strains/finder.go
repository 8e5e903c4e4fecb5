package strains

import (
	"math/bits"
	"slices"

	"github.com/dawgma/dawgma/internal/store/dna"
	"github.com/dawgma/dawgma/internal/store/mem"
)

// A Match is a stretch of a read that some genome has. It is to be searched for the alleles of Sites.
type Match struct {
	Sites *Sites
	Text  dna.Packed
	dna.Run
	// Done is where the previous match of the same read ends. Alleles that lie in both matches are left out, so that
	// each counts once.
	Done int
}

// A Sighting is an allele in a match, and the position of its last base.
type Sighting struct {
	Match  int32
	Allele uint32
	At     int32
}

// A Finder finds alleles in matches. It takes many through each step together, so that their cache misses
// overlap. It holds the buffers of one goroutine.
type Finder struct {
	blocks    []window // Each stands for blockWindows consecutive windows, of which it is the first.
	windows   []window
	sightings []Sighting
	// words has the addresses that the next step will read: a word of the filter for each block, and later a slot for
	// each window. load copies them to loaded in a loop that does nothing else, so that the cache misses overlap.
	words  []*uint64
	loaded []uint64
}

// A window is a (K−1)-mer of a match.
type window struct {
	forward, reverse uint64
	match, start     int32
}

// reach returns how many bases must match beyond a site.
func (s *Sites) reach() int { return max(leastWindow, s.k+flank) - (s.k - 1) }

// Find returns, in order of match, the alleles that lie inside the matches together with their flanks. The result is
// valid until the next call.
func (f *Finder) Find(matches []Match) []Sighting {
	const blocksAtOnce = 256
	f.sightings = f.sightings[:0]
	for i := range matches {
		m := &matches[i]
		s, length := m.Sites, m.Sites.k-1
		start := max(m.Start, m.Done-length-s.reach()+1)
		if m.End-start < length+s.reach() {
			continue
		}
		for ; start+length <= m.End; start += blockWindows {
			forward, reverse := s.strands(m.Text.Kmer(start, length))
			f.blocks, f.words = append(f.blocks, window{forward, reverse, int32(i), int32(start)}), append(f.words, s.filterWord(forward, reverse, 0))
			if len(f.blocks) == blocksAtOnce {
				f.filterBlocks(matches)
				f.lookUpWindows(matches)
			}
		}
	}
	f.filterBlocks(matches)
	f.lookUpWindows(matches)
	return f.sightings
}

// filterBlocks empties f.blocks, and fills f.windows with those of their windows that pass the filter, and so may be
// sites.
func (f *Finder) filterBlocks(matches []Match) {
	f.load()
	windows, n := slices.Grow(f.windows[:0], blockWindows*len(f.blocks)+1)[:blockWindows*len(f.blocks)+1], 0
	for i, w := range f.blocks {
		m := &matches[w.match]
		length := m.Sites.k - 1
		shift, filter, bases := uint(64-2*length)&63, f.loaded[i], m.Text.Window(int(w.start)+length)
		for range min(blockWindows, m.End-length+1-int(w.start)) {
			// A branch on the filter's bit would often be mispredicted. So every window is written, and n moves on only
			// if it passes.
			windows[n] = w
			n += int(filter >> (siteKey(w.forward, w.reverse) >> 58) & 1)
			w.forward, w.reverse, w.start = (w.forward>>2|bases<<62)>>shift<<shift, w.reverse<<2|^bases&3<<shift, w.start+1
			bases >>= 2
		}
	}
	f.blocks, f.windows = f.blocks[:0], windows[:n]
	for _, w := range f.windows {
		s := matches[w.match].Sites
		f.words = append(f.words, &s.slots[s.home(siteKey(w.forward, w.reverse))].key)
	}
	f.load()
}

func (f *Finder) load() {
	loaded := slices.Grow(f.loaded[:0], len(f.words))[:len(f.words)]
	for i, word := range f.words {
		loaded[i] = *word
	}
	f.loaded, f.words = loaded, f.words[:0]
}

// lookUpWindows looks each window up in the table of sites. If it is one, the bases before and after it in the match
// are alleles.
func (f *Finder) lookUpWindows(matches []Match) {
	f.sightings = slices.Grow(f.sightings, 2*len(f.windows))
	for _, w := range f.windows {
		m := &matches[w.match]
		s, key := m.Sites, siteKey(w.forward, w.reverse)
		at := s.home(key)
		for s.slots[at].key < key {
			at++
		}
		if slot, start, end := s.slots[at], int(w.start), int(w.start)+s.k-1; slot.key == key {
			if end+s.reach() <= m.End && end+s.reach() > m.Done {
				f.add(slot, sideOf(w.forward, w.reverse)|uint64(m.Text.Base(end)), w.match, end)
			}
			if start-s.reach() >= m.Start && end > m.Done {
				f.add(slot, sideOf(w.reverse, w.forward)|uint64(3-m.Text.Base(start-1)), w.match, start-1)
			}
		}
	}
}

// add appends a sighting if the slot has the allele, without a branch. f.sightings must have room for one more.
func (f *Finder) add(slot slot, allele uint64, match int32, at int) {
	n := len(f.sightings)
	f.sightings[:n+1][n] = Sighting{match, slot.first + uint32(bits.OnesCount8(slot.alleles&(1<<(allele&alleleBits)-1))), int32(at)}
	f.sightings = f.sightings[:n+int(slot.alleles>>(allele&alleleBits)&1)]
}

// A Pileup counts the reads of a sample that show each allele of a group.
type Pileup struct {
	*Sites
	// reads has two counts for each allele: its sightings within PrimerLength of an end of their read, and all others.
	reads [][2]uint32
}

// PrimerLength is how far into an amplicon its primer may reach. A primer has the allele that it was
// made with, whatever the sample has.
const PrimerLength = 30

// NewPileup returns a pileup of these sites that has no reads yet.
func (s *Sites) NewPileup() *Pileup { return &Pileup{s, mem.Make[[2]uint32](s.alleles)} }

// Add counts some sightings. Each is encoded as twice the number of its allele, plus 1 if it is clear of any primer.
func (p *Pileup) Add(alleles []uint32) {
	for _, allele := range alleles {
		p.reads[allele/2][allele%2]++
	}
}
