package references

import (
	"bufio"
	"bytes"
	"cmp"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/dustin/go-humanize"

	"github.com/dawgma/dawgma/internal/fileio/fasta"
	"github.com/dawgma/dawgma/internal/fileio/infile"
	"github.com/dawgma/dawgma/internal/store/dna"
	"github.com/dawgma/dawgma/internal/store/mem"
	"github.com/dawgma/dawgma/refindex/internal/budget"
	"github.com/dawgma/dawgma/refindex/internal/references/internal/gfa"
	"github.com/dawgma/dawgma/refindex/internal/references/lineages"
)

// A record is one sequence of a file. Its description and its sequence last until the next is read.
type record struct {
	path        string
	number      int // It counts from 1.
	id          string
	description []byte
	seq         *dna.Sequence
	isPath      bool // It is a path of a graph.
}

func (r record) where() string {
	return fmt.Sprintf("%s: record %d (%.100q)", r.path, r.number, r.id)
}

// lineageText returns the lineage in the record's header, or "".
func (r record) lineageText() string { return lineages.InHeader(r.header()) }

// header returns the record's whole name, as its file first had it.
func (r record) header() string {
	return strings.TrimSpace(withoutCopyNumber(r.id) + " " + string(r.description))
}

// eachRecord calls visit for the records of a nucleotide FASTA file, or for the paths of a graph.
func (s *Set) eachRecord(path string, visit func(record) error) error {
	r := record{path: path, seq: new(dna.Sequence)}
	var letters []byte // These are left over from the last stretch, and not yet packed.
	bases, continues := 0, false
	checkMemory := func(bytes int, what string) error {
		if need := budget.Reading(bytes); need > s.options.MaxMemory && bytes > budget.Slack {
			return fmt.Errorf("%w: %s needs over %s to be read: give a larger --max-memory", mem.ErrLimit, what, humanize.Bytes(uint64(need)))
		}
		return nil
	}
	add := func(read fasta.Record) error {
		read.Seq, letters = withoutGaps(letters, read.Seq, read.Continues)
		if !continues {
			r.number++
			r.id, r.description = string(read.ID), read.Description
			if err := r.checkStart(read); err != nil {
				return err
			}
		}
		r.seq.Append(read.Seq)
		if bases += len(read.Seq); r.seq.Bytes() > budget.Slack {
			if err := checkMemory(r.seq.Bytes(), r.where()); err != nil {
				return err
			}
		}
		if continues = read.Continues; continues {
			return nil
		}
		defer r.seq.Reset()
		return visit(r)
	}
	err := s.reader.ReadText(path, func(file *infile.File) error {
		text := bufio.NewReader(file)
		head, err := text.Peek(headBytes)
		if err != nil && err != io.EOF {
			return err
		}
		if r.isPath = gfa.Starts(head); !r.isPath {
			return fasta.Each(text, file.Name(), nil, add)
		}
		return inFile(file.Name(), gfa.Each(text, func(bytes int) error { return checkMemory(bytes, "the graph") },
			func(name string, bases []byte) error { return add(fasta.Record{ID: []byte(name), Seq: bases}) }))
	})
	if err == nil && bases == 0 {
		return fmt.Errorf("%s holds no sequence", path)
	}
	return err
}

// headBytes is how much of a file is looked at to tell what kind it is.
const headBytes = 4096

// withoutGaps removes the gaps of an alignment from one stretch of a sequence, and returns the letters to append. A
// dna.Sequence can be appended to only after a whole word of 32 bases. So if the sequence continues, the letters after
// the last whole word are returned as nowLeft, to be passed as left with the next stretch.
func withoutGaps(left, stretch []byte, continues bool) (letters, nowLeft []byte) {
	const word = 32
	if len(left) == 0 && bytes.IndexByte(stretch, '-') < 0 && bytes.IndexByte(stretch, '.') < 0 {
		return stretch, nil
	}
	letters = slices.DeleteFunc(append(left, stretch...), func(c byte) bool { return c == '-' || c == '.' })
	if end := len(letters) / word * word; continues {
		return letters[:end], bytes.Clone(letters[end:])
	}
	return letters, nil
}

// checkStart refuses a record whose first stretch shows that it is a read or a protein.
func (r record) checkStart(read fasta.Record) error {
	switch {
	case read.HasQuality:
		return fmt.Errorf("%s holds reads with qualities (FASTQ or BAM), but references must be FASTA", r.path)
	case looksLikeProtein(read.Seq):
		return fmt.Errorf("%s looks like protein, but references must be DNA or RNA", r.where())
	}
	return nil
}

// A Copy says where a record is to be written. NewID, unless it is "", replaces the record's id.
type Copy struct {
	To    io.Writer
	NewID string
}

// CopyRecords writes some records of a file as FASTA. The keys of copies are the numbers of those records, counted from
// 1.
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
		if len(r.description) > 0 {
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

// looksLikeProtein reports whether over a tenth of the first letters are no IUPAC nucleotide codes. Such letters make
// up about a third of a protein. N and X are not counted, since they mask either kind of sequence.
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
