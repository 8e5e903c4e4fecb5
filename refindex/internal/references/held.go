package references

import (
	"bytes"
	"io"
	"slices"

	"github.com/dawgma/dawgma/internal/fileio/spool"
	"github.com/dawgma/dawgma/internal/store/dna"
)

// openingBytes is how much memory the first records of a file may take while they wait for their headers to decide its
// division.
const openingBytes = 16 << 20

// heldBytes estimates the memory that a copy of the record takes.
func (r record) heldBytes() int { return r.seq.Bytes() + len(r.id) + len(r.description) + 200 }

// withoutBases returns a copy of a record that stays valid after the next is read. The copy's sequence has its length
// and its gaps, but no bases.
func (r record) withoutBases() record {
	r.description, r.seq = bytes.Clone(r.description), &dna.Sequence{Length: r.seq.Length, Gaps: slices.Clone(r.seq.Gaps)}
	return r
}

func (r record) clone() record {
	copied := r.withoutBases()
	copied.seq.Bases = slices.Clone(r.seq.Bases)
	return copied
}

// heldGroups holds the groups that have been seen so far. A group's records may lie anywhere in any file, so no group
// is complete until the last file is read. Until then, their bases wait in a temporary file.
type heldGroups struct {
	file   *spool.File // It is nil while there are none.
	all    []*heldGroup
	byName map[string]*heldGroup
}

type heldGroup struct {
	name    string
	source  source // It is that of its first record.
	records []record
	places  []RecordPlace
	bases   spool.Queue
	// fileRecords is the number of records in the group's first file if all of those belong to the group, and otherwise
	// 0.
	fileRecords int
}

func (h *heldGroups) add(name string, file *fileState, r record) (err error) {
	if h.file == nil {
		h.byName = map[string]*heldGroup{}
		if h.file, err = spool.Create("", openingBytes); err != nil {
			return err
		}
	}
	g := h.byName[name]
	if g == nil {
		g = &heldGroup{name: name, source: file.source}
		h.all, h.byName[name] = append(h.all, g), g
	}
	g.records, g.places = append(g.records, r.withoutBases()), append(g.places, RecordPlace{file.place, r.number})
	return h.file.Append(&g.bases, r.seq.Packed())
}

// each calls begin with each group, and visit with its records.
func (h *heldGroups) each(begin func(*heldGroup) error, visit func(record) error) error {
	if h.file == nil {
		return nil
	}
	if err := h.file.Flush(); err != nil {
		return err
	}
	seq := new(dna.Sequence)
	for _, g := range h.all {
		if err := begin(g); err != nil {
			return err
		}
		bases := h.file.NewReader(&g.bases)
		for _, r := range g.records {
			seq.Reset()
			seq.Grow(r.seq.Length)
			if _, err := io.ReadFull(bases, seq.Packed()); err != nil {
				return err
			}
			seq.Gaps, r.seq = r.seq.Gaps, seq
			if err := visit(r); err != nil {
				return err
			}
		}
	}
	return nil
}

func (h *heldGroups) close() {
	if h.file != nil {
		h.file.Close()
	}
	h.file = nil
}
