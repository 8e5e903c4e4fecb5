package msengine

import (
	"math/bits"

	"github.com/dawgma/dawgma/internal/store/dictionary"
	"github.com/dawgma/dawgma/internal/store/dna"
	"github.com/dawgma/dawgma/internal/store/succinct"
)

// A letter is a longest run of K-mers of a read that lie one after another in
// one unitig. They start at positions [from, to).
type letter struct {
	from, to int32
	symbol   dictionary.Letter
	colour   int32
	// before and after count the unitig's K-mers that the read does not match.
	before, after int32
}

// joins reports whether the read goes from the end of l's unitig straight into
// the start of next's. No match holds both letters unless it does.
func (l *letter) joins(next *letter) bool { return (l.to^next.from)|l.after|next.before == 0 }

// A spelling is a batch of reads in the alphabet of a pruned index. Each K-mer of
// the reads that occurs in the index is in exactly one letter.
type spelling struct {
	k       int
	text    dna.Duplex
	letters []letter // on the forward strand, in order

	starts succinct.Bitmap // the letters' first positions
	ranks  []int32         // by word of starts: the letters before it
}

// number returns how many letters start before a forward position.
func (s *spelling) number(at int) int {
	return int(s.ranks[at>>6]) + bits.OnesCount64(s.starts[at>>6]&(1<<(at&63)-1))
}

// sort makes letters of the given ones, whose positions are in s.starts.
func (s *spelling) sort(unsorted []letter) {
	s.ranks = resize(s.ranks, len(s.starts))
	count := 0
	for w, word := range s.starts {
		s.ranks[w] = int32(count)
		count += bits.OnesCount64(word)
	}
	s.letters = resize(s.letters, count)
	for i := range unsorted {
		s.letters[s.number(int(unsorted[i].from))] = unsorted[i]
	}
}

// A letterRest is the part of a letter from some K-mer on, on either strand.
type letterRest struct {
	symbol dictionary.Letter
	colour int32
	end    int // where its last K-mer ends
	after  int // the unitig's K-mers that the read does not go on to match
}

// restAt returns the letter from the K-mer at a position on. It reports false if
// that K-mer does not occur.
func (s *spelling) restAt(at int) (letterRest, bool) {
	forward := at
	if !s.text.IsForward(at) {
		forward = s.text.Opposite(at, s.k)
	}
	number := s.number(forward+1) - 1
	if number < 0 || int(s.letters[number].to) <= forward {
		return letterRest{}, false
	}
	l := &s.letters[number]
	if forward == at {
		return letterRest{l.symbol, l.colour, int(l.to) + s.k - 1, int(l.after)}, true
	}
	return letterRest{l.symbol.Opposite(), l.colour, s.text.Mirror - int(l.from), int(l.before)}, true
}
