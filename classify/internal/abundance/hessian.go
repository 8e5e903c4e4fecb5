package abundance

import (
	"math"
	"math/bits"
	"slices"
)

const (
	// gradeShift leaves of a float64 its exponent and one bit: the curvatures
	// of one grade are within a half of each other.
	gradeShift = 51
	// tileWords is how many words of each source's bitmap are in cache together.
	tileWords = 128
	// leftOut is the place of a row that has no bit.
	leftOut = -1
)

// A grade is the rows of like curvature, which share whole words of a bitmap.
type grade struct {
	rows      int
	curvature float64 // It is the sum of theirs.
	firstWord int
	kept      int // It is how many of the rows get a bit.
	// So many have got theirs, and the next is due/rows of the way there.
	placed, due int
}

// hessian returns, for each two sources of a block, the curvature of the rows
// that hold both. A sample of each grade stands for all of it in equal parts, which
// turns the sum into counting the bits that two bitmaps share.
// It leaves out what the two rows of a class have in common: Newton's method needs only
// the gradient to be exact.
func (n *newton) hessian(block []int, rows []int32) [][]float64 {
	for _, r := range rows {
		n.curvatures[r] = n.curvature(r)
	}
	grades, words := n.placeByGrade(rows)
	bitmaps := n.bitmaps(block, words)
	hessian := make([][]float64, len(block))
	for i := range hessian {
		hessian[i] = make([]float64, len(block))
	}
	for _, g := range grades {
		end := g.firstWord + (g.kept+63)/64
		for from := g.firstWord; from < end; from += tileWords {
			addTile(hessian, bitmaps, from, min(from+tileWords, end), g.curvature/float64(g.kept))
		}
	}
	for i, row := range hessian {
		for j := range i {
			hessian[j][i] = row[j]
		}
	}
	n.raiseDiagonal(hessian, block)
	return hessian
}

// raiseDiagonal gives its own curvature to each source that the sample of
// rows has mostly missed.
func (n *newton) raiseDiagonal(hessian [][]float64, block []int) {
	for part := range n.parts(block) {
		exact := part.sumOverRows(n.curvatures)
		for i := part.from; i < part.to; i++ {
			hessian[i][i] = max(hessian[i][i], exact[block[i]%stripWidth]/2)
		}
	}
}

// placeByGrade gives each row its bit in n.places, and returns the words used.
func (n *newton) placeByGrade(rows []int32) (grades []grade, words int) {
	gradeOf := func(r int32) int { return int(math.Float64bits(n.curvatures[r]) >> gradeShift) }
	lowest, highest := math.MaxInt, 0
	for _, r := range rows {
		lowest = min(lowest, gradeOf(r))
		highest = max(highest, gradeOf(r))
	}
	grades = make([]grade, highest-lowest+1)
	for _, r := range rows {
		g := &grades[gradeOf(r)-lowest]
		g.rows++
		g.curvature += n.curvatures[r]
	}
	for i := range grades {
		grades[i].firstWord = words
		grades[i].kept = min(grades[i].rows, n.gradeLimit)
		words += (grades[i].kept + 63) / 64
	}
	for _, r := range rows {
		g := &grades[gradeOf(r)-lowest]
		// Each place goes to the last of an even share of the rows.
		n.places[r] = leftOut
		g.due += g.kept
		if g.due >= g.rows {
			g.due -= g.rows
			n.places[r] = int32(64*g.firstWord + g.placed)
			g.placed++
		}
	}
	return grades, words
}

// bitmaps returns the rows of each source of a block, as bits at their places.
func (n *newton) bitmaps(block []int, words int) [][]uint64 {
	n.bitmapWords = slices.Grow(n.bitmapWords[:0], len(block)*words)[:len(block)*words]
	bitmaps := slices.Collect(slices.Chunk(n.bitmapWords, words))
	squares := make([][64]uint64, words)
	for part := range n.parts(block) {
		clear(squares)
		for i, word := range part.words {
			if place := n.places[part.rows[i]]; place != leftOut && word&part.mask != 0 {
				squares[place/64][place%64] = word
			}
		}
		for w := range squares {
			transposeBits(&squares[w])
			for i := part.from; i < part.to; i++ {
				bitmaps[i][w] = squares[w][block[i]%stripWidth]
			}
		}
	}
	return bitmaps
}

// addTile adds the rows in some words to the lower half of the Hessian.
func addTile(hessian [][]float64, bitmaps [][]uint64, from, to int, curvature float64) {
	var present []int
	var tiles [][]uint64
	for i, bitmap := range bitmaps {
		if slices.ContainsFunc(bitmap[from:to], func(word uint64) bool { return word != 0 }) {
			present = append(present, i)
			tiles = append(tiles, bitmap[from:to])
		}
	}
	for at, i := range present {
		row := hessian[i]
		other := 0
		for ; other+1 <= at; other += 2 {
			first, second := countCommon(tiles[at], tiles[other], tiles[other+1])
			row[present[other]] += curvature * float64(first)
			row[present[other+1]] += curvature * float64(second)
		}
		if other == at {
			own, _ := countCommon(tiles[at], tiles[at], tiles[at])
			row[i] += curvature * float64(own)
		}
	}
}

// countCommon counts the bits that a shares with b and with c, in one pass.
func countCommon(a, b, c []uint64) (withB, withC int) {
	b = b[:len(a)]
	c = c[:len(a)]
	for i, word := range a {
		withB += bits.OnesCount64(word & b[i])
		withC += bits.OnesCount64(word & c[i])
	}
	return withB, withC
}
