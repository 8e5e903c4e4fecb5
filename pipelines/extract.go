package pipelines

import (
	"errors"
	"fmt"
	"io"
	"sync"

	"github.com/dawgma/dawgma/internal/fileio/seqio"
)

// selections has a test for each Content that copies reads. It is given whether a read has a call, and whether
// ClassifyOptions.Taxa selects it.
var selections = map[Content]func(classified, chosen bool) bool{
	ClassifiedReads:   func(classified, _ bool) bool { return classified },
	UnclassifiedReads: func(classified, _ bool) bool { return !classified },
	TaxonReads:        func(_, chosen bool) bool { return chosen },
	OtherReads:        func(_, chosen bool) bool { return !chosen },
}

// extract.mate is 0 or 1 for the first or the second mates of pairs, or else one of these.
const (
	allRecords  = -1
	onlySingles = 2
)

// An extract is one writer of the reads that are called to some taxa.
type extract struct {
	wants func(classified, chosen bool) bool
	mate  int
	// hasSibling says that the output has three files, for first mates, second mates and single reads. Each then skips
	// the reads that belong in another.
	hasSibling bool
	to         io.Writer
	bam        *seqio.BAMWriter // It is the same as to, or nil for text.
	kind       seqio.Kind       // Text is converted if this is FASTA or FASTQ.
}

// kindOf returns the format that the name of a writer's file asks for, if that is known.
func kindOf(w io.Writer) seqio.Kind {
	named, _ := w.(seqio.NamedWriter)
	return named.Kind
}

// beginExtracts starts the outputs that hold reads.
func (j *job) beginExtracts(outputs []Output) error {
	for _, output := range outputs {
		wants := selections[output.Content]
		if wants == nil {
			continue
		}
		extracts := []*extract{{wants: wants, mate: allRecords, to: output.To}}
		if output.MatesTo != nil {
			extracts = []*extract{{wants: wants, mate: 0, to: output.To}, {wants: wants, mate: 1, to: output.MatesTo}}
		}
		if output.MatesTo != nil && output.SinglesTo != nil {
			extracts = append(extracts, &extract{wants: wants, mate: onlySingles, to: output.SinglesTo})
		}
		for _, e := range extracts {
			e.kind, e.hasSibling = kindOf(e.to), len(extracts) == 3
		}
		j.extracts = append(j.extracts, extracts...)
		j.reads.RequireMatesTogether()
		if output.BAM {
			if err := j.beginBAM(extracts); err != nil {
				return err
			}
		}
	}
	return nil
}

func (j *job) beginBAM(extracts []*extract) error {
	header, err := j.reads.BAMHeader()
	if err != nil {
		return err
	}
	for _, e := range extracts {
		e.bam, err = seqio.NewBAMWriter(e.to, header, j.threads)
		if err != nil {
			return err
		}
		e.to = e.bam
	}
	return nil
}

// extract copies the records that each extract wants to its buffer in the batch.
func (j *job) extract(b *batch, fragments int, about func(i int) (classified, chosen bool)) (err error) {
	if b.extracted == nil {
		b.extracted = make([][]byte, len(j.extracts))
	}
	for n, e := range j.extracts {
		for i := range fragments {
			if !e.wants(about(i)) {
				continue
			}
			b.extracted[n], err = e.appendFragment(b.extracted[n], &b.reads, i)
			if err != nil {
				return err
			}
		}
	}
	return nil
}

// appendFragment appends read i, or the wanted mates of pair i.
func (e *extract) appendFragment(dst []byte, reads *seqio.Batch, i int) ([]byte, error) {
	switch {
	case e.hasSibling && reads.Paired == (e.mate == onlySingles):
		return dst, nil
	case !reads.Paired && e.mate != allRecords && e.mate != onlySingles:
		return dst, fmt.Errorf("the read %q has no mate, so it cannot go to a pair of files: extract to a single one", reads.Records[i].ID)
	case !reads.Paired:
		return e.appendRecord(dst, reads, i)
	case e.mate != allRecords:
		return e.appendRecord(dst, reads, 2*i+e.mate)
	}
	leading := 0
	if e.bam != nil {
		leading = e.bam.LeadingMate(reads, i)
	}
	dst, err := e.appendRecord(dst, reads, 2*i+leading)
	if err != nil {
		return dst, err
	}
	return e.appendRecord(dst, reads, 2*i+1-leading)
}

func (e *extract) appendRecord(dst []byte, reads *seqio.Batch, i int) ([]byte, error) {
	if e.bam != nil {
		return reads.AppendBAM(dst, i)
	}
	return reads.Records[i].AppendText(dst, e.kind), nil
}

// writeExtracted writes each buffer to its output at the same time. One after
// another would deadlock with a program that reads mates from two FIFOs in turn.
func (j *job) writeExtracted(b *batch) error {
	return j.eachExtractAtOnce(func(n int, e *extract) error {
		_, err := e.to.Write(b.extracted[n])
		return err
	})
}

// finishExtracts completes the BAM files.
func (j *job) finishExtracts() error {
	return j.eachExtractAtOnce(func(_ int, e *extract) error {
		if e.bam == nil {
			return nil
		}
		return e.bam.Close()
	})
}

func (j *job) eachExtractAtOnce(do func(n int, e *extract) error) error {
	failures := make([]error, len(j.extracts))
	var group sync.WaitGroup
	for n, e := range j.extracts {
		group.Go(func() { failures[n] = do(n, e) })
	}
	group.Wait()
	return errors.Join(failures...)
}
