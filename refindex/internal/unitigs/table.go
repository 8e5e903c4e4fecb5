package unitigs

import (
	"runtime"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/dawgma/dawgma/internal/store/dictionary"
	"github.com/dawgma/dawgma/internal/store/mem"
	"github.com/dawgma/dawgma/internal/store/radix"
	"github.com/dawgma/dawgma/internal/store/succinct"
	"github.com/dawgma/dawgma/refindex/internal/parallel"
)

// An entry of the table is sorted as one word: the low bits of its key above its
// place. The key's other bits are the number of its bin.
const (
	binBits = dictionary.KeyBits + dictionary.PositionBits - 64
	bins    = 1 << binBits
)

// sortedEntries is entries by bin, each bin in order and without repeats.
type sortedEntries struct {
	all  []uint64
	bins [bins][]uint64
}

// WriteTable fills in the table of s.Dictionary, on all CPUs. It sorts the
// minimizers once to find the crowded ones, and then again with the K-mers that
// stand in for those.
func (s *Spelling) WriteTable() error {
	crowded := newBitmap(s.text)
	defer mem.Release((*[]uint64)(&crowded))
	entries := s.sortEntries(crowded)
	if s.markCrowded(entries, crowded) {
		mem.Release(&entries.all)
		entries = s.sortEntries(crowded)
	}
	defer mem.Release(&entries.all)
	count := 0
	for _, bin := range &entries.bins {
		count += len(bin)
	}
	return s.Dictionary.PutTable(count, s.text.Mirror/2, func(yield func(uint64, int) bool) {
		for number, bin := range &entries.bins {
			for _, entry := range bin {
				key := uint64(number)<<(64-binBits) | entry&^placeMask>>binBits
				if !yield(key, int(entry&placeMask)) {
					return
				}
			}
		}
	})
}

// markCrowded adds the places of each key that has too many, and reports whether any has.
func (s *Spelling) markCrowded(entries *sortedEntries, crowded succinct.Bitmap) bool {
	var found atomic.Bool
	parallel.Each(bins, func(number int) {
		for bin := entries.bins[number]; len(bin) > 0; {
			places := 1
			for places < len(bin) && bin[places]&^placeMask == bin[0]&^placeMask {
				places++
			}
			if places > s.options.mostPlaces() {
				found.Store(true)
				for _, entry := range bin[:places] {
					atomic.OrUint64(&crowded[entry&placeMask/64], 1<<(entry%64))
				}
			}
			bin = bin[places:]
		}
	})
	return found.Load()
}

// sortEntries counts the entries into their bins, and sorts each bin. The result
// does not depend on how the work was divided.
func (s *Spelling) sortEntries(crowded succinct.Bitmap) *sortedEntries {
	parts := s.divideSpectrum(runtime.GOMAXPROCS(0))
	next := make([][bins]int, len(parts))
	parallel.Each(len(parts), func(p int) {
		s.eachEntry(parts[p], crowded, func(key uint64, _ int) { next[p][key>>(64-binBits)]++ })
	})
	var starts [bins + 1]int
	for bin := range bins {
		starts[bin+1] = starts[bin]
		for p := range parts {
			size := next[p][bin]
			next[p][bin] = starts[bin+1]
			starts[bin+1] += size
		}
	}
	entries := &sortedEntries{all: mem.Make[uint64](starts[bins])}
	parallel.Each(len(parts), func(p int) {
		s.eachEntry(parts[p], crowded, func(key uint64, place int) {
			at := &next[p][key>>(64-binBits)]
			entries.all[*at] = key<<binBits | uint64(place)
			*at++
		})
	})
	parallel.Each(bins, func(number int) {
		bin := entries.all[starts[number]:starts[number+1]]
		sortBin(bin)
		entries.bins[number] = slices.Compact(bin)
	})
	return entries
}

var spareBins = sync.Pool{New: func() any { return new([]uint64) }}

// sortBin sorts by the bits of the keys, and then by place where keys are equal.
func sortBin(bin []uint64) {
	const smallestForRadix = 256
	if len(bin) < smallestForRadix {
		slices.Sort(bin)
		return
	}
	spare := spareBins.Get().(*[]uint64)
	defer spareBins.Put(spare)
	*spare = slices.Grow((*spare)[:0], len(bin))
	sorted, _ := radix.Sort(bin, *spare, dictionary.PositionBits, 64-dictionary.PositionBits)
	copy(bin, sorted)
	for from, to := 0, 1; to <= len(bin); to++ {
		if to == len(bin) || bin[to]&^placeMask != bin[from]&^placeMask {
			if to > from+1 {
				slices.Sort(bin[from:to])
			}
			from = to
		}
	}
}

// A part is the unitigs [first, end).
type part struct{ first, end int }

// divideSpectrum returns up to n parts with about the same number of K-mers.
func (s *Spelling) divideSpectrum(n int) (parts []part) {
	d := s.Dictionary
	first, kmers := 0, 0
	for number := range d.Unitigs {
		kmers += s.Kmers(dictionary.OrientedUnitig(2 * number))
		if kmers*n >= d.Kmers*(len(parts)+1) {
			parts = append(parts, part{first, number + 1})
			first = number + 1
		}
	}
	return parts
}

// eachEntry calls visit with the key and the place of each entry that the K-mers
// of a part need. It may repeat one.
func (s *Spelling) eachEntry(p part, crowded succinct.Bitmap, visit func(key uint64, place int)) {
	d := s.Dictionary
	loaded := new(stretch)
	loaded.sampler.Scheme = d.Scheme
	last := -1
	add := func(at, place int) {
		isCrowded := crowded.Has(place)
		if isCrowded {
			visit(dictionary.Anchor{At: at, Length: d.K}.Key(s.text), at)
		}
		if place == last {
			return
		}
		last = place
		key := dictionary.Anchor{At: place, Length: d.M}.Key(s.text)
		if isCrowded {
			place = dictionary.IsCrowded
		}
		visit(key, place)
	}
	for joined := range d.Stretches(p.first, p.end) {
		for from := joined.Start; from < joined.End; from += stretchKmers {
			loaded.load(s.text, from, min(from+stretchKmers, joined.End))
			for at := from; at < loaded.to; at++ {
				forward, reverse := loaded.places(at)
				if forward != last || crowded.Has(forward) {
					add(at, forward)
				}
				if reverse != forward {
					add(at, reverse)
				}
			}
		}
	}
}
