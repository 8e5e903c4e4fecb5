package abundance

import (
	"math"
)

const (
	// The estimate has converged when a round would move no source by more than
	// readTolerance, or by more than tolerance of all reads if that is more.
	readTolerance = 0.01
	tolerance     = 1e-8
	newtonRounds  = 100
	// warmUpSteps of expectation-maximisation bring the depths near enough.
	warmUpSteps = 5
	// flatSlope is the slope, relative to a source's length, that is rounding error.
	flatSlope = 1e-10

	// The Hessians of the first round look at firstGradeLimit classes of each
	// grade. That doubles every other round, so a hard problem ends with them all.
	firstGradeLimit = 64

	// The estimate stops once the cubes of its blocks' sizes, which are the cost of
	// factoring them, add up to newtonWork. That takes a minute or two.
	newtonWork = 6e11
)

// newton finds the likeliest depth of each source: its reads for each base. A
// class's total is the sum of the depths of its best sources, and nearOdds times that of
// its runners-up. The cost to minimise is
//
//	Σ length × depth − Σ reads × log(total),
//
// over sources and classes. At the minimum, the sources' reads add up to all reads.
//
// Each round takes the sources that have reads or would gain some, cuts them into
// blocks of relatives, and makes a step of Newton's method in each block in turn.
// Unlike a step of expectation-maximisation, it is no shorter for near-identical
// genomes, and it takes absent ones to exactly 0.
type newton struct {
	sources []source
	strips  []strip
	depths  []float64

	weights [rowsPerClass]float64 // These are 1 and nearOdds.
	// pulls has, by row, the slope of its class's log-likelihood in each of its sources.
	pulls []float64

	// These are by class.
	reads  []float64
	totals []float64
	// No total is below its floor at the minimum. There, a parabola stands in for
	// the logarithm, so that a step may take a total to 0 at a finite cost.
	floors []float64

	// gradeLimit is the most classes of one grade that a Hessian looks at.
	gradeLimit int

	// These are buffers for one block, by row.
	changes     []float64
	curvatures  []float64
	places      []int32
	isListed    []bool
	bitmapWords []uint64

	blockRows, blockClasses []int32
}

// fitByNewton returns the genomes' shares of reads after at most the given rounds.
func fitByNewton(classes []class, lengths []float64, nearOdds float64, rounds int) (shares []float64, converged bool) {
	n := newNewton(classes, lengths, nearOdds)
	allReads := n.warmUp()
	work := 0.0
	for round := 0; round < rounds && work < newtonWork && !converged; round++ {
		moved := 0.0
		n.gradeLimit = firstGradeLimit << min(round/2, 20)
		pulls := n.sourcePulls()
		for i, block := range n.blocks(pulls, round) {
			if i > 0 {
				n.refresh(pulls, block)
			}
			moved = max(moved, n.improve(block, pulls))
			work += math.Pow(float64(len(block)), 3)
		}
		converged = moved <= max(readTolerance, tolerance*allReads)
	}
	explained := 0.0
	for s, source := range n.sources {
		explained += n.depths[s] * source.length
	}
	shares = make([]float64, len(lengths))
	for s, source := range n.sources {
		for _, g := range source.genomes {
			shares[g] = n.depths[s] * source.length / explained / float64(len(source.genomes))
		}
	}
	return shares, converged
}

func newNewton(classes []class, lengths []float64, nearOdds float64) *newton {
	rows := rowsPerClass * len(classes)
	floats := func(n int) []float64 { return make([]float64, n) }
	n := &newton{
		sources: findSources(classes, lengths), weights: [...]float64{1, nearOdds},
		reads: floats(len(classes)), totals: floats(len(classes)), floors: floats(len(classes)),
		pulls: floats(rows), changes: floats(rows), curvatures: floats(rows), places: make([]int32, rows), isListed: make([]bool, rows),
	}
	n.strips = newStrips(classes, n.sources, len(lengths))
	n.depths = make([]float64, len(n.strips)*stripWidth)
	for c := range classes {
		n.reads[c] = classes[c].reads
		n.floors[c] = classes[c].reads / lengths[classes[c].firstGenome()]
	}
	return n
}

// warmUp sets the first depths, and returns the number of reads.
func (n *newton) warmUp() (allReads float64) {
	for _, reads := range n.reads {
		allReads += reads
	}
	for s, source := range n.sources {
		n.depths[s] = allReads / float64(len(n.sources)) / source.length
	}
	for range warmUpSteps {
		n.addUpTotals()
		for c, total := range n.totals {
			n.setPull(int32(c), n.reads[c]/total)
		}
		for s, pull := range n.sourcePulls() {
			n.depths[s] *= pull / n.sources[s].length
		}
	}
	n.addUpTotals()
	for c := range int32(len(n.reads)) {
		n.setPull(c, n.pull(c))
	}
	return allReads
}

func (n *newton) addUpTotals() {
	for at := range n.strips {
		n.strips[at].addToRows(n.changes, (*[stripWidth]float64)(n.depths[at*stripWidth:]))
	}
	for c := range n.totals {
		n.totals[c] = n.change(int32(c))
	}
	clear(n.changes)
}

// change returns what the changes in its rows add to a class's total.
func (n *newton) change(c int32) float64 {
	return n.changes[rowsPerClass*c] + n.weights[1]*n.changes[rowsPerClass*c+1]
}

func (n *newton) setPull(c int32, pull float64) {
	n.pulls[rowsPerClass*c] = pull
	n.pulls[rowsPerClass*c+1] = n.weights[1] * pull
}

// sourcePulls returns the sum of the pulls of each source's rows. The cost's
// slope is the source's length less that.
func (n *newton) sourcePulls() []float64 {
	pulls := make([]float64, 0, len(n.depths))
	for at := range n.strips {
		sums := n.strips[at].sumOverRows(n.pulls)
		pulls = append(pulls, sums[:]...)
	}
	return pulls[:len(n.sources)]
}

func (n *newton) pull(c int32) float64 {
	above := max(n.totals[c], n.floors[c])
	return n.reads[c] / above * (2 - n.totals[c]/above)
}

func (n *newton) curvature(row int32) float64 {
	c := row / rowsPerClass
	ratio := n.weights[row%rowsPerClass] / max(n.totals[c], n.floors[c])
	return n.reads[c] * ratio * ratio
}

// gain returns what a class's log-likelihood gains from a change in its total.
func (n *newton) gain(c int32, change float64) float64 {
	total, floor := n.totals[c], n.floors[c]
	if min(total, total+change) >= floor {
		return n.reads[c] * math.Log1p(change/total)
	}
	extendedLog := func(ratio float64) float64 {
		if ratio >= 1 {
			return math.Log(ratio)
		}
		return (ratio - 1) * (3 - ratio) / 2
	}
	return n.reads[c] * (extendedLog((total+change)/floor) - extendedLog(total/floor))
}

// refresh updates the pulls on a block's sources, after steps in other blocks.
func (n *newton) refresh(pulls []float64, block []int) {
	for part := range n.parts(block) {
		sums := part.sumOverRows(n.pulls)
		for _, s := range block[part.from:part.to] {
			pulls[s] = sums[s%stripWidth]
		}
	}
}

// improve makes one step in a block. It returns the most reads that the whole
// step would move, even if only a part of it lowers the cost.
func (n *newton) improve(block []int, pulls []float64) (moved float64) {
	var model quadratic
	isFlat := true
	for _, s := range block {
		slope := n.sources[s].length - pulls[s]
		slack := flatSlope * n.sources[s].length
		model.gradient = append(model.gradient, slope)
		model.slack = append(model.slack, slack)
		isFlat = isFlat && slope >= -slack && (slope <= slack || n.depths[s] == 0)
	}
	if isFlat {
		return 0
	}
	rows, classes := n.rowsOf(block)
	model.hessian = n.hessian(block, rows)
	for i, s := range block {
		model.room = append(model.room, allowedFall(n.depths[s], model.hessian[i][i]))
	}
	step := model.minimise()
	n.take(block, classes, step, dot(model.gradient, step))
	for i, s := range block {
		moved = max(moved, math.Abs(step[i])*n.sources[s].length)
	}
	return moved
}

// allowedFall keeps a source from falling to 0 in one step while it makes up much
// of some class's total. The model cannot see the logarithm's pole there, and the
// source would come back only by doubling in each round.
func allowedFall(depth, curvature float64) float64 {
	const ownReads, mostLost = 0.05, 0.75
	if depth*depth*curvature > ownReads {
		return mostLost * depth
	}
	return depth
}

// rowsOf returns the rows that hold a source of the block and have weight, and their classes.
// The results are valid until the next call.
func (n *newton) rowsOf(block []int) (rows, classes []int32) {
	rows, classes = n.blockRows[:0], n.blockClasses[:0]
	for part := range n.parts(block) {
		for i, row := range part.rows {
			if n.isListed[row] || part.words[i]&part.mask == 0 || n.weights[row%rowsPerClass] == 0 {
				continue
			}
			n.isListed[row] = true
			rows = append(rows, row)
			if !n.isListed[row^1] {
				classes = append(classes, row/rowsPerClass)
			}
		}
	}
	for _, row := range rows {
		n.isListed[row] = false
	}
	n.blockRows, n.blockClasses = rows, classes
	return rows, classes
}

// take halves a step until it lowers the cost by a part of what its slope
// promises (Armijo's rule), and then makes it.
func (n *newton) take(block []int, classes []int32, step []float64, slope float64) {
	const promisedPart, shortest = 1e-4, 1e-9
	addedReads := 0.0
	for part := range n.parts(block) {
		var values [stripWidth]float64
		for i := part.from; i < part.to; i++ {
			values[block[i]%stripWidth] = step[i]
			addedReads += step[i] * n.sources[block[i]].length
		}
		part.addToRows(n.changes, &values)
	}
	share := 1.0
	for ; share > shortest; share /= 2 {
		cost := share * addedReads
		for _, c := range classes {
			cost -= n.gain(c, share*n.change(c))
		}
		if cost <= promisedPart*share*slope {
			break
		}
	}
	for i, s := range block {
		n.depths[s] = max(n.depths[s]+share*step[i], 0)
	}
	for _, c := range classes {
		n.totals[c] += share * n.change(c)
		n.setPull(c, n.pull(c))
		clear(n.changes[rowsPerClass*c:][:rowsPerClass])
	}
}
