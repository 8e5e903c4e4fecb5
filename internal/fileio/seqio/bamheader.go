package seqio

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"io"
	"slices"
	"strings"
)

// A bamHeader is what precedes the records of a BAM file.
type bamHeader struct {
	file       string
	text       string
	references []byte // It has their count and then the references, in BAM's encoding.
}

// unalignedHeader is for records that come from text.
var unalignedHeader = bamHeader{file: "the first input", text: "@HD\tVN:1.6\tSO:unsorted\n", references: make([]byte, 4)}

// completeHeader returns the header of a BAM file the first time that it is called after the whole header has been
// read. At any other time, ok is false.
func (p *parser) completeHeader() (h bamHeader, ok bool) {
	data := p.bam.header
	if !p.bam.hasHeader || data == nil {
		return h, false
	}
	p.bam.header = nil
	textEnd := bamTextAt + int(binary.LittleEndian.Uint32(data[len(bamMagic):]))
	return bamHeader{file: p.src.Name(), text: string(data[bamTextAt:textEnd]), references: data[textEnd:]}, true
}

// takeHeader takes any header that p has just completed. Before the first record, it keeps the header for BAMHeader.
// Once BAMHeader has been called, it checks that the file's records can be written under the header that was returned.
func (r *Reader) takeHeader(p *parser) error {
	h, ok := p.completeHeader()
	switch {
	case !ok:
	case r.written != nil:
		return r.written.covers(h)
	case !r.started:
		r.headers = append(r.headers, h)
	}
	return nil
}

// BAMHeader returns the encoded header for a BAM file of the source's records. That is the header of the first BAM
// input, with the read groups, programs and comments of the other inputs added. If there are several inputs, it says
// that the records are unsorted.
//
// BAMHeader must be called before Next, and waits for the first record. The header of a later pipe cannot be read in
// advance, so Next fails if that has other read groups.
func (r *Reader) BAMHeader() ([]byte, error) {
	if r.written == nil {
		merged, err := r.mergeHeaders()
		if err != nil {
			return nil, err
		}
		r.written = &merged
	}
	data := binary.LittleEndian.AppendUint32([]byte(bamMagic), uint32(len(r.written.text)))
	return slices.Concat(data, []byte(r.written.text), r.written.references), nil
}

func (r *Reader) mergeHeaders() (merged bamHeader, err error) {
	if err := r.peek(); err != nil {
		return merged, err
	}
	for _, l := range r.lanes {
		for _, f := range l.files {
			if err := r.lookAtHeader(f.Input); err != nil {
				return merged, err
			}
		}
	}
	if len(r.headers) == 0 {
		return unalignedHeader, nil
	}
	merged = r.headers[0]
	for _, h := range r.headers[1:] {
		if err := merged.add(h, r.source.doubt); err != nil {
			return merged, err
		}
	}
	if len(r.source.Paths)+len(r.source.Inputs)+len(r.source.Mates) > 1 {
		merged.dropOrder()
	}
	return merged, nil
}

// dropOrder withdraws what the header says of sorting and grouping, which does not hold
// for files that are joined end to end.
func (h *bamHeader) dropOrder() {
	lines := h.lines()
	for i, line := range lines {
		if !strings.HasPrefix(line, "@HD\t") {
			continue
		}
		fields := slices.DeleteFunc(strings.Split(line, "\t"), func(field string) bool {
			tag, _, _ := strings.Cut(field, ":")
			return tag == "SO" || tag == "SS" || tag == "GO"
		})
		lines[i] = strings.Join(append(fields, "SO:unsorted"), "\t")
		h.text = strings.Join(lines, "\n") + "\n"
	}
}

// lookAtHeader reads the header of an input ahead of its turn, and adds it to r.headers. It does nothing unless the
// input is a BAM file that can be opened again.
func (r *Reader) lookAtHeader(in Input) error {
	if !in.canReopen() {
		return nil
	}
	file, err := in.open(nil)
	if err != nil {
		return err
	}
	defer func() { _ = file.Close() }() // It was only read.
	p := newParser(file, BatchBytes)
	p.attach(new(store))
	if !p.isBAM() {
		return nil
	}
	if err := p.next(new(Record), true); err != nil && err != io.EOF {
		return err
	}
	if h, ok := p.completeHeader(); ok {
		r.headers = append(r.headers, h)
	}
	return nil
}

// lines returns the lines of the text, which may be padded with NULs.
func (h *bamHeader) lines() []string {
	return strings.FieldsFunc(h.text, func(c rune) bool { return c == '\n' || c == 0 })
}

// lineKey returns what a header may hold only once: the kind and ID of a line
// that has an ID, or else the whole line.
func lineKey(line string) string {
	_, rest, hasID := strings.Cut(line, "\tID:")
	if !hasID || strings.HasPrefix(line, "@CO") {
		return line
	}
	id, _, _ := strings.Cut(rest, "\t")
	kind, _, _ := strings.Cut(line, "\t")
	return kind + " " + id
}

func (h *bamHeader) linesByKey() map[string]string {
	lines := map[string]string{}
	for _, line := range h.lines() {
		lines[lineKey(line)] = line
	}
	return lines
}

// add appends the lines of other that h lacks.
func (h *bamHeader) add(other bamHeader, doubt func(error) error) error {
	if err := h.checkReferences(other); err != nil {
		return err
	}
	known := h.linesByKey()
	var added []string
	for _, line := range other.lines() {
		earlier, isKnown := known[lineKey(line)]
		switch {
		case strings.HasPrefix(line, "@HD"), strings.HasPrefix(line, "@SQ"):
		case !isKnown:
			added = append(added, line)
		case earlier != line && strings.HasPrefix(line, "@RG"):
			fault := fmt.Errorf("%s describes %s otherwise than an earlier input; a BAM output can hold only the first", other.file, lineKey(line))
			if err := doubt(fault); err != nil {
				return err
			}
		}
	}
	if len(added) > 0 {
		h.text = strings.Join(append(h.lines(), added...), "\n") + "\n"
	}
	return nil
}

// covers checks that h has the read groups and the references that the records under the header other need.
func (h *bamHeader) covers(other bamHeader) error {
	known := h.linesByKey()
	for _, line := range other.lines() {
		if strings.HasPrefix(line, "@RG") && known[lineKey(line)] == "" {
			return fmt.Errorf("%s: %s comes too late for the header of the BAM output; give files rather than pipes, or join them with samtools merge", other.file, lineKey(line))
		}
	}
	return h.checkReferences(other)
}

func (h *bamHeader) checkReferences(other bamHeader) error {
	if !bytes.Equal(h.references, other.references) && !bytes.Equal(other.references, unalignedHeader.references) {
		return fmt.Errorf("%s is aligned to other references than %s, so one BAM output cannot hold both", other.file, h.file)
	}
	return nil
}
