package msengine

import (
	"github.com/dawgma/dawgma/internal/store/colour"
	"github.com/dawgma/dawgma/internal/store/dictionary"
	"github.com/dawgma/dawgma/internal/store/graph"
	"github.com/dawgma/dawgma/internal/store/tiling"
)

const (
	// segmentLength is the distance between the places where a long read may be
	// cut, so that its parts run in different lanes.
	segmentLength = 512
	// repeatBudget is how often a segment's descents may match each base before
	// it goes on with the walk. Only overlapping long matches, as in tandem
	// repeats, spend it.
	repeatBudget = 16
)

// A searcher runs the searches of one graph.
type searcher struct {
	lanes
	// trustedLength is the length from which a match is taken to be no accident.
	trustedLength int
	// These are the constants, or smaller values in tests.
	segmentLength, repeatBudget int

	segments []segment
	tasks    [laneCount]task
	// descents start where reads may be cut into segments, or at the spans that Holders is given.
	descents []descent

	// MEMs are found in no order. They wait in unsorted, and places then says where those of each
	// segment go. forMS holds the sorted ones that give the MS of a pruned graph.
	unsorted, forMS []found
	places          []int32

	// These serve a pruned graph. finder is nil for a full one.
	finder      *dictionary.Finder
	minLength   int
	prunedTasks []prunedTask // There is one for each segment.
	// lookups wait for the finder, and askers has the task of each.
	lookups    []dictionary.Lookup
	askers     []int32
	descending []int32 // The latest answers have sent these tasks down the graph.
	idle       queue   // These lanes have no task.
	entrances  []entrance

	// These serve a graph of tiles. keepsHolders is false for MS, which needs no genomes.
	keepsHolders bool
	computed     computedSets
	sweep        tiling.Sweep
	walked       []found
}

// turnTo makes the searcher one of a graph, and keeps its buffers.
func (s *searcher) turnTo(g *graph.Graph) {
	if s.g == nil {
		s.segmentLength, s.repeatBudget = segmentLength, repeatBudget
	}
	s.g = g
	s.trustedLength = graph.ChanceLength(g.Symbols) + 2
	s.room.TurnTo(g)
	s.computed = computedSets{s.computed.words[:0], colour.BitmapWords(g.Genomes)}
	s.matcher.TurnTo(g)
	if !g.IsPruned() {
		s.finder = nil
		return
	}
	if s.finder == nil {
		s.finder = new(dictionary.Finder)
	}
	s.finder.TurnTo(&g.Dictionary, g.Text)
}

// load turns to a batch of reads.
func (s *searcher) load(reads *Reads) {
	s.text = reads.Duplex()
	if s.finder != nil && s.finder.Load(reads) {
		s.computed.words = s.computed.words[:0]
	}
}

// A segment is the start positions [start, stop) within a run of unambiguous
// bases. No long match crosses from one segment into the next.
type segment struct {
	start, stop int
	limit       int // It is the end of the run.
	reached     int // It is where the longest match from start-1 ends, and at least start.
	offset      int // Adding it to a position gives the place of its MS value.
}

// A task is the search of a segment, in the lane of the same number. start and
// reached move on as it goes.
type task struct {
	segment
	number    int
	pivot     int // The next MEM must reach this position. It is 0 while the lane descends rightwards.
	filtering bool
	hasMEM    bool
	credit    int         // It is how many bases the task may yet match again before it must walk.
	first     firstUnitig // The match that the lane is following starts in it.
}

// each runs n tasks, laneCount at a time. begin starts task i in a lane.
// resume is called when the lane is done, and reports whether it started it again.
func (s *searcher) each(n int, begin func(id uint8, i int), resume func(id uint8) bool) {
	next := 0
	fill := func(id uint8) {
		if next < n {
			begin(id, next)
			next++
		}
	}
	for id := range uint8(laneCount) {
		fill(id)
	}
	for s.busy() {
		for _, id := range s.step() {
			if !resume(id) {
				fill(id)
			}
		}
	}
}

// longMatch returns the length of a match that keeps a run from being cut.
func (s *searcher) longMatch() int { return max(s.segmentLength/2, s.g.Dictionary.K) }

// split divides the reads into segments. It descends from the base before each
// place where a run may be cut, and cuts it there unless that match is long.
func (s *searcher) split(reads *Reads) {
	s.load(reads)
	longMatch := s.longMatch()
	s.descents = s.descents[:0]
	for _, run := range reads.Strands.Runs {
		for at := run.Start + s.segmentLength; at+longMatch < run.End; at += s.segmentLength {
			s.descents = append(s.descents, descent{from: int32(at - 1), limit: int32(at + longMatch)})
		}
	}
	s.descendAll(s.descents)
	s.segments = s.segments[:0]
	cuts, firstRun, before := s.descents, 0, 0
	for _, read := range reads.Reads {
		for _, run := range reads.Strands.Runs[firstRun:read.RunsEnd] {
			next := segment{start: run.Start, stop: run.End, limit: run.End, reached: run.Start, offset: before - read.Start}
			for ; len(cuts) > 0 && int(cuts[0].from) < run.End; cuts = cuts[1:] {
				if c := &cuts[0]; c.end < c.limit {
					s.segments = append(s.segments, next)
					next.start = int(c.from) + 1
					next.reached = max(int(c.end), next.start)
					s.segments[len(s.segments)-1].stop = next.start
				}
			}
			s.segments = append(s.segments, next)
		}
		firstRun = read.RunsEnd
		before += read.Length
	}
}

// newTask returns the task of segment i.
func (s *searcher) newTask(i int) task {
	return task{segment: s.segments[i], number: i, credit: s.repeatBudget * s.segmentLength}
}

// open gives segment i to the task of a lane, and descends from its start.
func (s *searcher) open(id uint8, i int) {
	t := &s.tasks[id%laneCount]
	*t = s.newTask(i)
	s.start(id, t.start, t.limit)
}

// startLeftwards descends from pivot towards the task's start.
func (s *searcher) startLeftwards(id uint8, t *task, pivot int) {
	t.pivot = pivot
	s.start(id, s.text.Mirror-pivot, s.text.Mirror-t.start)
}

// charge accounts for a match from t.start to end: the task earns for the new
// bases and pays for all. Once its credit is negative, it must walk.
func (s *searcher) charge(t *task, end int) {
	t.credit += s.repeatBudget*(end-t.reached) - (end - t.start)
	t.reached = end
}
