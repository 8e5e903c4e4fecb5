package pipelines

import (
	"bytes"
	"fmt"
	"math"
	"slices"

	"github.com/dawgma/dawgma/classify"
	"github.com/dawgma/dawgma/internal/fileio/seqio"
	shards "github.com/dawgma/dawgma/internal/index"
	"github.com/dawgma/dawgma/msengine"
	"github.com/dawgma/dawgma/pipelines/internal/partial"
)

// rounds holds the buffers for classifying one shard a job. Genomes are scored
// along the MEMs of the whole set, which no shard knows alone. So each shard
// first writes its matches, then credits its genomes along everyone's, and the
// merge decides.
type rounds struct {
	merger   matchMerger
	matches  msengine.Lists[msengine.Match]
	merged   [1]classify.Evidence
	decoded  classify.Evidence
	sketches []classify.Sketch // There is one for each file that has them.
}

// otherMates starts the scores of a single read in a run of pairs, or of a pair in
// a run of single reads, as a BAM file may mix them. No read is that long.
const otherMates = seqio.MaxRecordBases + 1

func (w *classifyWorker) findMatches(b *batch) error {
	matches := w.classifier.Matches(w.pack(b))
	for i := range b.reads.Records {
		b.rows = w.encodeMatches(b.rows, &b.reads.Records[i], matches.At(i), nil)
	}
	if b.reads.Paired {
		b.totals.Reads /= 2
	}
	return nil
}

func (w *classifyWorker) creditMatches(b *batch) error {
	w.matches.Reset()
	for i, record := range b.reads.Records {
		id, err := w.merger.merge(&b.block, i)
		if err != nil {
			return err
		}
		if !bytes.Equal(id, record.ID) || w.merger.length != len(record.Seq) {
			return w.otherReads()
		}
		for _, mem := range w.merger.mems {
			w.matches.Items = append(w.matches.Items, msengine.Match{Start: mem.Start, End: mem.End})
		}
		w.matches.EndList()
	}
	reads := w.pack(b)
	evidence := w.classifier.Credit(reads, &w.matches, b.reads.Paired)
	var sketches []classify.Sketch
	if w.sketched {
		sketches = w.surveyor.Sketches(reads, w.qualitiesOf(b), evidence)
	}
	for i, e := range evidence {
		w.encoder.Begin(fragmentID(&b.reads, i))
		w.encodeEvidence(e)
		if w.sketched {
			w.encodeSketch(sketches[i])
		}
		b.rows = w.encoder.AppendTo(b.rows)
	}
	b.totals.Reads = len(evidence)
	return nil
}

func (w *classifyWorker) encodeEvidence(e classify.Evidence) {
	if (len(e.Mates) == 2) != w.parameters.Paired {
		w.encoder.Put(otherMates)
	}
	for _, mate := range e.Mates {
		w.encoder.Put(mate.Length, len(mate.Hits))
		start := 0
		for _, hit := range mate.Hits {
			w.encoder.Put(hit.Start-start, hit.End-hit.Start, hit.Taxon-classify.Unclassified)
			start = hit.Start
		}
	}
	w.encodeScores(&e)
	w.encoder.Put(e.Ambiguous)
	if e.Recount == nil {
		w.encoder.Put(0)
		return
	}
	w.encoder.Put(1)
	w.encodeScores(e.Recount)
}

func (w *classifyWorker) encodeScores(e *classify.Evidence) {
	w.encoder.Put(len(e.Levels))
	for _, level := range e.Levels {
		w.encoder.Put(level.Points, level.Taxon-classify.Unclassified)
	}
	w.encoder.PutAscending(e.Genomes)
	w.encoder.Put(e.Slack, len(e.RunnersUp))
	for _, runnerUp := range e.RunnersUp {
		w.encoder.Put(int(runnerUp.Genome), e.Levels[0].Points-int(runnerUp.Points))
	}
}

// decodeEvidence reads a record into e, and reuses its memory.
func (w *classifyWorker) decodeEvidence(e *classify.Evidence, r *partial.Record) {
	set := shards.Of(w.index)
	taxon := func() int { return r.Int(len(set.Tree.Nodes)) + classify.Unclassified }
	if e.Mates == nil {
		e.Mates = make([]classify.Mate, 2)
	}
	e.Mates = e.Mates[:1]
	isException := r.Skip(otherMates)
	if w.parameters.Paired != isException {
		e.Mates = e.Mates[:2]
	}
	for m := range e.Mates {
		mate := &e.Mates[m]
		mate.Length = r.Int(seqio.MaxRecordBases)
		mate.Hits = mate.Hits[:0]
		start := 0
		for range r.Count() {
			start += r.Int(mate.Length - start)
			end := start + r.Int(mate.Length-start)
			mate.Hits = append(mate.Hits, classify.Hit{Start: start, End: end, Taxon: taxon()})
		}
	}
	decodeScores(e, r, set)
	e.Ambiguous, e.Recount = 0, nil
	if r.Version < partial.RunnersUpVersion {
		return
	}
	call := classify.Call{Mates: e.Mates}
	_, covered := call.Coverage()
	e.Ambiguous = r.Int(call.Length() - covered)
	if hasRecount := r.Int(1) == 1; hasRecount {
		e.Recount = new(classify.Evidence)
		decodeScores(e.Recount, r, set)
	}
}

func decodeScores(e *classify.Evidence, r *partial.Record, set *shards.Set) {
	e.Levels = e.Levels[:0]
	for range r.Count() {
		e.Levels = append(e.Levels, classify.Level{Points: r.Int(math.MaxInt32), Taxon: r.Int(len(set.Tree.Nodes)) + classify.Unclassified})
	}
	e.Genomes = r.AppendAscending(e.Genomes[:0], len(set.Genomes))
	e.Slack, e.RunnersUp = 0, e.RunnersUp[:0]
	if r.Version < partial.RunnersUpVersion {
		return
	}
	e.Slack = r.Int(math.MaxInt32)
	best := 0
	if len(e.Levels) > 0 {
		best = e.Levels[0].Points
	}
	for range r.Count() {
		genome := r.Int(len(set.Genomes) - 1)
		e.RunnersUp = append(e.RunnersUp, classify.RunnerUp{Genome: uint32(genome), Points: int32(best - r.Int(best-1))})
	}
}

// mergeRecord adds one file's record of a read to those of the files before it.
func (w *classifyWorker) mergeRecord(file int, r *partial.Record) error {
	evidence := &w.decoded
	if file == 0 {
		evidence = &w.merged[0]
	}
	w.decodeEvidence(evidence, r)
	if w.partials.IsSketched(file) {
		last := len(w.sketches)
		w.sketches = slices.Grow(w.sketches, 1)[:last+1]
		w.decodeSketch(&w.sketches[last], r)
	}
	if file == 0 {
		return nil
	}
	return w.merged[0].Merge(w.decoded, w.index)
}

func (w *classifyWorker) mergeScores(b *batch) error {
	for i := range b.block.Len() {
		w.sketches = w.sketches[:0]
		id, err := b.block.Each(i, w.mergeRecord)
		if err != nil {
			return err
		}
		calls := w.classifier.Decide(w.merged[:])
		if w.surveyor != nil {
			if err := w.surveyor.AddSketches(&w.merged[0], w.sketches); err != nil {
				return fmt.Errorf("%s or another of the partial results is damaged: read %s: %w", w.partials.Name(), id, err)
			}
		}
		w.emit(b, id, &calls[0])
		b.totals.Reads++
		b.totals.Bases += calls[0].Length()
		w.sawPairs = w.sawPairs || len(calls[0].Mates) == 2
		w.profile.Add(calls)
	}
	return nil
}

func (w *classifyWorker) encodeSketch(sketch classify.Sketch) {
	w.encoder.Put(sketch.Accuracy, len(sketch.Markers))
	for _, marker := range sketch.Markers {
		w.encoder.Put(marker.Mate, marker.Start, int(marker.Bases))
		w.encoder.PutAscending(marker.Genomes)
	}
	w.encoder.Put(sketch.Sites, sketch.Changes, len(sketch.Places))
	for _, place := range sketch.Places {
		w.encoder.Put(place.Anchor, int(place.Genome), place.Offset, place.Copies)
	}
}

// decodeSketch reads the rest of a record into sketch, and reuses its memory.
func (w *classifyWorker) decodeSketch(sketch *classify.Sketch, r *partial.Record) {
	genomes := len(shards.Of(w.index).Genomes)
	sketch.Accuracy = r.Int(math.MaxInt32)
	count := r.Count()
	sketch.Markers = slices.Grow(sketch.Markers[:0], count)[:count]
	for i := range sketch.Markers {
		marker := &sketch.Markers[i]
		marker.Mate = r.Int(1)
		marker.Start = r.Int(math.MaxInt32)
		marker.Bases = uint64(r.Int(math.MaxInt))
		marker.Genomes = r.AppendAscending(marker.Genomes[:0], genomes)
	}
	sketch.Sites, sketch.Changes, sketch.Places = 0, 0, sketch.Places[:0]
	if r.Version < partial.RunnersUpVersion {
		return
	}
	sketch.Sites = r.Int(math.MaxInt32)
	sketch.Changes = r.Int(sketch.Sites)
	for range r.Count() {
		place := classify.Place{Anchor: r.Int(math.MaxInt32), Genome: uint32(r.Int(genomes - 1)), Offset: r.Int(math.MaxInt), Copies: r.Int(math.MaxInt32)}
		sketch.Places = append(sketch.Places, place)
	}
}
