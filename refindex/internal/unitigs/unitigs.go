// Package unitigs spells a text in the alphabet of a pruned index, and writes the
// dictionary that finds the letters of that alphabet. Package dictionary defines
// the spectrum, unitigs and letters.
//
// It makes three passes, and no node shorter than K:
//
//  1. scan.go goes through the forward strand, and divides its K-mers into phrases:
//     stretches that are new, and stretches that copy new ones. New sequence costs a
//     cache miss for each minimizer. A copy is compared by words, so a relative costs
//     one look-up for each difference.
//  2. Spell cuts the spectrum at both ends of each phrase's source, so that every phrase
//     is a run of whole unitigs. It reads a bit for each base, twice.
//  3. table.go sorts the minimizers of the spectrum into the dictionary's table, on all
//     CPUs, in linear time and 8 bytes an entry. It sorts twice if any is crowded.
//
// Passes 1 and 3 each peak at about 2.6 bytes for each distinct K-mer.
package unitigs

import (
	"errors"
	"iter"
	"math/bits"
	"sort"

	"github.com/dawgma/dawgma/internal/store/dictionary"
	"github.com/dawgma/dawgma/internal/store/dna"
	"github.com/dawgma/dawgma/internal/store/graph"
	"github.com/dawgma/dawgma/internal/store/mem"
	"github.com/dawgma/dawgma/internal/store/minimizer"
	"github.com/dawgma/dawgma/internal/store/succinct"
)

// Options steer Spell.
type Options struct {
	K int
	// Tuning may set the minimizers' length and their most places.
	Tuning graph.Tuning
	// Watch is told now and then how many bases have been scanned, and how many
	// distinct K-mers they hold. An error from it ends the scan.
	Watch func(bases, kmers int) error
}

// A minimizer with more than mostPlaces places is crowded, and its K-mers are looked up whole instead.
// Checking more places would cost a read more than that does.
const mostPlaces = 6

func (o Options) mostPlaces() int {
	if o.Tuning.MostPlaces > 0 {
		return o.Tuning.MostPlaces
	}
	return mostPlaces
}

// scheme chooses a length of minimizers at which few recur by chance in a text with the given number of
// K-mers.
func (o Options) scheme(kmers int) minimizer.Scheme {
	if o.Tuning.MinimizerLength > 0 {
		return minimizer.NewScheme(o.K, o.Tuning.MinimizerLength)
	}
	// Mod-minimizers reach their low density only if they are at least two thirds of K long.
	return minimizer.NewScheme(o.K, max(graph.ChanceLength(2*kmers), (2*o.K+4)/3))
}

// A phrase says that the K-mers from start on, up to the next phrase or the end of
// the sequence, first occur from source on. source may be on either strand.
type phrase struct{ start, source int }

// A Spelling knows the letter at each position of a text.
type Spelling struct {
	// Dictionary has its unitigs at once, and its table after WriteTable.
	Dictionary *dictionary.Dictionary

	options Options
	text    dna.Duplex
	phrases []phrase
	// firstPhrases has, for each 2^phraseShift forward positions, the number of
	// the first phrase that starts there or later.
	firstPhrases []int
}

const phraseShift = 10

// Spell finds the unitigs of the given runs, which are on the forward strand of
// text and in order.
func Spell(text dna.Duplex, runs []dna.Run, options Options) (*Spelling, error) {
	if text.Mirror >= dictionary.IsCrowded {
		return nil, errors.New("the genomes have more than 2^39 bases: split them into shards")
	}
	scan := newScanner(text, runs, options)
	defer scan.release()
	if err := scan.scanRuns(runs); err != nil {
		return nil, err
	}
	s := &Spelling{options: options, text: text, phrases: scan.phrases}
	s.Dictionary = &dictionary.Dictionary{Shape: dictionary.Shape{Scheme: options.scheme(scan.kmers)}}
	count := 0
	for range scan.unitigs() {
		count++
	}
	if count > dictionary.MaxUnitigs {
		return nil, errors.New("the genomes have more than 2^31 unitigs: split them into shards")
	}
	next, stop := iter.Pull(scan.unitigs())
	defer stop()
	s.Dictionary.PutUnitigs(count, func() dictionary.Unitig {
		u, _ := next()
		return u
	})
	s.indexPhrases()
	return s, nil
}

// unitigs yields the stretches of the spectrum between its cuts, in order.
func (s *scanner) unitigs() iter.Seq[dictionary.Unitig] {
	return func(yield func(dictionary.Unitig) bool) {
		start := 0
		for w, word := range s.cuts {
			for ; word != 0; word &= word - 1 {
				cut := 64*w + bits.TrailingZeros64(word)
				for ; start < cut && s.spectrum.Has(start); start += dictionary.MaxUnitigKmers {
					if !yield(dictionary.Unitig{Start: start, End: min(cut, start+dictionary.MaxUnitigKmers)}) {
						return
					}
				}
				start = cut
			}
		}
	}
}

func (s *Spelling) indexPhrases() {
	s.firstPhrases = make([]int, s.text.Mirror/2>>phraseShift+2)
	number := 0
	for block := range s.firstPhrases {
		for number < len(s.phrases) && s.phrases[number].start < block<<phraseShift {
			number++
		}
		s.firstPhrases[block] = number
	}
}

// K returns the length of the K-mers.
func (s *Spelling) K() int { return s.options.K }

// Letters returns the size of the alphabet.
func (s *Spelling) Letters() int { return 2 * s.Dictionary.Unitigs }

// Kmers returns the number of K-mers in a letter.
func (s *Spelling) Kmers(letter dictionary.OrientedUnitig) int {
	u := s.Dictionary.Unitig(int(letter >> 1))
	return u.End - u.Start
}

// Letter returns the letter that holds the K-mer at a position of either strand.
func (s *Spelling) Letter(at int) dictionary.OrientedUnitig {
	if !s.text.IsForward(at) {
		return s.Letter(s.text.Opposite(at, s.K())).Opposite()
	}
	first, end := s.firstPhrases[at>>phraseShift], s.firstPhrases[at>>phraseShift+1]
	later := first + sort.Search(end-first, func(i int) bool { return s.phrases[first+i].start > at })
	p := s.phrases[later-1]
	source := p.source + at - p.start
	if s.text.IsForward(source) {
		return dictionary.OrientedUnitig(2 * s.Dictionary.Seek(source))
	}
	return dictionary.OrientedUnitig(2*s.Dictionary.Seek(s.text.Opposite(source, s.K())) + 1)
}

// Release frees what Letter needs.
func (s *Spelling) Release() { mem.Release(&s.phrases) }

func newBitmap(text dna.Duplex) succinct.Bitmap {
	return mem.Make[uint64](succinct.BitmapWords(text.Mirror / 2))
}

// A stretch holds the minimizers of some consecutive K-mers, as each strand picks them.
type stretch struct {
	sampler          minimizer.Sampler
	from, to         int
	forward, reverse []uint8
}

// stretchKmers is the length of a stretch whose table entries fit in the cache.
const stretchKmers = 2048

// load samples the K-mers that start at [from, to).
func (s *stretch) load(text dna.Duplex, from, to int) {
	s.from, s.to = from, to
	s.forward = s.sampler.Offsets(s.forward, text, from, to-from)
	s.reverse = s.sampler.Offsets(s.reverse, text, text.Opposite(to-1, s.sampler.K), to-from)
}

// places returns where on the forward strand the minimizer of a K-mer starts, as each of the two strands
// picks it. The two differ only if there is a tie.
func (s *stretch) places(at int) (forward, reverse int) {
	return at + int(s.forward[at-s.from]), at + s.sampler.K - s.sampler.M - int(s.reverse[s.to-1-at])
}
