package unitigs

import (
	"github.com/dawgma/dawgma/internal/store/dictionary"
	"github.com/dawgma/dawgma/internal/store/dna"
	"github.com/dawgma/dawgma/internal/store/mem"
	"github.com/dawgma/dawgma/internal/store/minimizer"
	"github.com/dawgma/dawgma/internal/store/succinct"
	"github.com/dawgma/dawgma/refindex/internal/budget"
)

const watchInterval = 1 << 22

// A scanner finds the first occurrence of every K-mer. When it meets a K-mer that it has seen, it follows
// the copy by comparing the text a machine word at a time. So a relative costs one look-up for each
// difference, and new sequence costs one for each minimizer.
type scanner struct {
	minimizer.Scheme
	options Options
	text    dna.Duplex

	// These have a bit for each forward position at which a K-mer starts. spectrum marks the first
	// occurrences.
	spectrum succinct.Bitmap
	cuts     succinct.Bitmap // A unitig may not reach from the K-mer before a marked one into it.

	kmers      int // It counts the K-mers in the spectrum.
	phrases    []phrase
	seen       anchorSet
	stretch    stretch
	prefetches mem.PrefetchBatch
}

func newScanner(text dna.Duplex, runs []dna.Run, options Options) *scanner {
	// The estimate spares diverse genomes the cost of growing the table.
	kmers := budget.DistinctWindows(text.Bases, runs)
	s := &scanner{Scheme: options.scheme(kmers), options: options, text: text, spectrum: newBitmap(text), cuts: newBitmap(text)}
	s.stretch.sampler.Scheme = s.Scheme
	s.seen = newAnchorSet(text, s.Scheme, kmers*3/(2*s.Window()+1))
	return s
}

func (s *scanner) release() {
	mem.Release((*[]uint64)(&s.spectrum))
	mem.Release((*[]uint64)(&s.cuts))
}

func (s *scanner) scanRuns(runs []dna.Run) error {
	defer mem.Release(&s.seen.slots)
	done, reported, wasNew := 0, 0, true
	for _, run := range runs {
		end := run.End - s.K + 1
		// Tiles may overlap in the text, and a unitig ends with its tile.
		if end > run.Start {
			s.cuts.Add(run.Start)
		}
		for at := run.Start; at < end; {
			s.stretch.load(s.text, at, min(at+stretchKmers, end))
			if wasNew {
				s.prefetchStretch()
			}
			before := s.kmers
			at = s.scanStretch(end)
			wasNew = s.kmers-before > (s.stretch.to-s.stretch.from)/4
			if bases := done + at - run.Start; bases-reported >= watchInterval {
				reported = bases
				if err := s.options.Watch(bases, s.kmers); err != nil {
					return err
				}
			}
		}
		done += run.End - run.Start
	}
	s.cutAroundSpectrum()
	return s.options.Watch(done, s.kmers)
}

// prefetchStretch loads the slots that new sequence is about to fill.
func (s *scanner) prefetchStretch() {
	last := -1
	for i, offset := range s.stretch.forward {
		if place := s.stretch.from + i + int(offset); place != last {
			last = place
			s.seen.prefetch(&s.prefetches, dictionary.Anchor{At: place, Length: s.M})
		}
	}
	s.prefetches.Flush()
}

// scanStretch adds the phrases that start in the loaded stretch, and returns
// where the last one ends. The K-mers of the run end at end.
func (s *scanner) scanStretch(end int) int {
	at := s.stretch.from
	for at < s.stretch.to {
		source, places, found := s.lookUp(at)
		if found {
			at += s.addCopy(at, source, end-at)
		} else {
			at += s.addNew(at, places == 0)
		}
	}
	return at
}

// lookUp returns where the K-mer at a position is in the spectrum, on either
// strand, and how many places its minimizer has.
func (s *scanner) lookUp(at int) (source, places int, found bool) {
	place, _ := s.stretch.places(at)
	source, places, found = s.lookUpBy(dictionary.Anchor{At: place, Length: s.M}, at)
	if !found && places >= s.options.mostPlaces() {
		source, _, found = s.lookUpBy(dictionary.Anchor{At: at, Length: s.K}, at)
	}
	return source, places, found
}

func (s *scanner) lookUpBy(anchor dictionary.Anchor, at int) (source, places int, found bool) {
	before := anchor.At - at
	for place := range s.seen.places(anchor) {
		places++
		if forward := place - before; s.holds(forward, at) {
			return forward, places, true
		}
		if reverse := place - (s.K - anchor.Length - before); s.holds(reverse, s.text.Opposite(at, s.K)) {
			return s.text.Opposite(reverse, s.K), places, true
		}
	}
	return 0, places, false
}

// holds reports whether the spectrum has, at a position, the K-mer that starts at at.
func (s *scanner) holds(position, at int) bool {
	return position >= 0 && dna.CommonPrefix(s.text.Bases, position, s.text.Bases, at, s.K) == s.K && s.spectrum.Has(position)
}

// addCopy adds a phrase of up to limit K-mers, whose first is at source in the
// spectrum, and returns its length.
func (s *scanner) addCopy(at, source, limit int) int {
	// Going in rounds keeps the work linear, however far the text or the
	// spectrum alone would go on.
	const round = 256
	first := source
	if !s.text.IsForward(source) {
		first = s.text.Opposite(source, s.K)
	}
	length := 1
	for length < limit {
		step := min(round, limit-length)
		if first == source {
			step = s.spectrum.CountFrom(first+length, step)
		} else {
			step = s.spectrum.CountDown(first-length, min(step, first-length+1))
		}
		step = dna.CommonPrefix(s.text.Bases, at+length+s.K-1, s.text.Bases, source+length+s.K-1, step)
		length += step
		if step < round {
			break
		}
	}
	if first != source {
		first -= length - 1
	}
	s.cuts.Add(first)
	s.cuts.Add(first + length)
	s.addPhrase(phrase{at, source})
	return length
}

// addNew adds the K-mer at a position to the spectrum, and returns how many K-mers it added. If its
// minimizer is new too, then the next K-mers that share the minimizer must be new as well, and are added
// without a look-up. The exception is that two of them may be each other's reverse complement, which can
// happen only if two minimizers tie or the minimizer is its own reverse complement.
func (s *scanner) addNew(at int, hasNewMinimizer bool) int {
	forward, reverse := s.stretch.places(at)
	added := 1
	if hasNewMinimizer && forward == reverse && !s.isPalindrome(forward) {
		s.seen.add(dictionary.Anchor{At: forward, Length: s.M})
		for ; at+added < s.stretch.to; added++ {
			if nextForward, nextReverse := s.stretch.places(at + added); nextForward != forward || nextReverse != forward {
				break
			}
		}
	} else {
		s.remember(at, forward)
		if reverse != forward {
			s.remember(at, reverse)
		}
	}
	if at == 0 || !s.spectrum.Has(at-1) {
		s.addPhrase(phrase{at, at})
	}
	s.spectrum.Flip(at, at+added)
	s.kmers += added
	return added
}

func (s *scanner) isPalindrome(place int) bool {
	return (s.text.Bases.Window(place)^s.text.Bases.Window(s.text.Opposite(place, s.M)))&dna.Mask(s.M) == 0
}

// remember lets lookUp find the K-mer at a position by the minimizer at place.
func (s *scanner) remember(at, place int) {
	anchor, places := dictionary.Anchor{At: place, Length: s.M}, 0
	for known := range s.seen.places(anchor) {
		if known == place {
			return
		}
		places++
	}
	if places >= s.options.mostPlaces() {
		anchor = dictionary.Anchor{At: at, Length: s.K}
	}
	s.seen.add(anchor)
}

func (s *scanner) addPhrase(p phrase) {
	if len(s.phrases) == cap(s.phrases) {
		// Growing by hand gives the old array back at once.
		grown := mem.Make[phrase](len(s.phrases)*3/2 + 16)[:len(s.phrases)]
		copy(grown, s.phrases)
		mem.Release(&s.phrases)
		s.phrases = grown
	}
	s.phrases = append(s.phrases, p)
}

// cutAroundSpectrum cuts at both ends of each new phrase: wherever a bit of the
// spectrum differs from the one before it.
func (s *scanner) cutAroundSpectrum() {
	var carry uint64
	for w, word := range s.spectrum {
		if edges := word ^ (word<<1 | carry); edges != 0 {
			s.cuts[w] |= edges
		}
		carry = word >> 63
	}
}
