package pipelines

import (
	"bytes"
	"slices"
	"unsafe"

	"github.com/dawgma/dawgma/classify"
	"github.com/dawgma/dawgma/internal/fileio/seqio"
	"github.com/dawgma/dawgma/internal/store/mem"
	"github.com/dawgma/dawgma/internal/store/router"
	"github.com/dawgma/dawgma/pipelines/internal/search"
	"github.com/dawgma/dawgma/reporting"
)

// A classifyWorker takes batches through the steps of package search, decides on their
// evidence, and formats the calls.
type classifyWorker struct {
	*worker
	of         *classifyJob
	classifier *classify.Classifier
	searcher   *search.Searcher
	voter      *router.Voter // It is nil if every read goes to every part.
	block      search.Block
	memory     search.Memory
	files      search.Files

	// These sum up the reads that count in tables.
	counts     *classify.Counts
	counted    Totals
	sawPairs   bool
	prefetches mem.PrefetchBatch
}

func (c *classifyJob) newWorker(base *worker) (func(*batch) error, error) {
	w := &classifyWorker{worker: base, of: c, classifier: c.classifier.Clone(), counts: classify.NewCounts(c.catalog)}
	w.searcher = search.NewSearcher(c.index.Parts(), w.classifier, c.plan)
	if c.router != nil {
		w.voter = c.router.NewVoter(c.routedDatabase().Splits())
	}
	c.live.change(func() { c.workers = append(c.workers, w) })
	return w.work, nil
}

// work takes a batch as far as the job does. That is all the way, unless the job is one round
// on a shard.
func (w *classifyWorker) work(b *batch) error {
	w.of.live.gate.RLock()
	defer w.of.live.gate.RUnlock()
	queue, err := w.ask(b)
	if err != nil {
		return err
	}
	if w.writesPartial() && w.partials == nil {
		w.writeMatches(b)
		return nil
	}
	evidence, err := w.searcher.Gather(&w.block, queue)
	if err != nil {
		return err
	}
	if w.writesPartial() {
		w.writeEvidence(b, evidence)
		return nil
	}
	return w.emit(b, w.classifier.Decide(evidence, func(i int) bool { return w.isSpare(b, i) }))
}

// spareMark ends the id of a spare read in partial scores. No id has a space of its own.
const spareMark = " "

// isSpare reports whether read or pair i has a row, but counts in no table.
func (w *classifyWorker) isSpare(b *batch, i int) bool {
	if w.isMerge() {
		return bytes.HasSuffix(b.block.ID(i), []byte(spareMark))
	}
	return !b.reads.Paired && b.reads.Records[i].IsSpare
}

// ask makes a batch the worker's block, and returns the queue that its evidence comes from. It
// routes the reads and joins their MEMs, unless other jobs or earlier passes have done that.
func (w *classifyWorker) ask(b *batch) (search.Queue, error) {
	s, block := w.searcher, &w.block
	w.files.Reset(s, &b.block, b.reads.Records)
	switch {
	case w.isMerge():
		block.Fragments = b.block.Len()
		return &w.files, nil
	case w.waiting != nil:
		b.reads.Restore(b.parcel.Open(s, block))
		return &b.parcel, nil
	}
	w.fillBlock(block, b, w.classifier.Rule.Traces)
	w.memory.Reset(s)
	switch {
	case w.partials != nil:
		s.AskAll(block, &w.memory, search.Score)
		if err := s.Join(block, &w.files); err != nil {
			return nil, err
		}
		return &w.memory, s.StitchAgain(block)
	case w.writesPartial():
		s.AskAll(block, &w.memory, search.Match)
	default:
		s.Route(block, &w.memory, w.voter)
	}
	return &w.memory, s.Join(block, &w.memory)
}

// fillBlock packs the reads of a batch, without those of any host.
func (w *worker) fillBlock(block *search.Block, b *batch, needsQualities bool) {
	if w.host != nil {
		w.removeHost(&b.reads)
	}
	block.Reads, block.Mates, block.Qualities = w.pack(b), b.reads.Mates(), block.Qualities[:0]
	block.Fragments = len(b.reads.Records) / block.Mates
	b.totals.Reads = block.Fragments
	for i := 0; needsQualities && i < len(b.reads.Records); i++ {
		block.Qualities = append(block.Qualities, b.reads.Records[i].Qual)
	}
}

// writeMatches gives each read a record of its MEMs.
func (w *classifyWorker) writeMatches(b *batch) {
	for i := range b.reads.Records {
		read := &b.reads.Records[i]
		w.encoder.Begin(read.ID)
		w.encoder.Fields = search.AppendMatches(w.encoder.Fields, len(read.Seq), w.block.MEMs.At(i))
		b.rows = w.encoder.AppendTo(b.rows)
	}
}

// writeEvidence gives each read or pair a record of its evidence.
func (w *classifyWorker) writeEvidence(b *batch, evidence []classify.Evidence) {
	for i := range evidence {
		id := w.idOf(b, i)
		if w.isSpare(b, i) {
			id = slices.Concat(id, []byte(spareMark))
		}
		w.encoder.Begin(id)
		w.classifier.Settle(&evidence[i])
		w.encoder.Fields = evidence[i].AppendEncoded(w.encoder.Fields)
		b.rows = w.encoder.AppendTo(b.rows)
	}
}

// emit gives the calls of a batch to every output.
func (w *classifyWorker) emit(b *batch, calls []classify.Call) error {
	formatter, each := w.of.formatter, w.of.options.Each
	b.totals = Totals{Reads: len(calls)}
	for i := range calls {
		// A large batch has left the cache since it was packed.
		if ahead := i + mem.Lookahead; ahead < len(b.reads.Records) && !b.reads.Paired {
			mem.Stream(&w.prefetches, unsafe.SliceData(b.reads.Records[ahead].ID))
		}
		id, call := w.idOf(b, i), &calls[i]
		switch {
		case w.rows == nil:
		case w.format == Kraken:
			b.rows = formatter.AppendKraken(b.rows, id, call)
		case w.format == Themisto:
			b.rows = reporting.AppendThemisto(b.rows, call)
		default:
			b.rows = formatter.AppendCall(b.rows, id, call)
		}
		if each != nil {
			deliver(b, each, id, cloneCall(*call))
		}
		length := call.Length()
		if b.totals.Bases += length; !w.isSpare(b, i) {
			w.counts.Add(calls[i : i+1])
			w.counted.Reads, w.counted.Bases = w.counted.Reads+1, w.counted.Bases+length
		}
		w.sawPairs = w.sawPairs || len(call.Mates) == 2
	}
	if w.of.sorting != nil {
		w.keep(b, calls)
		return nil
	}
	return w.extract(b, len(calls), func(i int) (classified, chosen bool) {
		return calls[i].Node != classify.Unclassified, w.of.selection.has(&calls[i])
	})
}

// idOf returns the id of read or pair i.
func (w *classifyWorker) idOf(b *batch, i int) []byte {
	switch {
	case w.isMerge():
		return bytes.TrimSuffix(b.block.ID(i), []byte(spareMark))
	case b.reads.Paired:
		return seqio.PairID(b.reads.Records[2*i].ID)
	}
	return b.reads.Records[i].ID
}

func cloneCall(call classify.Call) classify.Call {
	call.Genomes = slices.Clone(call.Genomes)
	call.RunnersUp = slices.Clone(call.RunnersUp)
	call.Mates = slices.Clone(call.Mates)
	for i := range call.Mates {
		call.Mates[i].Hits = slices.Clone(call.Mates[i].Hits)
	}
	return call
}
