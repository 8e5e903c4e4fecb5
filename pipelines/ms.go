package pipelines

import (
	"errors"

	"github.com/dawgma/dawgma/msengine"
	"github.com/dawgma/dawgma/pipelines/partial"
	"github.com/dawgma/dawgma/reporting"
)

var errOtherLength = errors.New("the read has another length here: the results are from different reads")

// MS writes the matching statistics of each read, as TSV or in SPUMONI's format.
func (j *Job) MS(spumoni bool) (Totals, error) {
	header, appendRow := reporting.MSHeader, reporting.AppendMS
	if spumoni {
		header, appendRow = "", reporting.AppendSPUMONI
	}
	return j.stream(partial.MS, header, nil, func(w *worker) func(*batch) error {
		if j.Reads == nil {
			return mergeMS(appendRow)
		}
		engine, appendRow := msengine.New(j.Index), appendRow
		if j.Partial {
			appendRow = w.encodeMS
		}
		return func(b *batch) error {
			profiles := engine.MS(w.pack(b))
			for i := range b.reads.Records {
				b.rows = appendRow(b.rows, b.reads.Records[i].ID, profiles.At(i))
			}
			return nil
		}
	})
}

// encodeMS stores how far each match ends after the last, which is mostly 0 or 1.
func (w *worker) encodeMS(dst, id []byte, ms []int32) []byte {
	w.encoder.Begin(id)
	w.encoder.Put(len(ms))
	end := 0
	for i, length := range ms {
		w.encoder.Put(i + int(length) - end)
		end = i + int(length)
	}
	return w.encoder.AppendTo(dst)
}

// mergeMS takes the greatest value of any shard at each base.
func mergeMS(appendRow func(dst, id []byte, ms []int32) []byte) func(*batch) error {
	var ms []int32
	decode := func(file int, r *partial.Record) error {
		length, end := r.Count(), 0
		if file == 0 {
			ms = append(ms[:0], make([]int32, length)...)
		} else if length != len(ms) {
			return errOtherLength
		}
		for i := range ms {
			end += r.Int(length - end)
			ms[i] = max(ms[i], int32(end-i))
		}
		return nil
	}
	return func(b *batch) error {
		for i := range b.block.Len() {
			id, err := b.block.Each(i, decode)
			if err != nil {
				return err
			}
			b.rows, b.Reads, b.Bases = appendRow(b.rows, id, ms), b.Reads+1, b.Bases+len(ms)
		}
		return nil
	}
}
