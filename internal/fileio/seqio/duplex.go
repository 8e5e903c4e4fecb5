package seqio

import (
	"bytes"
	"encoding/binary"
)

// duplexProbes is how many records of a batch are asked for a dx tag before all are.
// Dorado tags every read, so other reads cost nothing each.
const duplexProbes = 16

// CountDuplex returns how many records Dorado's dx tag marks as duplex reads, and how
// many as the simplex reads that those were made from.
func (b *Batch) CountDuplex() (duplex, parents int) {
	isTagged := false
	for i := 0; i < len(b.Records) && !isTagged; i += 1 + len(b.Records)/duplexProbes {
		_, isTagged = b.Records[i].duplexTag()
	}
	for i := 0; i < len(b.Records) && isTagged; i++ {
		switch value, _ := b.Records[i].duplexTag(); value {
		case 1:
			duplex++
		case -1:
			parents++
		}
	}
	return duplex, parents
}

// duplexTag returns the dx of a BAM record, or of a header line.
func (r *Record) duplexTag() (value int, found bool) {
	if r.bam == nil {
		return duplexTagInText(r.header())
	}
	for tags := r.bamTags(); len(tags) > 3; {
		name, kind, rest := string(tags[:2]), tags[2], tags[3:]
		size := bamValueSize(kind, rest)
		switch {
		case size <= 0 || size > len(rest):
			return 0, false
		case name == "dx" && kind != 'Z':
			return int(int8(rest[0])), true // The low byte of any integer holds -1, 0 or 1.
		case name == "CO":
			// AppendBAM keeps the tags of a header line here.
			if value, found = duplexTagInText(rest[:size-1]); found {
				return value, true
			}
		}
		tags = rest[size:]
	}
	return 0, false
}

func duplexTagInText(text []byte) (value int, found bool) {
	const tag = "dx:i:"
	before, after, found := bytes.Cut(text, []byte(tag))
	for found && len(before) > 0 && !isBlank(before[len(before)-1]) { // It ends another word.
		before, after, found = bytes.Cut(text[len(text)-len(after)-1:], []byte(tag))
	}
	switch string(after[:span(after, idBytes)]) {
	case "1":
		return 1, true
	case "-1":
		return -1, true
	}
	return 0, found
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
