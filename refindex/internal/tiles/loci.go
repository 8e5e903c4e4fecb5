package tiles

import (
	"cmp"
	"maps"
	"math/bits"
	"slices"

	"github.com/dawgma/dawgma/internal/store/dna"
	"github.com/dawgma/dawgma/internal/store/tiling"
)

// This file divides a species among parts by locus. Its landmarks, a sample of the (K−1)-mers, are put in
// one order that keeps neighbours together. To get that order, each landmark is joined to the neighbours
// that it has in the most genomes, which gives a tree. The tree is walked with its smaller branches first,
// and the walk is cut into stretches with equal amounts of variation, one for each part. So a genome changes
// part once at each cut, and again wherever it is arranged unlike the others.

// mostLandmarks bounds the memory of that tree.
const mostLandmarks = 1 << 20

// A Portion is the stretch of an ACGT run that goes to one part. It starts at Offset, and ends with the run
// or with the border that the next portion starts with. Every portion but a run's first starts with a
// border.
type Portion struct{ Offset, Part int }

// loci has the landmarks that occur exactly once in some genome, and how they adjoin.
type loci struct {
	filter  tiling.Filter
	seeds   *tiling.Seeds
	weights []int               // These estimate how many distinct stretches end at each landmark.
	seen    map[uint64]struct{} // It has a sample of those stretches' digests.
	edges   map[[2]int32]int32  // These count the genomes in which two landmarks are neighbours.
}

// Divide divides genomes by locus among the given number of parts. kmers is about how many distinct K-mers
// they have. It calls visit for each genome in turn, with the portions of each of its ACGT runs.
func Divide(genomes Genomes, k, kmers, parts int, visit func(genome int, runs [][]Portion) error) error {
	l := &loci{filter: tiling.OneIn(6 + bits.Len(uint(kmers>>6/mostLandmarks))), seeds: tiling.NewSeeds(k), seen: map[uint64]struct{}{}, edges: map[[2]int32]int32{}}
	if err := each(genomes, l.findStretches, l.addGenome); err != nil {
		return err
	}
	partOf := l.share(parts)
	return each(genomes, func(j *job[[]Portion]) {
		unique, repeated := l.findLandmarks(&j.text)
		last := 0 // A run without any landmark goes with the one before it.
		for _, run := range j.text.Runs {
			n, m := countIn(unique, run), countIn(repeated, run)
			portions := l.portionsOf(run, unique[:n], repeated[:m], partOf, last)
			j.found, last = append(j.found, portions), portions[len(portions)-1].Part
			unique, repeated = unique[n:], repeated[m:]
		}
	}, func(j *job[[]Portion]) error { return visit(j.genome, j.found) })
}

// findLandmarks returns the landmarks that a genome has once, and those that it repeats, each in order of
// position.
func (l *loci) findLandmarks(text *dna.Strands) (unique, repeated []tiling.Hit) {
	var hits []tiling.Hit
	for _, run := range text.Runs {
		hits = l.filter.Scan(hits, text.Bases, run, l.seeds.Length)
	}
	counts := make(map[uint64]int32, len(hits))
	for _, h := range hits {
		counts[h.Key>>1]++
	}
	unique = hits[:0]
	for _, h := range hits {
		if counts[h.Key>>1] == 1 {
			unique = append(unique, h)
		} else {
			repeated = append(repeated, h)
		}
	}
	return unique, repeated
}

// countIn returns how many hits start before the end of a run. The hits must be in order of position.
func countIn(hits []tiling.Hit, run dna.Run) int {
	n, _ := slices.BinarySearchFunc(hits, run.End, func(h tiling.Hit, end int) int { return h.At - end })
	return n
}

// findStretches makes a stretch for each unique landmark of a genome. It reaches back to the landmark
// before, or to the start of the run.
func (l *loci) findStretches(j *job[stretch]) {
	hits, _ := l.findLandmarks(&j.text)
	for _, run := range j.text.Runs {
		n, last := countIn(hits, run), tiling.Hit{At: run.Start, Key: noLandmark}
		for _, h := range hits[:n] {
			found := stretch{Run: dna.Run{Start: last.At, End: h.At + l.seeds.Length}, keys: [2]uint64{last.Key, h.Key}}
			found.digest, last = digest(j.text.Duplex(), found.Run), h
			j.found = append(j.found, found)
		}
		hits = hits[n:]
	}
}

func (l *loci) addGenome(j *job[stretch]) error {
	const sampled = 4
	var last int32
	for _, found := range j.found {
		number := int32(l.seeds.Add(found.keys[1] >> 1))
		if int(number) == len(l.weights) {
			l.weights = append(l.weights, 1)
		}
		if found.keys[0] != noLandmark {
			l.edges[[2]int32{min(last, number), max(last, number)}]++
		}
		if _, isKnown := l.seen[found.digest]; found.digest>>32%sampled == 0 && !isKnown {
			l.seen[found.digest] = struct{}{}
			l.weights[number] += sampled
		}
		last = number
	}
	return nil
}

// spanningForest returns each landmark's neighbours in the forest of the commonest edges, by Kruskal's algorithm.
func (l *loci) spanningForest() [][]int32 {
	edges := slices.SortedFunc(maps.Keys(l.edges), func(a, b [2]int32) int {
		return cmp.Or(cmp.Compare(l.edges[b], l.edges[a]), slices.Compare(a[:], b[:]))
	})
	leaders, neighbours := make([]int32, len(l.weights)), make([][]int32, len(l.weights))
	for i := range leaders {
		leaders[i] = int32(i)
	}
	leaderOf := func(v int32) int32 {
		for ; leaders[v] != v; v = leaders[v] {
			leaders[v] = leaders[leaders[v]]
		}
		return v
	}
	for _, edge := range edges {
		if a, b := leaderOf(edge[0]), leaderOf(edge[1]); a != b {
			leaders[max(a, b)] = min(a, b)
			neighbours[edge[0]], neighbours[edge[1]] = append(neighbours[edge[0]], edge[1]), append(neighbours[edge[1]], edge[0])
		}
	}
	return neighbours
}

// share returns the part of each landmark.
func (l *loci) share(parts int) []int {
	children := l.spanningForest()
	// order lists each landmark after its parent, which is then no longer among its children.
	var order, roots []int32
	isListed := make([]bool, len(children))
	for root := range int32(len(children)) {
		if isListed[root] {
			continue
		}
		roots, order = append(roots, root), append(order, root)
		for i := len(order) - 1; i < len(order); i++ {
			v := order[i]
			isListed[v] = true
			children[v] = slices.DeleteFunc(children[v], func(child int32) bool { return isListed[child] })
			order = append(order, children[v]...)
		}
	}
	sizes := slices.Clone(l.weights)
	for _, v := range slices.Backward(order) {
		for _, child := range children[v] {
			sizes[v] += sizes[child]
		}
	}
	starts := make([]int, len(children))
	layOut := func(subtrees []int32, start int) (end int) {
		slices.SortStableFunc(subtrees, func(a, b int32) int { return sizes[a] - sizes[b] })
		for _, v := range subtrees {
			starts[v], start = start, start+sizes[v]
		}
		return start
	}
	total := layOut(roots, 0)
	for _, v := range order {
		layOut(children[v], starts[v]+l.weights[v])
		starts[v] = starts[v] * parts / total
	}
	return starts
}

// portionsOf divides a run at some of its unique landmarks. The stretch between two of them goes to the
// lower of their two parts, a rule that gives the same answer on both strands. But if the stretch is a long
// duplication, or the run has only repeated landmarks, it goes to the part of those repeated landmarks,
// where other genomes have the same sequence.
func (l *loci) portionsOf(run dna.Run, unique, repeated []tiling.Hit, partOf []int, otherwise int) (portions []Portion) {
	// A duplication with fewer than longCopy landmarks is likely a mobile element, so it stays with its
	// flanks.
	const longCopy = 48
	partAt := func(h tiling.Hit, otherwise int) int {
		if number, isKnown := l.seeds.Number(h.Key >> 1); isKnown {
			return partOf[number]
		}
		return otherwise
	}
	for i := range len(unique) + 1 {
		start, end, part := run.Start, run.End, otherwise
		if len(unique) > 0 {
			part = min(partAt(unique[max(i-1, 0)], 0), partAt(unique[min(i, len(unique)-1)], 0))
		}
		if i > 0 {
			start = unique[i-1].At
		}
		if i < len(unique) {
			end = unique[i].At + l.seeds.Length
		}
		n := countIn(repeated, dna.Run{End: end - l.seeds.Length + 1})
		if n >= longCopy || n > 0 && len(unique) == 0 {
			part = partAt(repeated[n/2], part)
		}
		repeated = repeated[n:]
		// A landmark at either end of the run has no stretch on that side.
		hasKmer := end-start > l.seeds.Length
		if len(portions) == 0 && (hasKmer || i == len(unique)) || hasKmer && part != portions[len(portions)-1].Part {
			portions = append(portions, Portion{start - run.Start, part})
		}
	}
	return portions
}
