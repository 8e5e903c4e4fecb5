package pipelines

import (
	"cmp"
	"slices"

	"github.com/dawgma/dawgma/internal/fileio/seqio"
	"github.com/dawgma/dawgma/internal/store/shards"
	"github.com/dawgma/dawgma/msengine"
	"github.com/dawgma/dawgma/pipelines/partial"
	"github.com/dawgma/dawgma/reporting"
)

// MEMs writes the MEMs of each read, each with up to the given number of positions.
func (j *Job) MEMs(positions int) (Totals, error) {
	header, formatter := reporting.MEMsHeader, reporting.NewFormatter(j.Index)
	if positions > 0 {
		header = reporting.MEMsPositionsHeader
	}
	return j.stream(partial.MEMs, header, nil, func(w *worker) func(*batch) error {
		if j.Reads == nil {
			return w.mergeMEMs(formatter)
		}
		engine := msengine.New(j.Index)
		var mem reporting.MEM
		return func(b *batch) error {
			matches := engine.MEMs(w.pack(b), j.Parameters.MinLength)
			for i := range b.reads.Records {
				record := &b.reads.Records[i]
				if j.Partial {
					b.rows = w.encodeMatches(b.rows, record, matches.At(i), engine)
					continue
				}
				for _, match := range matches.At(i) {
					describe(&mem, engine, match, positions)
					b.rows = formatter.AppendMEM(b.rows, record.ID, &mem)
				}
			}
			return nil
		}
	})
}

func describe(mem *reporting.MEM, engine *msengine.Engine, match msengine.Match, positions int) {
	*mem = reporting.MEM{Start: match.Start, End: match.End, Count: engine.Count(match), Genomes: engine.AppendGenomes(mem.Genomes[:0], match), Positions: mem.Positions[:0]}
	if positions == 0 {
		return
	}
	for at := range engine.Occurrences(match) {
		if mem.Positions = append(mem.Positions, at); len(mem.Positions) == positions {
			break
		}
	}
}

// encodeMatches stores a read's MEMs and, given their engine, each one's count
// and genomes.
func (w *worker) encodeMatches(dst []byte, record *seqio.Record, matches []msengine.Match, engine *msengine.Engine) []byte {
	w.encoder.Begin(record.ID)
	w.encoder.Put(len(record.Seq), len(matches))
	start := 0
	for _, match := range matches {
		w.encoder.Put(match.Start-start, match.End-match.Start)
		if start = match.Start; engine != nil {
			w.genomes = engine.AppendGenomes(w.genomes[:0], match)
			w.encoder.Put(engine.Count(match))
			w.encoder.PutAscending(w.genomes)
		}
	}
	return w.encoder.AppendTo(dst)
}

// A matchMerger finds the MEMs of a set among those of its shards: the ones that
// no other contains.
type matchMerger struct {
	genomeCount int // in the set; 0 if the records hold no counts and genomes
	length      int
	mems        []reporting.MEM
	genomes     []uint32
}

// merge returns the id of read i of a block, and leaves its MEMs in m.mems.
func (m *matchMerger) merge(block *partial.Block, i int) ([]byte, error) {
	m.mems, m.genomes = m.mems[:0], m.genomes[:0]
	id, err := block.Each(i, m.decode)
	slices.SortFunc(m.mems, func(a, b reporting.MEM) int { return cmp.Or(a.Start-b.Start, b.End-a.End) })
	kept := m.mems[:0]
	for _, mem := range m.mems {
		if len(kept) == 0 || mem.End > kept[len(kept)-1].End {
			kept = append(kept, mem)
		} else if last := &kept[len(kept)-1]; mem.Start == last.Start && mem.End == last.End {
			from := len(m.genomes)
			m.genomes = append(append(m.genomes, last.Genomes...), mem.Genomes...)
			last.Count, last.Genomes = last.Count+mem.Count, m.genomes[from:]
			slices.Sort(last.Genomes)
		}
	}
	m.mems = kept
	return id, err
}

func (m *matchMerger) decode(file int, r *partial.Record) error {
	length := r.Int(seqio.MaxRecordBases)
	if file > 0 && length != m.length {
		return errOtherLength
	}
	m.length = length
	var mem reporting.MEM
	for range r.Count() {
		mem.Start += r.Int(length - mem.Start)
		if mem.End = mem.Start + r.Int(length-mem.Start); m.genomeCount > 0 {
			mem.Count = r.Int(1 << 56)
			from := len(m.genomes)
			m.genomes = r.AppendAscending(m.genomes, m.genomeCount)
			mem.Genomes = m.genomes[from:]
		}
		m.mems = append(m.mems, mem)
	}
	return nil
}

func (w *worker) mergeMEMs(formatter *reporting.Formatter) func(*batch) error {
	merger := matchMerger{genomeCount: len(shards.Of(w.Index).Genomes)}
	return func(b *batch) error {
		for i := range b.block.Len() {
			id, err := merger.merge(&b.block, i)
			if err != nil {
				return err
			}
			for m := range merger.mems {
				b.rows = formatter.AppendMEM(b.rows, id, &merger.mems[m])
			}
			b.Reads, b.Bases = b.Reads+1, b.Bases+merger.length
		}
		return nil
	}
}
