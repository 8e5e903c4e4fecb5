package colour

import (
	"math/bits"
	"slices"
)

// A Tally counts how many of some sets each genome is in, and then gives the genomes back in
// order of their counts. Its zero value is ready for use.
//
// The counts are bit-sliced: plane p is a bitmap of the genomes whose count has bit p. It is the
// sum, genome by genome, of the sets whose weight has that bit and of the carries from the plane
// below. Every two of those give one carry, so n sets take about n passes over the words however
// large the counts grow, and a stored bitmap is read in place.
//
// If the sets are short lists, as those of unrelated genomes are, the bitmaps have only the
// words that hold one of their members. The other genomes then cost nothing.
type Tally struct {
	width   int     // It is the number of words in each bitmap.
	numbers []int32 // It has the Number of each of those words, or is empty if none is left out.
	places  []int32 // It undoes numbers, counting from 1. A word that is left out has 0.

	// rows has bitmaps end to end, stride words apart. The constants below say what each is for.
	rows    []uint64
	stride  int
	planes  int
	best    int   // It is the row of the latest leaders.
	leaders Words // They are empty until they are asked for.

	nobody, everybody []uint64
}

// setsAtOnce is how many sets are added together, which bounds the room that they need as bitmaps.
const setsAtOnce = 16

// These are the first rows of each kind.
const (
	noRow       = -1
	leftRow     = 0               // It has the genomes that Next has not yet come to.
	narrowedRow = leftRow + 1     // Next takes turns with these two.
	setRow      = narrowedRow + 2 // These are for the sets that are not stored as bitmaps.
	carryRow    = setRow + setsAtOnce
	planeRow    = carryRow + setsAtOnce
)

func (t *Tally) row(i int) []uint64 { return t.rows[i*t.stride:][:t.stride] }

// Count starts a tally of some sets, out of the given number of genomes. Each set counts as
// often as its weight says.
func (t *Tally) Count(genomes int, sets []Set, weights []int32) {
	t.chooseWords(BitmapWords(genomes), sets)
	total := 0
	for _, weight := range weights {
		total += int(weight)
	}
	t.planes, t.stride = bits.Len(uint(total)), wholeGroups(t.width)
	if size := (planeRow + t.planes) * t.stride; size > len(t.rows) {
		t.rows = make([]uint64, size)
	}
	if t.stride > len(t.nobody) {
		t.nobody, t.everybody = make([]uint64, t.stride), Everybody(64*t.stride)
	}
	for first := 0; first < len(sets); first += setsAtOnce {
		end := min(first+setsAtOnce, len(sets))
		t.add(sets[first:end], weights[first:end], first > 0)
	}
	t.best = noRow
}

// add adds up to setsAtOnce sets to the planes, or to counts of 0 if those have no content yet.
func (t *Tally) add(sets []Set, weights []int32, hasContent bool) {
	var bitmaps [setsAtOnce]*uint64
	for i := range sets {
		bitmaps[i] = &t.bitmapOf(&sets[i], t.row(setRow + i)[:t.width])[0]
	}
	// A plane's addends are at most its carries, the sets and itself, with three more for padding.
	var addends [2*setsAtOnce + 4]*uint64
	carries, nobody := 0, &t.nobody[0]
	for p := range t.planes {
		plane, n := t.row(planeRow+p), 0
		if hasContent {
			addends[0], n = &plane[0], 1
		}
		for i := range carries {
			addends[n] = &t.rows[(carryRow+i)*t.stride]
			n++
		}
		for i, weight := range weights {
			addends[n] = bitmaps[i]
			n += int(weight >> (p & 31) & 1)
		}
		addends[n], addends[n+1], addends[n+2] = nobody, nobody, nobody
		carries = n / 2
		addUp(plane, t.rows[carryRow*t.stride:], addends[:1+2*max(carries, 1)], t.width)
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

// bitmapOf returns a set as a bitmap of the chosen words. It is made in room, unless it is stored.
func (t *Tally) bitmapOf(set *Set, room []uint64) []uint64 {
	if len(t.numbers) == 0 {
		return set.AsBitmap(room)
	}
	clear(room)
	set.eachEntry(func(word Word) { room[t.places[word.Number]-1] ^= word.Genomes })
	return room
}

// Next moves on to the highest count that it has not yet returned, and returns that. It is 0 once
// all are done.
//
// It narrows the genomes from the highest plane down, and keeps those that have the plane's bit
// unless none has.
func (t *Tally) Next() (count int) {
	if left := t.row(leftRow); t.best == noRow {
		copy(left, t.everybody)
	} else {
		AndNot(left, left, t.row(t.best))
	}
	best, next := leftRow, narrowedRow
	for p := t.planes - 1; p >= 0; p-- {
		count *= 2
		if And(t.row(next), t.row(best), t.row(planeRow+p)) {
			count, best, next = count+1, next, 2*narrowedRow+1-next
		}
	}
	t.best, t.leaders = best, t.leaders[:0]
	return count
}

// Leaders returns the genomes with the count that Next returned last, unless that is 0. They are
// valid until the next call of Next.
func (t *Tally) Leaders() Words {
	if len(t.leaders) == 0 {
		t.leaders = WordsOf(t.leaders, t.row(t.best)[:t.width])
		for i := 0; len(t.numbers) > 0 && i < len(t.leaders); i++ {
			t.leaders[i].Number = int(t.numbers[t.leaders[i].Number])
		}
	}
	return t.leaders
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

// Leaders is a Tally's Next and Leaders in one.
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
