package lookup

import (
	"bytes"
	"io"

	"github.com/shenwei356/bio/seq"
	"github.com/shenwei356/bio/seqio/fastx"

	"github.com/dawgma/dawgma/refindex"
)

const (
	fastaLineWidth = 80
	// fastaChunk bounds the memory for a long contig. It is whole lines.
	fastaChunk = fastaLineWidth << 12
)

// WriteFASTA writes a region of index as a FASTA record, with the region's name
// and genome in its header and 80 bases a line.
func WriteFASTA(w io.Writer, index *refindex.Index, region Region) error {
	record := fastx.Record{Name: []byte(region.Name + " " + region.Genome), Seq: &seq.Seq{}}
	for at := region.Start; at == region.Start || at < region.End; at += fastaChunk {
		bases, err := index.Extract(record.Seq.Seq[:0], region.Genome, region.Contig, at, min(at+fastaChunk, region.End))
		if err != nil {
			return err
		}
		record.Seq.Seq = bases
		// fastx formats only whole records, and gives an empty one a blank line.
		text := record.Format(fastaLineWidth)
		if at > region.Start {
			_, text, _ = bytes.Cut(text, []byte("\n"))
		} else if len(bases) == 0 {
			text = text[:len(text)-1]
		}
		if _, err := w.Write(text); err != nil {
			return err
		}
	}
	return nil
}
