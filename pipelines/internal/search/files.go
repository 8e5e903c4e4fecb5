package search

import (
	"bytes"
	"io"

	"github.com/dawgma/dawgma/classify"
	"github.com/dawgma/dawgma/internal/fileio/record"
	"github.com/dawgma/dawgma/internal/fileio/seqio"
	"github.com/dawgma/dawgma/msengine"
	"github.com/dawgma/dawgma/pipelines/internal/partial"
)

// Files is the queue of a shard set whose jobs have written their answers as partial results.
// Each job answers for every fragment without being asked, so Put does nothing. The files
// answer together, as one part.
type Files struct {
	searcher *Searcher
	records  *partial.Block // It is nil once they are taken.
	reads    []seqio.Record
}

// Reset turns to the records of another block. Matches must be of the given reads.
func (f *Files) Reset(s *Searcher, records *partial.Block, reads []seqio.Record) {
	*f = Files{s, records, reads}
}

// Put does nothing.
func (*Files) Put(int, Round, []int32) {}

// Take gives the answers of all the files at once.
func (f *Files) Take(round Round, b *Block, a *Answers) error {
	s, records := f.searcher, f.records
	if records == nil {
		return io.EOF
	}
	f.records = nil
	s.beginDecoding()
	decode := f.decodeEvidence
	if round == Match {
		decode = f.decodeMatches
	}
	for i := range records.Len() {
		if err := decode(records, i); err != nil {
			return err
		}
	}
	*a = Answers{Fragments: s.upTo(b.Fragments), MEMs: &s.mems, Evidence: s.decoded.Evidence}
	return nil
}

func (s *Searcher) beginDecoding() {
	s.mems.Reset()
	s.extents.Reset()
	s.decoded.Fragments, s.decoded.Evidence = s.decoded.Fragments[:0], s.decoded.Evidence[:0]
}

func (f *Files) decodeMatches(records *partial.Block, i int) error {
	mems, length := &f.searcher.mems, 0
	err := records.Each(i, func(file int, _ *partial.Header, r *record.Reader) error {
		first := length
		if mems.Items, length = decodeMatches(mems.Items, r); file > 0 && length != first {
			return partial.ErrOtherLength
		}
		return nil
	})
	mems.EndList()
	if err == nil && (!bytes.Equal(records.ID(i), f.reads[i].ID) || length != len(f.reads[i].Seq)) {
		return records.Group().OtherReads()
	}
	return err
}

func (f *Files) decodeEvidence(records *partial.Block, i int) (err error) {
	classifier, decoded := f.searcher.classifier, &f.searcher.decoded
	var all classify.Evidence
	if records.Group().IsEarlier() {
		all, err = classifier.DecodeEarlier(func(add func(*record.Reader, int, bool, bool) error) error {
			return records.Each(i, func(_ int, header *partial.Header, r *record.Reader) error {
				return add(r, header.Version, header.Parameters.Paired, header.HasTraces)
			})
		})
	} else {
		err = records.Each(i, func(file int, _ *partial.Header, r *record.Reader) error {
			e := classifier.Decode(r)
			if file == 0 {
				all = e
				return nil
			}
			return classifier.Merge(&all, &e)
		})
	}
	decoded.Evidence = append(decoded.Evidence, all)
	return err
}

// AppendMatches appends the length of a read and its MEMs, as fields of a record. A MEM is the
// distance from the last one's start, and its length.
func AppendMatches(dst []byte, length int, matches []msengine.Match) []byte {
	dst = record.Append(dst, length, len(matches))
	start := 0
	for _, match := range matches {
		dst = record.Append(dst, match.Start-start, match.End-match.Start)
		start = match.Start
	}
	return dst
}

// decodeMatches undoes AppendMatches.
func decodeMatches(dst []msengine.Match, r *record.Reader) (_ []msengine.Match, length int) {
	length = r.Int(seqio.MaxRecordBases)
	start := 0
	for range r.Count() {
		start += r.Int(length - start)
		dst = append(dst, msengine.Match{Start: start, End: start + r.Int(length-start)})
	}
	return dst, length
}
