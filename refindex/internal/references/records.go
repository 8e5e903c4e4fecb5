package references

import (
	"fmt"
	"io"

	"github.com/dawgma/dawgma/internal/fileio/seqio"
)

// eachRecord calls visit for the records of a nucleotide FASTA file, numbered
// from 1. seq is valid only during the call.
func eachRecord(path string, visit func(id string, seq []byte, number int) error) error {
	reader, err := seqio.Open(seqio.Source{Paths: []string{path}})
	if err != nil {
		return err
	}
	defer reader.Close() //nolint:errcheck // read only
	var batch seqio.Batch
	number, bases := 0, 0
	for {
		if err := reader.Next(&batch); err == io.EOF {
			break
		} else if err != nil {
			return err
		}
		for _, record := range batch.Records {
			number++
			bases += len(record.Seq)
			id := string(record.ID)
			if record.Qual != nil {
				return fmt.Errorf("%s holds reads with qualities (FASTQ or BAM), but references must be FASTA", path)
			}
			if looksLikeProtein(record.Seq) {
				return fmt.Errorf("%s looks like protein, but references must be DNA or RNA", describeRecord(path, number, id))
			}
			if err := visit(id, record.Seq, number); err != nil {
				return err
			}
		}
	}
	if bases == 0 {
		return fmt.Errorf("%s holds no sequence", path)
	}
	return nil
}

func describeRecord(path string, number int, id string) string {
	return fmt.Sprintf("%s: record %d (%.100q)", path, number, id)
}

// looksLikeProtein judges by the letters that are not IUPAC nucleotide codes,
// which make up about a third of a protein. N and X, as masks, say nothing.
func looksLikeProtein(seq []byte) bool {
	const sampleLength = 4096
	aminoOnly, unmasked := 0, 0
	for _, c := range seq[:min(len(seq), sampleLength)] {
		switch c | 0x20 {
		case 'n', 'x':
			continue
		case 'e', 'f', 'i', 'j', 'l', 'o', 'p', 'q', 'z':
			aminoOnly++
		}
		unmasked++
	}
	return aminoOnly >= 2 && aminoOnly*10 > unmasked
}
