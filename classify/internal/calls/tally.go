package calls

import (
	"math/bits"
	"slices"

	"github.com/dawgma/dawgma/internal/store/colour"
)

// A tally adds up one read's credit for sets of genomes, and then gives the
// genomes back in order of score.
//
// It visits only the words of 64 genomes that have credit, so unrelated genomes
// cost nothing. Where most words have some, it goes through all of them by vectors.
type tally struct {
	columns []column
	// inHit has the words whose ends are in use, and inRead those whose totals are.
	inHit, inRead wordList
	most          int // No total is above this many halves.

	// leaders has the words that hold the genomes that were taken last.
	leaders, spare []members
	// These are bitmaps of whole columns. taken has the genomes that have been
	// taken, and listed those of a long list while it is flipped.
	taken, listed, nobody, among, higher []uint64
}

// members are some genomes of one word of a bitmap.
type members struct {
	word    int
	genomes uint64
}

// A wordList is a set of the words of a bitmap.
type wordList struct {
	all    bool // Every word counts as listed.
	words  []int32
	listed []bool // by word
}

func (l *wordList) add(word int) {
	if !l.listed[word] {
		l.listed[word] = true
		l.words = append(l.words, int32(word))
	}
}

func (l *wordList) reset() {
	for _, word := range l.words {
		l.listed[word] = false
	}
	l.words = l.words[:0]
	l.all = false
}

func newTally(genomes int) tally {
	words := len(colour.NewBitmap(genomes))
	t := tally{columns: make([]column, (words+columnWords-1)/columnWords)}
	t.inHit.listed = make([]bool, words)
	t.inRead.listed = make([]bool, words)
	t.leaders = make([]members, 0, words+1)
	t.spare = make([]members, 0, words+1)
	for _, bitmap := range []*[]uint64{&t.taken, &t.listed, &t.nobody, &t.among, &t.higher} {
		*bitmap = make([]uint64, columnWords*len(t.columns))
	}
	return t
}

// width returns the bits that a total may take.
func (t *tally) width() int { return bits.Len(uint(t.most)) }

// flip toggles the given planes, of which there must be some, of one end for a
// set of genomes.
func (t *tally) flip(end int, genomes *colour.Set, planes uint32) {
	if genomes.Short != nil {
		flipSet(t, end, genomes.Bitmap, genomes.Short, planes)
	} else {
		flipSet(t, end, genomes.Bitmap, genomes.List, planes)
	}
}

func flipSet[M colour.Member](t *tally, end int, bitmap []uint64, list []M, planes uint32) {
	// With a genome for each column, vectors are quicker than single bits.
	if len(list) > len(t.columns)+1 {
		flipAsBitmap(t, end, bitmap, list, planes)
		return
	}
	if len(bitmap) >= columnWords-1 {
		flipBitmap(t.columns, end, bitmap, planes)
		t.inHit.all = true
	} else {
		for w, word := range bitmap {
			if word != 0 {
				t.columns[0].flip(end, w, word, planes)
				t.inHit.add(w)
			}
		}
	}
	for _, genome := range list {
		word := genome / 64
		t.columns[word/columnWords].flip(end, int(word), 1<<(genome%64), planes)
		if !t.inHit.all {
			t.inHit.add(int(word))
		}
	}
}

// flipAsBitmap is flipSet for a long list.
func flipAsBitmap[M colour.Member](t *tally, end int, bitmap []uint64, list []M, planes uint32) {
	if bitmap == nil {
		bitmap = t.nobody[:len(t.inHit.listed)]
	}
	colour.PutUnion(t.listed, bitmap, list)
	flipBitmap(t.columns, end, t.listed, planes)
	t.inHit.all = true
}

// addEnds adds each genome's credit from both ends, up to limit, to its total.
func (t *tally) addEnds(limit int) {
	t.most += limit
	if t.inHit.all || len(t.inHit.words) > len(t.columns)+1 {
		addAllEnds(t.columns, uint32(limit), t.width())
		t.inRead.all = true
	} else {
		for _, word := range t.inHit.words {
			t.columns[word/columnWords].addEnds(int(word), uint32(limit), t.width())
			t.inRead.add(int(word))
		}
	}
	t.inHit.reset()
}

// takeLeaders moves the genomes with the most points to t.leaders, out of those
// that have not been taken, and returns those points. A point is two halves,
// rounded down.
func (t *tally) takeLeaders() (points int) {
	width := min(t.width(), planeCount)
	switch {
	case t.inRead.all:
		return t.takeLeadersOfAll(width)
	case len(t.inRead.words) == 1:
		return t.takeLeadersOfWord(int(t.inRead.words[0]), width)
	}
	return t.takeLeadersOfWords(width)
}

func (t *tally) takeLeadersOfAll(width int) (points int) {
	for w, taken := range t.taken {
		t.among[w] = ^taken
	}
	points, bitmap := highest(t.columns, width, t.among, t.higher)
	leaders, kept := t.leaders[:cap(t.leaders)], 0
	for w, genomes := range bitmap[:len(t.inRead.listed)] {
		t.taken[w] |= genomes
		leaders[kept] = members{w, genomes}
		kept += isNotEmpty(genomes)
	}
	t.leaders = leaders[:kept]
	return points
}

// isNotEmpty returns 1 or 0 without a branch: a word or its negative has the top
// bit unless it is 0. A loop can so write every item and keep only some.
func isNotEmpty(genomes uint64) int { return int((genomes | -genomes) >> 63) }

// takeLeadersOfWords narrows the words in use as highestPortable does a bitmap.
func (t *tally) takeLeadersOfWords(width int) (points int) {
	leaders, higher := t.leaders[:0], t.spare[:cap(t.spare)]
	for _, word := range t.inRead.words {
		leaders = append(leaders, members{int(word), ^t.taken[word]})
	}
	for p := width - 1; p > 0; p-- {
		kept := 0
		for _, m := range leaders {
			m.genomes &= t.columns[uint(m.word)/columnWords].total[p][uint(m.word)%columnWords]
			higher[kept] = m
			kept += isNotEmpty(m.genomes)
		}
		points *= 2
		if kept > 0 {
			points++
			leaders, higher = higher[:kept], leaders[:cap(leaders)]
		}
	}
	t.leaders, t.spare = leaders, higher
	for _, m := range leaders {
		t.taken[m.word] |= m.genomes
	}
	return points
}

// takeLeadersOfWord is takeLeaders, without a branch, where one word is in use.
func (t *tally) takeLeadersOfWord(word, width int) (points int) {
	total, genomes := &t.columns[word/columnWords].total, ^t.taken[word]
	for p := width - 1; p > 0; p-- {
		higher := genomes & total[p%planeCount][uint(word)%columnWords]
		found := isNotEmpty(higher)
		points = 2*points + found
		genomes = higher | genomes&uint64(found-1) // The mask is all ones if none was found.
	}
	t.leaders = append(t.leaders[:0], members{word, genomes})
	t.taken[word] |= genomes
	return points
}

// reset sets all totals to 0.
func (t *tally) reset() {
	width := min(t.width(), planeCount)
	if t.inRead.all {
		for i := range t.columns {
			clear(t.columns[i].total[:width])
		}
		clear(t.taken)
	} else {
		for _, word := range t.inRead.words {
			clear(t.columns[word/columnWords].total[:width])
			t.taken[word] = 0
		}
	}
	t.inRead.reset()
	t.most = 0
}

// appendLeaders appends the genomes that were taken last, in ascending order.
func (t *tally) appendLeaders(dst []uint32) []uint32 {
	if !t.inRead.all && len(t.leaders) > 1 {
		slices.SortFunc(t.leaders, func(a, b members) int { return a.word - b.word })
	}
	for _, m := range t.leaders {
		dst = colour.AppendWord(dst, m.word, m.genomes)
	}
	return dst
}
