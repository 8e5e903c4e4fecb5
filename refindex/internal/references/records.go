package references

import (
	"cmp"
	"fmt"
	"io"
	"strings"

	"github.com/dawgma/dawgma/internal/fileio/fasta"
	"github.com/dawgma/dawgma/internal/fileio/infile"
	"github.com/dawgma/dawgma/internal/store/shards"
	"github.com/dawgma/dawgma/internal/store/taxonomy"
)

// A record is one sequence of a file. Its slices last until the next is read.
type record struct {
	path        string
	number      int // It counts from 1.
	id          string
	description []byte
	seq         []byte
}

func (r record) where() string {
	return fmt.Sprintf("%s: record %d (%.100q)", r.path, r.number, r.id)
}

// lineageText returns the lineage in the record's header, or "".
func (r record) lineageText() string {
	return taxonomy.LineageInHeader(strings.TrimSpace(withoutCopyNumber(r.id) + " " + string(r.description)))
}

// eachRecord calls visit for the records of a nucleotide FASTA file.
func (s *Set) eachRecord(path string, visit func(record) error) error {
	number, bases := 0, 0
	err := s.readText(path, func(text *infile.File) error {
		return fasta.Each(text, text.Name(), nil, func(read fasta.Record) error {
			number++
			bases += len(read.Seq)
			r := record{path: path, number: number, id: string(read.ID), description: read.Description, seq: read.Seq}
			if read.HasQuality {
				return fmt.Errorf("%s holds reads with qualities (FASTQ or BAM), but references must be FASTA", path)
			}
			if looksLikeProtein(r.seq) {
				return fmt.Errorf("%s looks like protein, but references must be DNA or RNA", r.where())
			}
			return visit(r)
		})
	})
	if err == nil && bases == 0 {
		return fmt.Errorf("%s holds no sequence", path)
	}
	return err
}

// A Copy says where a record is to be written, and under which id if not its own.
type Copy struct {
	To    io.Writer
	NewID string
}

// CopyRecords writes the records of a file that have a copy, by their numbers. Of
// a description, only one with a lineage or a role is kept.
func (s *Set) CopyRecords(path string, copies map[int]Copy) error {
	written := 0
	err := s.eachRecord(path, func(r record) error {
		wanted, found := copies[r.number]
		if !found {
			return nil
		}
		written++
		header := cmp.Or(wanted.NewID, r.id)
		if len(r.description) > 0 && (r.lineageText() != "" || r.role() != shards.Role{}) {
			header += " " + string(r.description)
		}
		_, err := fmt.Fprintf(wanted.To, ">%s\n%s\n", header, r.seq)
		return err
	})
	if err == nil && written != len(copies) {
		return fmt.Errorf("%s changed while its shards were planned", path)
	}
	return err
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
