package msengine

import (
	"math/bits"

	"github.com/dawgma/dawgma/internal/store/dictionary"
	"github.com/dawgma/dawgma/internal/store/dna"
	"github.com/dawgma/dawgma/internal/store/graph"
	"github.com/dawgma/dawgma/internal/store/mem"
	"github.com/dawgma/dawgma/internal/store/minimizer"
	"github.com/dawgma/dawgma/internal/store/succinct"
)

// stageSize is how many look-ups go through a stage together. It is enough to
// overlap their cache misses, and few enough for their lines to stay cached.
const stageSize = 192

// A speller finds the spelling of a batch. One look-up of a minimizer, a probe,
// settles all the K-mers that share it, and a K-mer that is found is followed
// along its unitig. The passes are:
//
//  1. Find the minimizer of every K-mer, with vector instructions.
//  2. Probe a few minimizers. Most of a read from an indexed genome is then spelled.
//  3. Probe the minimizers of the K-mers that are left.
//  4. Look up by themselves the K-mers that are left whose minimizers are crowded.
//
// Probes go through the dictionary's steps in stages, each of which prefetches
// what the next one reads: probe, readPlaces, compare and follow.
type speller struct {
	spelling
	g       *graph.Graph
	d       *dictionary.Dictionary
	sampler minimizer.Sampler
	// batch and version tell which reads are spelled.
	batch   *Reads
	version int

	// These go by the forward position of a K-mer.
	offsets []uint8         // of its minimizer
	lasts   succinct.Bitmap // It is the last to have its minimizer.
	open    succinct.Bitmap // It is unambiguous, and in no letter yet.
	probed  succinct.Bitmap
	crowded succinct.Bitmap // Its minimizer is crowded.

	// anchorLength is that of the strings being looked up: M, or K in pass 4.
	anchorLength int
	runs         []dna.Run // from that of the latest seed on
	kmers        []int32   // the probes to make
	slots        [stageSize]dictionary.Slot
	candidates   []dictionary.Candidate
	seeds        []seed
	diagonals    []diagonal
	unsorted     []letter
	burst        mem.Burst
	probes       int // counts them, for tests and benchmarks
}

// A seed is an entry of the table that may hold the anchor of a K-mer.
type seed struct {
	kmer  int32
	entry uint32
	place int
}

// A diagonal says that the text's K-mers from first to last equal the read's
// K-mers shift positions later, which are on either strand and inside run.
type diagonal struct {
	first, last, shift int
	run                dna.Run
}

func newSpeller(g *graph.Graph) *speller {
	s := &speller{g: g, d: &g.Dictionary}
	s.k = g.Dictionary.K
	s.sampler.Scheme = g.Dictionary.Scheme
	return s
}

// spell finds the spelling of reads, unless it has that already.
func (s *speller) spell(reads *Reads) {
	if s.batch == reads && s.version == reads.version {
		return
	}
	s.begin(reads)
	s.anchorLength = s.d.M
	s.probeOpen(true)
	s.probeOpen(false)
	s.anchorLength = s.d.K
	const everyEighth = 0x0101010101010101
	s.probeCrowded(everyEighth)
	s.probeCrowded(^uint64(everyEighth))
	s.sort(s.unsorted)
}

// begin makes pass 1, and opens every K-mer.
func (s *speller) begin(reads *Reads) {
	s.text = reads.duplex()
	s.batch, s.version = reads, reads.version
	s.unsorted = s.unsorted[:0]
	// The spare word lets a pass look at the next word from any that has K-mers.
	words := succinct.BitmapWords(s.text.Mirror/2) + 1
	for _, bitmap := range []*succinct.Bitmap{&s.lasts, &s.open, &s.probed, &s.crowded, &s.starts} {
		*bitmap = resize(*bitmap, words)
		clear(*bitmap)
	}
	for _, run := range reads.strands.Runs {
		if run.End-run.Start >= s.k {
			s.open.Flip(run.Start, run.End-s.k+1)
		}
	}
	// The offsets past the last K-mer may have any value.
	s.offsets = resize(s.offsets, 64*words+1)
	s.offsets = s.sampler.Offsets(s.offsets, s.text, 0, max(s.text.Mirror/2-s.k+1, 0))[:64*words+1]
	minimizer.MarkLasts(s.lasts, s.offsets)
}

// probeOpen probes the minimizers of the open K-mers, each at the last open
// K-mer that has it. If sparse is set, it takes only one in each word.
func (s *speller) probeOpen(sparse bool) {
	s.kmers = s.kmers[:0]
	for w := range len(s.open) - 1 {
		nextIsOpen := s.open[w]>>1 | s.open[w+1]<<63
		wanted := s.open[w] & (s.lasts[w] | ^nextIsOpen) &^ s.probed[w]
		if sparse {
			wanted &= -wanted // This keeps the lowest bit.
		}
		s.probed[w] |= wanted
		s.kmers = appendMembers(s.kmers, w, wanted)
	}
	s.probe()
}

// probeCrowded looks up the open K-mers with crowded minimizers that mask selects
// in each word.
func (s *speller) probeCrowded(mask uint64) {
	s.kmers = s.kmers[:0]
	for w, crowded := range s.crowded {
		s.kmers = appendMembers(s.kmers, w, crowded&s.open[w]&mask)
	}
	s.probe()
}

func appendMembers(dst []int32, w int, word uint64) []int32 {
	for ; word != 0; word &= word - 1 {
		dst = append(dst, int32(64*w+bits.TrailingZeros64(word)))
	}
	return dst
}

// anchorOf returns where the string that is looked up for a K-mer starts.
func (s *speller) anchorOf(kmer int32) int {
	if s.anchorLength == s.k {
		return int(kmer)
	}
	return int(kmer) + int(s.offsets[kmer])
}

// probe looks up s.kmers, and adds the letters that they lead to.
func (s *speller) probe() {
	d, bases := s.d, s.text.Bases
	mask := dna.Mask(min(s.anchorLength, dna.WindowBases))
	opposite := s.text.Opposite(0, s.anchorLength)
	s.runs = s.batch.strands.Runs
	s.probes += len(s.kmers)
	for done := 0; done < len(s.kmers); done += stageSize {
		kmers := s.kmers[done:min(done+stageSize, len(s.kmers))]
		slots := s.slots[:len(kmers)]
		for i, kmer := range kmers {
			at := s.anchorOf(kmer)
			slots[i] = d.Slot(dictionary.Key(bases.Window(at)&mask, bases.Window(opposite-at)&mask))
			d.PrefetchLine(&s.burst, slots[i])
		}
		s.burst.Flush()
		s.candidates = d.AppendCandidates(s.candidates[:0], slots)
		for _, candidate := range s.candidates {
			s.seeds = append(s.seeds, seed{kmer: kmers[candidate.Slot], entry: candidate.Entry})
			d.PrefetchPlace(&s.burst, int(candidate.Entry))
			s.burst.FlushIfFull()
		}
		s.burst.Flush()
		if len(s.seeds) >= stageSize/2 || done+stageSize >= len(s.kmers) {
			s.readPlaces()
			s.compare()
			for i := range s.diagonals {
				s.follow(&s.diagonals[i])
			}
		}
	}
}

// readPlaces finds where each seed points in the text, and drops those that
// only say that their minimizer is crowded.
func (s *speller) readPlaces() {
	kept := s.seeds[:0]
	for _, seed := range s.seeds {
		seed.place = s.d.Place(int(seed.entry))
		if seed.place == s.d.Crowded() {
			s.markCrowded(int(seed.kmer))
			continue
		}
		kept = append(kept, seed)
		mem.Add(&s.burst, &s.g.Text[seed.place>>2])
		s.d.PrefetchBlock(&s.burst, seed.place)
		s.burst.FlushIfFull()
	}
	s.burst.Flush()
	s.seeds = kept
}

// markCrowded marks a K-mer, and those before it that have its minimizer.
func (s *speller) markCrowded(kmer int) {
	s.crowded.Add(kmer)
	for ; kmer > 0 && !s.lasts.Has(kmer-1); kmer-- {
		s.crowded.Add(kmer - 1)
	}
}

// compare turns the seeds into diagonals, on whichever strand their anchors match.
func (s *speller) compare() {
	// A window holds no long K-mer whole, so its middle stands for it.
	trimmed := max(s.anchorLength-dna.WindowBases+1, 0) / 2
	length := s.anchorLength - 2*trimmed
	mask := dna.Mask(length)
	s.diagonals = s.diagonals[:0]
	for _, seed := range s.seeds {
		for s.runs[0].End <= int(seed.kmer) {
			s.runs = s.runs[1:]
		}
		run := s.runs[0]
		at, place := s.anchorOf(seed.kmer)+trimmed, seed.place+trimmed
		anchor := s.g.Text.Window(place) & mask
		if s.text.Bases.Window(at)&mask == anchor {
			s.addDiagonal(at, place, length, run)
		}
		if opposite := s.text.Opposite(at, length); s.text.Bases.Window(opposite)&mask == anchor {
			s.addDiagonal(opposite, place, length, dna.Run{Start: s.text.Mirror - run.End, End: s.text.Mirror - run.Start})
		}
	}
	s.burst.Flush()
	s.seeds = s.seeds[:0]
}

// addDiagonal finds the K-mers that match around an anchor of the given length,
// which is at a position of the reads and a place of the text.
func (s *speller) addDiagonal(at, place, length int, run dna.Run) {
	flank := s.k - length
	left := dna.CommonSuffix(s.text.Bases, at, s.g.Text, place, min(flank, place, at-run.Start))
	right := dna.CommonPrefix(s.text.Bases, at+length, s.g.Text, place+length, min(flank, run.End-at-length))
	if left+right < flank {
		return
	}
	s.diagonals = append(s.diagonals, diagonal{first: place - left, last: place - flank + right, shift: at - place, run: run})
	s.d.PrefetchRecord(&s.burst, place)
	s.burst.FlushIfFull()
}

// forward returns the first forward position of the n K-mers from a position of
// either strand on.
func (s *speller) forward(at, n int) int {
	return min(at, s.text.Opposite(at, s.k)-n+1)
}

func (s *speller) isOpen(at int) bool { return s.open.Has(s.forward(at, 1)) }

// follow adds the letters on a diagonal, and those that it leads to on either side.
//
// A letter is added whole, so one of its K-mers tells whether it is still open.
// Each comparison stops at the end of a unitig, and only open letters are
// compared, which keeps the work linear in a repeat.
func (s *speller) follow(on *diagonal) {
	known := on.last + 1 // The K-mers from on.first up to here match.
	if n := known - on.first; !s.open.HasAny(s.forward(on.first+on.shift, n), n) {
		return
	}
	number := s.d.Seek(on.first)
	u := s.d.Unitig(number)
	if u.Start >= known {
		return
	}
	from := u.Start
	if from <= on.first {
		number, from = s.followLeftwards(on, number)
		u = s.d.Unitig(number)
	}
	bases, text := s.text.Bases, s.g.Text
	for {
		to := max(min(u.End, known), from+1)
		if s.isOpen(from + on.shift) {
			next := to + s.k - 1 // The K-mer at to adds this base.
			to += dna.CommonPrefix(bases, next+on.shift, text, next, min(u.End-to, on.run.End-next-on.shift))
			s.add(number, u, from, to, on.shift)
		} else if to >= known {
			return
		}
		if to < u.End {
			return
		}
		number++
		u = s.d.Unitig(number)
		from = u.Start
		next := to + s.k - 1
		if from >= known && (from != to || next+on.shift >= on.run.End || bases.Base(next+on.shift) != text.Base(next)) {
			return
		}
	}
}

// followLeftwards returns the first K-mer from which open letters reach a
// diagonal, and its unitig. The diagonal starts in the given one.
func (s *speller) followLeftwards(on *diagonal, number int) (firstUnitig, from int) {
	bases, text := s.text.Bases, s.g.Text
	from = on.first
	if !s.isOpen(from + on.shift) {
		return number, from
	}
	for {
		start := s.d.Unitig(number).Start
		from -= dna.CommonSuffix(bases, from+on.shift, text, from, min(from-start, from+on.shift-on.run.Start))
		if from > start || from+on.shift == on.run.Start || number == 0 || s.d.Unitig(number-1).End != from ||
			bases.Base(from+on.shift-1) != text.Base(from-1) || !s.isOpen(from+on.shift-1) {
			return number, from
		}
		number--
		from--
	}
}

// add makes a letter of the K-mers [from, to) of a unitig, which the read has
// shift positions later.
func (s *speller) add(number int, u dictionary.Unitig, from, to, shift int) {
	start := s.forward(from+shift, to-from)
	l := letter{
		from: int32(start), to: int32(start + to - from),
		symbol: dictionary.Letter(2 * number), colour: s.d.Colour(number),
		before: int32(from - u.Start), after: int32(u.End - to),
	}
	if start != from+shift {
		l.symbol = l.symbol.Opposite()
		l.before, l.after = l.after, l.before
	}
	s.unsorted = append(s.unsorted, l)
	s.starts.Add(start)
	s.open.Flip(start, int(l.to))
}
