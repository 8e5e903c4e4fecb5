package classify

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
	return t
}

// width returns the bits that a total may take.
func (t *tally) width() int { return bits.Len(uint(t.most)) }

// flip toggles the given planes, of which there must be some, of one end for a
// set of genomes.
func (t *tally) flip(end int, genomes colour.Set, planes uint32) {
	if len(genomes.Bitmap) >= columnWords-1 {
		flipBitmap(t.columns, end, genomes.Bitmap, planes)
		t.inHit.all = true
	} else {
		for w, word := range genomes.Bitmap {
			if word != 0 {
				t.columns[0].flip(end, w, word, planes)
				t.inHit.add(w)
			}
		}
	}
	if len(genomes.List) == 0 {
		return
	}
	for rest := planes; rest != 0; rest &= rest - 1 {
		plane := bits.TrailingZeros32(rest) % planeCount
		for _, genome := range genomes.List {
			t.columns[genome/(64*columnWords)].ends[end&1][plane][genome/64%columnWords] ^= 1 << (genome % 64)
		}
	}
	// With a genome for each column, vectors are quicker than the words that are in use.
	t.inHit.all = t.inHit.all || len(genomes.List) > len(t.columns)+1
	for i := 0; !t.inHit.all && i < len(genomes.List); i++ {
		t.inHit.add(int(genomes.List[i] / 64))
	}
}

// addEnds adds each genome's credit from both ends, up to limit, to its total.
func (t *tally) addEnds(limit int) {
	t.most += limit
	if t.inHit.all {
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

// takeLeaders moves the genomes with the most points to t.leaders, sets their
// totals to 0, and returns those points. A point is two halves, rounded down.
//
// From the highest plane down, it keeps the genomes that have the bit, if any do.
func (t *tally) takeLeaders() (points int) {
	leaders, higher := t.leaders[:0], t.spare[:cap(t.spare)]
	if t.inRead.all {
		for word := range t.inRead.listed {
			leaders = append(leaders, members{word, ^uint64(0)})
		}
	} else {
		for _, word := range t.inRead.words {
			leaders = append(leaders, members{int(word), ^uint64(0)})
		}
	}
	width := min(t.width(), planeCount)
	if len(leaders) == 1 {
		return t.takeLeadersOfWord(leaders[0].word, width)
	}
	for p := width - 1; p > 0; p-- {
		kept := 0
		for _, m := range leaders {
			// Every word is written, and only those with genomes are kept.
			m.genomes &= t.columns[uint(m.word)/columnWords].total[p][uint(m.word)%columnWords]
			higher[kept] = m
			kept += int((m.genomes | -m.genomes) >> 63)
		}
		points *= 2
		if kept > 0 {
			points++
			leaders, higher = higher[:kept], leaders[:cap(leaders)]
		}
	}
	t.leaders, t.spare = leaders, higher
	t.clearLeaders(points)
	return points
}

// takeLeadersOfWord is takeLeaders, without a branch, where one word is in use.
func (t *tally) takeLeadersOfWord(word, width int) (points int) {
	total, genomes := &t.columns[word/columnWords].total, ^uint64(0)
	for p := width - 1; p > 0; p-- {
		higher := genomes & total[p%planeCount][uint(word)%columnWords]
		// A number or its negative has the top bit unless it is 0, so this is all ones or 0.
		found := uint64(int64(higher|-higher) >> 63)
		points = 2*points + int(found&1)
		genomes = higher | genomes&^found
	}
	t.leaders = append(t.leaders[:0], members{word, genomes})
	t.clearLeaders(points)
	return points
}

// clearLeaders takes away the leaders' points. Their last half counts for nothing.
func (t *tally) clearLeaders(points int) {
	for planes := uint32(2 * points); planes != 0; planes &= planes - 1 {
		p := bits.TrailingZeros32(planes) % planeCount
		for _, m := range t.leaders {
			t.columns[uint(m.word)/columnWords].total[p][uint(m.word)%columnWords] &^= m.genomes
		}
	}
}

// reset sets all totals to 0.
func (t *tally) reset() {
	width := min(t.width(), planeCount)
	if t.inRead.all {
		for i := range t.columns {
			clear(t.columns[i].total[:width])
		}
	} else {
		for _, word := range t.inRead.words {
			clear(t.columns[word/columnWords].total[:width])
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
