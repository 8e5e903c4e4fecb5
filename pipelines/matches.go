package pipelines

import (
	"cmp"
	"slices"

	"github.com/dawgma/dawgma/internal/fileio/seqio"
	"github.com/dawgma/dawgma/msengine"
	"github.com/dawgma/dawgma/pipelines/internal/partial"
	"github.com/dawgma/dawgma/reporting"
)

// encodeMatches stores a read's MEMs and, given their engine, each one's count
// and genomes.
func (w *worker) encodeMatches(dst []byte, record *seqio.Record, matches []msengine.Match, engine *msengine.Engine) []byte {
	w.encoder.Begin(record.ID)
	w.encoder.Put(len(record.Seq), len(matches))
	start := 0
	for _, match := range matches {
		w.encoder.Put(match.Start-start, match.End-match.Start)
		start = match.Start
		if engine != nil {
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
	genomeCount int // It is that of the set, or 0 if the records hold no counts and genomes.
	length      int
	mems        []reporting.MEM
	genomes     []uint32
}

// merge returns the id of read i of a block, and leaves its MEMs in m.mems.
func (m *matchMerger) merge(block *partial.Block, i int) ([]byte, error) {
	m.mems = m.mems[:0]
	m.genomes = m.genomes[:0]
	id, err := block.Each(i, m.decode)
	slices.SortFunc(m.mems, func(a, b reporting.MEM) int { return cmp.Or(a.Start-b.Start, b.End-a.End) })
	kept := m.mems[:0]
	for _, mem := range m.mems {
		if len(kept) == 0 || mem.End > kept[len(kept)-1].End {
			kept = append(kept, mem)
		} else if last := &kept[len(kept)-1]; mem.Start == last.Start && mem.End == last.End {
			from := len(m.genomes)
			m.genomes = append(append(m.genomes, last.Genomes...), mem.Genomes...)
			last.Count += mem.Count
			last.Genomes = m.genomes[from:]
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
		mem.End = mem.Start + r.Int(length-mem.Start)
		if m.genomeCount > 0 {
			mem.Count = r.Int(1 << 56)
			from := len(m.genomes)
			m.genomes = r.AppendAscending(m.genomes, m.genomeCount)
			mem.Genomes = m.genomes[from:]
		}
		m.mems = append(m.mems, mem)
	}
	return nil
}
