package seqio

// Sequencers describe a read further in SAM tags, such as BC:Z:barcode01. A BAM record has them as fields, and a FASTQ
// record as words of its header line.

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"regexp"
	"slices"
	"sync"

	"github.com/biogo/hts/sam"

	"github.com/dawgma/dawgma/internal/fileio/seqio/internal/span"
)

// hasAny reports whether any of up to 16 evenly spaced records of the batch passes a test. A sequencer that writes a
// tag writes it for most reads, so that sample finds it, and input without the tag is not searched read by read.
func (b *Batch) hasAny(passes func(*Record) bool) bool {
	const probes = 16
	for i := 0; i < len(b.Records); i += 1 + len(b.Records)/probes {
		if passes(&b.Records[i]) {
			return true
		}
	}
	return false
}

// tag returns the value of a tag, or nil if the record lacks it. start is the text before the value, such as "dx:i:" or
// "barcode=". It is looked for in the words of a header line, or in the tags of a BAM record.
func (r *Record) tag(start string) []byte {
	if r.bam == nil {
		return wordAfter(r.header(), start)
	}
	for tags := r.bamTags(); len(tags) > 3; {
		size := 3 + bamValueSize(tags[2], tags[3:])
		if size <= 3 || size > len(tags) {
			break
		}
		name, kind := string(tags[:2]), tags[2]
		isWanted := len(start) == 5 && start[:2] == name
		switch {
		case isWanted && start[3] == 'Z' && kind == 'Z':
			return tags[3 : size-1]
		case isWanted && start[3] == 'i' && bytes.IndexByte([]byte("cCsSiI"), kind) >= 0:
			return fmt.Append(nil, sam.Aux(tags[:size]).Value())
		case name == "CO": // AppendBAM keeps the other words of a header line here.
			if value := wordAfter(tags[3:size-1], start); value != nil {
				return value
			}
		}
		tags = tags[size:]
	}
	return nil
}

func wordAfter(text []byte, start string) []byte {
	for from := 0; ; from++ {
		at := bytes.Index(text[from:], []byte(start))
		if at < 0 {
			return nil
		}
		if from += at; from == 0 || isBlank(text[from-1]) {
			value := text[from+len(start):]
			return value[:span.Of(value, span.ID)]
		}
	}
}

func (r *Record) bamTags() []byte {
	cigars := int(binary.LittleEndian.Uint16(r.bam[bamCigarCountAt:]))
	bases := len(r.Seq)
	return r.bam[bamNameAt+int(r.bam[bamNameSizeAt])+4*cigars+(bases+1)/2+bases:]
}

var bamTypeSizes = [256]int{'A': 1, 'c': 1, 'C': 1, 's': 2, 'S': 2, 'i': 4, 'I': 4, 'f': 4}

// bamValueSize returns the size of the tag's value that starts data, or 0 if it is damaged.
func bamValueSize(kind byte, data []byte) int {
	const arrayHead = 5 // An array starts with the type and the count of its elements.
	switch {
	case kind == 'Z' || kind == 'H':
		return bytes.IndexByte(data, 0) + 1
	case kind == 'B' && len(data) >= arrayHead:
		return arrayHead + bamTypeSizes[data[0]]*int(binary.LittleEndian.Uint32(data[1:]))
	}
	return bamTypeSizes[kind]
}

// appendTags appends the rest of the header line, after the ID, as BAM tags. Each tab-separated field in SAM's form
// becomes a tag, unless an earlier one has its name. All other fields go into one comment tag, CO.
func (r *Record) appendTags(dst []byte) []byte {
	_, rest, _ := bytes.Cut(r.header(), r.ID)
	var others []byte
	taken := [][]byte{[]byte("CO")}
	for field := range bytes.SplitSeq(bytes.TrimSpace(rest), []byte("\t")) {
		field = bytes.Map(func(c rune) rune { return max(c, ' ') }, field)
		if tag := parseTag(field); tag != nil && !slices.ContainsFunc(taken, func(name []byte) bool { return bytes.HasPrefix(tag, name) }) {
			dst, taken = append(dst, tag...), append(taken, tag[:2])
		} else {
			others = append(append(others, ' '), field...)
		}
	}
	if others = bytes.TrimSpace(others); len(others) > 0 {
		dst = append(append(append(dst, "COZ"...), others...), 0)
	}
	return dst
}

var tagStart = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`^[A-Za-z][A-Za-z0-9]:(?:A:.$|[if]:.|Z:|B:[cCsSiIf](?:,|$))`)
})

// parseTag returns the bytes that BAM has for a tag in SAM's form, or nil for other text.
func parseTag(field []byte) []byte {
	switch {
	case !tagStart().Match(field):
		return nil
	case field[3] == 'Z':
		return slices.Concat(field[:2], []byte("Z"), field[5:], []byte{0})
	case field[3] == 'B' && len(field) == 6: // The library refuses an array without elements.
		return slices.Concat(field[:2], []byte("B"), field[5:], make([]byte, 4))
	}
	tag, _ := sam.ParseAux(field)
	return tag
}
