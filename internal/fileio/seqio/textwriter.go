package seqio

import (
	"bytes"
	"io"
)

// fillerQuality stands in where FASTQ needs a quality and a read has none, as in samtools fastq.
const fillerQuality = '!' + 1

// A NamedWriter is a writer with the Kind that the name of its file asks for.
type NamedWriter struct {
	io.Writer
	Kind Kind
}

// AppendText appends the record as FASTA or FASTQ if kind is one of those, and otherwise
// as it stood. It needs only Raw, so that KeepText suffices.
func (r *Record) AppendText(dst []byte, kind Kind) []byte {
	switch {
	case kind == FASTA && r.Raw[0] == '@':
		// The first '+' after the header ends the bases, since bases never hold one. The blanks that may indent it are
		// trimmed.
		bases := bytes.IndexByte(r.Raw, '\n')
		separator := bases + bytes.IndexByte(r.Raw[bases:], '+')
		dst = append(dst, '>')
		return append(dst, bytes.TrimRight(r.Raw[1:separator], blanks)...)
	case kind == FASTQ && r.Raw[0] == '>':
		return r.appendAsFASTQ(dst)
	}
	return append(dst, r.Raw...)
}

func (r *Record) appendAsFASTQ(dst []byte) []byte {
	header, lines, _ := bytes.Cut(r.Raw[1:], []byte("\n"))
	dst = append(dst, '@')
	dst = append(dst, bytes.TrimSuffix(header, []byte("\r"))...)
	dst = append(dst, '\n')
	start := len(dst)
	for part := range bytes.FieldsSeq(lines) {
		dst = append(dst, part...)
	}
	bases := len(dst) - start
	dst = append(dst, "\n+\n"...)
	for range bases {
		dst = append(dst, fillerQuality)
	}
	return append(dst, '\n')
}

// header returns the header line without its mark.
func (r *Record) header() []byte {
	line, _, _ := bytes.Cut(r.Raw[1:], []byte("\n"))
	return line
}
