// Package calls scores genomes by the exact matches of reads. It chooses the hits, lays probes
// over them, and counts for each genome the hits and probes that it holds. The result is
// Evidence, which merges over the parts of an index. docs/calls.md has the rule.
//
// A fragment is a read, or a pair of them.
package calls

import (
	"slices"

	"github.com/dawgma/dawgma/internal/store/dna"
	"github.com/dawgma/dawgma/msengine"
)

// maxDepth is how often, on average, the MEMs from either end of a read may cover each base. A
// long repeat has a MEM at every period, and following them all would take quadratic time.
const maxDepth = 16

// A selection holds the hits of a batch.
type selection struct {
	*Rule
	mates int                            // It is the number of reads in each fragment.
	hits  msengine.Lists[msengine.Match] // These are by read.
	// scored lists the fragments whose hits are more than chance explains.
	scored []int32
	qgrams qgramSet
	kept   []bool // These are by MEM of one read.
}

// choose finds the MEMs that count, and the fragments that have enough of them.
func (s *selection) choose(reads *msengine.Reads, mems *msengine.Lists[msengine.Match], mates int) {
	s.mates = mates
	s.hits.Reset()
	s.scored = s.scored[:0]
	for first, fragment := 0, int32(0); first < reads.Len(); first, fragment = first+mates, fragment+1 {
		from := len(s.hits.Items)
		for read := first; read < first+mates; read++ {
			s.addHits(reads, read, mems.At(read))
		}
		if len(s.hits.Items) > from && s.isEnough(reads, first) {
			s.scored = append(s.scored, fragment)
		}
	}
}

// hitsOf returns where the hits of a fragment start and end in hits.Items.
func (s *selection) hitsOf(fragment int32) (from, to int) {
	if fragment > 0 {
		from = s.hits.Ends[int(fragment)*s.mates-1]
	}
	return from, s.hits.Ends[int(fragment+1)*s.mates-1]
}

func (s *selection) addHits(reads *msengine.Reads, read int, matches []msengine.Match) {
	areMany := len(matches) > maxDepth
	if areMany {
		s.thin(matches, reads.Length(read))
	}
	for i, m := range matches {
		if (!areMany || s.kept[i]) && isComplex(reads, read, m.Start, m.End) {
			s.hits.Items = append(s.hits.Items, m)
		}
	}
	s.hits.EndList()
}

// thin sets which MEMs of a read are kept. It chooses from both ends, so that strands agree.
func (s *selection) thin(matches []msengine.Match, readLength int) {
	s.kept = append(s.kept[:0], make([]bool, len(matches))...)
	forward, backward := 0, 0
	for i, m := range matches {
		if length := m.End - m.Start; forward+length <= maxDepth*m.End {
			forward, s.kept[i] = forward+length, true
		}
	}
	for i, m := range slices.Backward(matches) {
		if length := m.End - m.Start; backward+length <= maxDepth*(readLength-m.Start) {
			backward, s.kept[i] = backward+length, true
		}
	}
}

// isComplex reports whether any window of bases [start, end) of a read has enough
// different triplets. Windows are laid from both ends, so that strands agree.
func isComplex(reads *msengine.Reads, read, start, end int) bool {
	width := min(end-start, dna.WindowBases)
	for shift := 0; start+shift+width <= end; shift += width {
		if dna.IsVaried(reads.Window(read, start+shift), width) || dna.IsVaried(reads.Window(read, end-shift-width), width) {
			return true
		}
	}
	return false
}
