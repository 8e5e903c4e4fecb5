package seqio

import (
	"bytes"
	"fmt"
	"slices"
)

// describeBytes is how much of a foreign file is looked at.
const describeBytes = 1024

// A foreignError says what a file that holds no sequence records looks like.
type foreignError string

func (e foreignError) Error() string {
	return "not FASTA, FASTQ or BAM: it looks like " + string(e)
}

// signatures are in lower case.
var signatures = []struct{ prefix, kind string }{
	{"locus ", "GenBank"},
	{"id   ", "EMBL"},
	{"##gff", "GFF"},
	{"##fileformat=vcf", "VCF"},
	{"<!doctype html", "HTML (a failed download?)"},
	{"<html", "HTML (a failed download?)"},
	{"<", "XML or HTML"},
	{"{\\rtf", "rich text (save it as plain text)"},
	{"{", "JSON"},
	{"cram", "CRAM (convert it with samtools fastq)"},
	{"ncbi.sra", "an SRA archive (convert it with fasterq-dump)"},
	{"\x8bpod", "POD5 signal (basecall it first)"},
	{"\x89hdf", "HDF5 or FAST5 signal (basecall it first)"},
	{"pk\x03\x04", "a zip archive or an Office document"},
	{"\x1f\x8b", "data that was compressed twice"},
	{"%pdf", "PDF"},
	{"version https://git-lfs", "a Git LFS pointer"},
}

// describe guesses what a file is from its first bytes.
func describe(head []byte) foreignError {
	head = head[:min(len(head), describeBytes)]
	lower := bytes.Clone(head)
	for i, c := range lower {
		if 'A' <= c && c <= 'Z' {
			lower[i] += 'a' - 'A'
		}
	}
	for _, s := range signatures {
		if hasPrefix(lower, s.prefix) {
			return foreignError(s.kind)
		}
	}
	const tarMagicAt = 257
	line, _, _ := bytes.Cut(head, []byte("\n"))
	line = bytes.TrimRight(line, blanks)
	columns := bytes.Split(line, []byte("\t"))
	switch {
	case len(head) > tarMagicAt && hasPrefix(head[tarMagicAt:], "ustar"):
		return "a tar archive (unpack it first)"
	case slices.ContainsFunc(head, func(c byte) bool { return c < ' ' && c != '\n' && !isBlank(c) }):
		return "binary data"
	case len(columns) >= 10 && isNumber(columns[1]) && isNumber(columns[3]) && isNumber(columns[4]):
		return "SAM"
	case len(columns) == 9 && isNumber(columns[3]) && isNumber(columns[4]):
		return "GFF"
	case len(columns) > 1 || bytes.ContainsAny(line, ",;"):
		return foreignError(fmt.Sprintf("a table, starting %.40q", line))
	case len(bytes.Trim(line, "ACGTUNacgtun")) == 0:
		return "a bare sequence without a '>' header line"
	}
	return foreignError(fmt.Sprintf("other text, starting %.40q", line))
}

func isNumber(b []byte) bool { return len(b) > 0 && len(bytes.Trim(b, "0123456789")) == 0 }

// isSAMHeader tells SAM from FASTQ, which also starts with '@'.
func isSAMHeader(head []byte) bool {
	return slices.ContainsFunc([]string{"@HD\t", "@SQ\t", "@RG\t", "@PG\t", "@CO\t"},
		func(tag string) bool { return hasPrefix(head, tag) })
}
