package colour

import (
	"math/bits"
	"slices"
)

// A Tally counts how many of some sets each genome is in, and then gives the genomes back in
// order of their counts. Its zero value is ready for use.
//
// The counts are bit-sliced: plane p is a bitmap of the genomes whose count has bit p. A set is
// added as a bitmap that waits at a plane. When three wait there, a full adder turns them into
// one for that plane and a carry for the next. So n sets take about n passes over the words,
// however large the counts grow, and a stored bitmap is read in place.
//
// If the sets are short lists, as those of unrelated genomes are, the bitmaps have only the
// words that hold one of their members. The other genomes then cost nothing.
type Tally struct {
	width   int     // It is the number of words in each bitmap.
	numbers []int32 // It has the Number of each of those words, or is empty if none is left out.
	places  []int32 // It undoes numbers, counting from 1. A word that is left out has 0.

	planes []plane
	used   int // So many planes can hold a count.
	nobody []uint64
	// left has the genomes that Leaders has not returned.
	left     []uint64
	narrowed [2][]uint64
	leaders  Words
}

// A plane has the bitmaps that wait to be added at one bit of the counts.
type plane struct {
	n       int
	waiting [3][]uint64
	own     [3][]uint64 // It is the room for those that are not stored bitmaps.
}

// Count starts a tally of some sets, out of the given number of genomes. Each set counts as
// often as its weight says.
func (t *Tally) Count(genomes int, sets []Set, weights []int32) {
	t.chooseWords(BitmapWords(genomes), sets)
	total := 0
	for _, weight := range weights {
		total += int(weight)
	}
	t.used = bits.Len(uint(total))
	// The last plane gets only carries that are empty.
	for len(t.planes) <= t.used {
		t.planes = append(t.planes, plane{})
	}
	if t.width > len(t.nobody) {
		t.nobody = make([]uint64, t.width)
	}
	for p := range t.planes[:t.used+1] {
		t.planes[p].n = 0
	}
	for i := range sets {
		for weight := uint32(weights[i]); weight != 0; weight &= weight - 1 {
			p := bits.TrailingZeros32(weight)
			t.add(p, t.bitmapOf(&sets[i], p))
		}
	}
	for p := range t.used {
		if t.planes[p].n != 1 {
			t.add(p, t.nobody[:t.width])
		}
	}
	t.left = slices.Grow(t.left[:0], t.width)[:t.width]
	for w := range t.left {
		t.left[w] = ^uint64(0)
	}
	for i := range t.narrowed {
		t.narrowed[i] = slices.Grow(t.narrowed[i][:0], t.width)[:t.width]
	}
}

// chooseWords leaves out the words in which no set has a member, if that saves time.
func (t *Tally) chooseWords(all int, sets []Set) {
	for _, number := range t.numbers {
		t.places[number] = 0
	}
	t.width, t.numbers = all, t.numbers[:0]
	entries := 0
	for i := range sets {
		if sets[i].start() != nil {
			return
		}
		entries += sets[i].entryBytes() / sets[i].coding.entryBytes
	}
	if entries >= all {
		return
	}
	if all > len(t.places) {
		t.places = make([]int32, all)
	}
	for i := range sets {
		sets[i].eachEntry(func(word Word) {
			if t.places[word.Number] == 0 {
				t.places[word.Number] = 1
				t.numbers = append(t.numbers, int32(word.Number))
			}
		})
	}
	slices.Sort(t.numbers)
	for place, number := range t.numbers {
		t.places[number] = int32(place + 1)
	}
	t.width = len(t.numbers)
}

func (s *Set) eachEntry(visit func(Word)) {
	for _, list := range &s.entries {
		for at := 0; at < len(list); at += s.coding.entryBytes {
			visit(s.coding.entry(list, at))
		}
	}
}

// room returns a bitmap, with any content, that can wait in the given place of plane p.
func (t *Tally) room(p, place int) []uint64 {
	own := &t.planes[p].own[place]
	if t.width > len(*own) {
		*own = make([]uint64, t.width)
	}
	return (*own)[:t.width]
}

// bitmapOf returns a set as the next bitmap for plane p.
func (t *Tally) bitmapOf(set *Set, p int) []uint64 {
	bitmap := t.room(p, t.planes[p].n)
	if len(t.numbers) == 0 {
		return set.AsBitmap(bitmap)
	}
	clear(bitmap)
	set.eachEntry(func(word Word) { bitmap[t.places[word.Number]-1] ^= word.Genomes })
	return bitmap
}

// add makes a bitmap wait at plane p, and passes on the carries that follow from that.
func (t *Tally) add(p int, bitmap []uint64) {
	for ; p < t.used; p++ {
		at := &t.planes[p]
		at.waiting[at.n] = bitmap
		at.n++
		if at.n < len(at.waiting) {
			return
		}
		sum, carry := t.room(p, 0), t.room(p+1, t.planes[p+1].n)
		addThree(sum, carry, at.waiting[0], at.waiting[1], bitmap)
		at.waiting[0], at.n, bitmap = sum, 1, carry
	}
}

// Leaders returns the highest count among the genomes that it has not yet returned, and those
// that have it. They are valid until the next call. The count is 0 once all are done.
//
// It narrows the genomes from the highest plane down, and keeps those that have the plane's bit
// unless none has.
func (t *Tally) Leaders() (count int, leaders Words) {
	best, next := t.left, 0
	for p := t.used - 1; p >= 0; p-- {
		if higher := t.narrowed[next]; And(higher, best, t.planes[p].waiting[0]) {
			count |= 1 << p
			best, next = higher, 1-next
		}
	}
	t.leaders = WordsOf(t.leaders, best)
	for i := range t.leaders {
		word := &t.leaders[i]
		t.left[word.Number] &^= word.Genomes
		if len(t.numbers) > 0 {
			word.Number = int(t.numbers[word.Number])
		}
	}
	return count, t.leaders
}

// A WordTally is a Tally of at most 64 genomes, whose planes are single words.
type WordTally struct {
	planes [32]uint64
	used   int
	left   uint64
}

// Reset starts a tally in which no count will be above most.
func (t *WordTally) Reset(most int) {
	clear(t.planes[:t.used])
	t.used, t.left = bits.Len32(uint32(most)), ^uint64(0)
}

// Add adds weight to the count of some genomes. It takes no branch that depends on either.
func (t *WordTally) Add(genomes uint64, weight int32) {
	var carry uint64
	for p, plane := range t.planes[:t.used] {
		added := genomes & -uint64(weight>>(p&31)&1)
		t.planes[p] = plane ^ added ^ carry
		carry = plane&added | (plane^added)&carry
	}
}

// Leaders is that of a Tally.
func (t *WordTally) Leaders() (count int, leaders uint64) {
	leaders = t.left
	for p := t.used - 1; p >= 0; p-- {
		higher := leaders & t.planes[p%32]
		found := isNotEmpty(higher)
		count = 2*count + found
		leaders = higher | leaders&uint64(found-1) // The mask is all ones if none was found.
	}
	t.left &^= leaders
	return count, leaders
}
