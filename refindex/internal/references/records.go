package references

import (
	"cmp"
	"fmt"
	"io"
	"strings"

	"github.com/dustin/go-humanize"

	"github.com/dawgma/dawgma/internal/fileio/fasta"
	"github.com/dawgma/dawgma/internal/fileio/infile"
	"github.com/dawgma/dawgma/internal/index"
	"github.com/dawgma/dawgma/internal/store/dna"
	"github.com/dawgma/dawgma/internal/store/mem"
	"github.com/dawgma/dawgma/refindex/internal/budget"
	"github.com/dawgma/dawgma/refindex/internal/references/lineages"
)

// A record is one sequence of a file. Its description and its sequence last until the next is read.
type record struct {
	path        string
	number      int // It counts from 1.
	id          string
	description []byte
	seq         *dna.Sequence
}

func (r record) where() string {
	return fmt.Sprintf("%s: record %d (%.100q)", r.path, r.number, r.id)
}

// lineageText returns the lineage in the record's header, or "".
func (r record) lineageText() string {
	return lineages.InHeader(strings.TrimSpace(withoutCopyNumber(r.id) + " " + string(r.description)))
}

// eachRecord calls visit for the records of a nucleotide FASTA file.
func (s *Set) eachRecord(path string, visit func(record) error) error {
	r := record{path: path, seq: new(dna.Sequence)}
	bases := 0
	err := s.readText(path, func(text *infile.File) error {
		return fasta.Each(text, text.Name(), nil, func(read fasta.Record) error {
			if r.seq.Length == 0 {
				r.number++
				r.id, r.description = string(read.ID), read.Description
				if err := r.checkStart(read); err != nil {
					return err
				}
			}
			r.seq.Append(read.Seq)
			bases += len(read.Seq)
			if need := budget.Reading(r.seq.Bytes()); need > s.options.MaxMemory && r.seq.Bytes() > budget.Slack {
				return fmt.Errorf("%w: %s needs over %s to be read: give a larger --max-memory", mem.ErrLimit, r.where(), humanize.Bytes(uint64(need)))
			}
			if read.Continues {
				return nil
			}
			defer r.seq.Reset()
			return visit(r)
		})
	})
	if err == nil && bases == 0 {
		return fmt.Errorf("%s holds no sequence", path)
	}
	return err
}

// checkStart refuses a record that its first stretch shows to be no reference.
func (r record) checkStart(read fasta.Record) error {
	switch {
	case read.HasQuality:
		return fmt.Errorf("%s holds reads with qualities (FASTQ or BAM), but references must be FASTA", r.path)
	case looksLikeProtein(read.Seq):
		return fmt.Errorf("%s looks like protein, but references must be DNA or RNA", r.where())
	}
	return nil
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
	var line []byte
	err := s.eachRecord(path, func(r record) error {
		wanted, found := copies[r.number]
		if !found {
			return nil
		}
		written++
		header := cmp.Or(wanted.NewID, r.id)
		if len(r.description) > 0 && (r.lineageText() != "" || r.role() != index.Role{}) {
			header += " " + string(r.description)
		}
		const lineBases = 1 << 16
		line = fmt.Appendf(line[:0], ">%s\n", header)
		for from := 0; from == 0 || from < r.seq.Length; from += lineBases {
			line = append(r.seq.AppendLetters(line, from, min(from+lineBases, r.seq.Length)), '\n')
			if _, err := wanted.To.Write(line); err != nil {
				return err
			}
			line = line[:0]
		}
		return nil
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
