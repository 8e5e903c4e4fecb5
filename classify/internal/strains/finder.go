package strains

import (
	"math/bits"
	"slices"

	"github.com/dawgma/dawgma/internal/store/dna"
	"github.com/dawgma/dawgma/internal/store/mem"
)

// A Match is some bases of a text that a genome has, in which the alleles of some sites are sought.
type Match struct {
	Sites *Sites
	Text  dna.Packed
	dna.Run
	// Done is where an earlier match of the same read ends. The alleles that lie in that one too are left out.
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
	blocks    []window // Each is the first of blockWindows consecutive ones.
	windows   []window
	sightings []Sighting
	// These are by block, and then by window. They are loaded in loops that do nothing else.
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

// Find returns the alleles that lie with their flanks in some matches, in order of match, until the next call.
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

// filterBlocks replaces the blocks by those of their windows that may be sites.
func (f *Finder) filterBlocks(matches []Match) {
	f.load()
	windows, n := slices.Grow(f.windows[:0], blockWindows*len(f.blocks)+1)[:blockWindows*len(f.blocks)+1], 0
	for i, w := range f.blocks {
		m := &matches[w.match]
		length := m.Sites.k - 1
		shift, filter, bases := uint(64-2*length)&63, f.loaded[i], m.Text.Window(int(w.start)+length)
		for range min(blockWindows, m.End-length+1-int(w.start)) {
			// Whether a window passes is a coin toss, so each is written, and only those that pass are kept.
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

// lookUpWindows adds the alleles on both sides of each.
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

// add keeps an allele if its slot has it. There must be room.
func (f *Finder) add(slot slot, allele uint64, match int32, at int) {
	n := len(f.sightings)
	f.sightings[:n+1][n] = Sighting{match, slot.first + uint32(bits.OnesCount8(slot.alleles&(1<<(allele&alleleBits)-1))), int32(at)}
	f.sightings = f.sightings[:n+int(slot.alleles>>(allele&alleleBits)&1)]
}

// A Pileup counts the reads of a sample that show each allele of a group.
type Pileup struct {
	*Sites
	// reads has, by allele, the count of those within PrimerLength of an end of their read, and of the others.
	reads [][2]uint32
}

// PrimerLength is how far into an amplicon its primer may reach. A primer has the allele that it was
// made with, whatever the sample has.
const PrimerLength = 30

// NewPileup returns an empty one.
func (s *Sites) NewPileup() *Pileup { return &Pileup{s, mem.Make[[2]uint32](s.alleles)} }

// Add counts some alleles. Each is twice its number, and 1 more if it is clear of any primer.
func (p *Pileup) Add(alleles []uint32) {
	for _, allele := range alleles {
		p.reads[allele/2][allele%2]++
	}
}
