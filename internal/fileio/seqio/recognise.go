package seqio

import (
	"bufio"
	"bytes"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/dawgma/dawgma/internal/fileio/infile"
	"github.com/dawgma/dawgma/internal/fileio/seqio/internal/span"
)

// A Kind is the format that a file's name suggests.
type Kind int

// The kinds of name. Other is for one that suggests no sequences.
const (
	Other Kind = iota
	FASTA
	FASTQ
	BAM
)

var (
	codecExtensions = []string{".gz", ".bgz", ".bgzf", ".zst", ".zstd", ".xz", ".bz2", ".lz4"}
	kindExtensions  = map[string]Kind{
		".fa": FASTA, ".fasta": FASTA, ".fna": FASTA, ".fas": FASTA, ".fsa": FASTA, ".fsa_nt": FASTA, ".ffn": FASTA, ".frn": FASTA, ".mfa": FASTA,
		".fq": FASTQ, ".fastq": FASTQ, ".bam": BAM, ".ubam": BAM,
	}
)

// KindOf returns the format that the extension of a name suggests. It looks past an extension such as ".gz".
func KindOf(name string) Kind {
	name = strings.ToLower(name)
	return kindExtensions[filepath.Ext(WithoutCompression(name))]
}

// WithoutCompression returns a name without the extension of its compression, if it has one.
func WithoutCompression(name string) string {
	if IsCompressedName(name) {
		return strings.TrimSuffix(name, filepath.Ext(name))
	}
	return name
}

// IsCompressedName reports whether a name ends in the extension of a compression.
func IsCompressedName(name string) bool {
	return slices.Contains(codecExtensions, strings.ToLower(filepath.Ext(name)))
}

// HoldsSequences reports whether path is a regular file that starts as FASTA,
// FASTQ, BAM, SAM, CRAM or GenBank does, compressed or not. Matching statistics
// in SPUMONI's format and CAMI profiles do not count, despite their first byte.
func HoldsSequences(path string) bool {
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() || path == "-" {
		return false
	}
	file, err := infile.OpenText(path)
	if err != nil {
		return false
	}
	defer func() { _ = file.Close() }() // It was only read.
	in := bufio.NewReaderSize(io.LimitReader(file, 2*MaxHeaderBytes), describeBytes)
	head, _ := in.Peek(describeBytes)
	if hasPrefix(head, bamMagic) || hasPrefix(head, "CRAM\x02") || hasPrefix(head, "CRAM\x03") || hasPrefix(head, "LOCUS  ") || isSAMHeader(head) {
		return true
	}
	return basesFollowHeader(in)
}

// basesFollowHeader reports whether the first line that is neither blank nor a
// header looks like bases, and comes after a header.
func basesFollowHeader(in *bufio.Reader) bool {
	var mark byte // It starts the latest header.
	for {
		line, err := in.ReadSlice('\n')
		line = bytes.TrimSpace(line)
		switch {
		case len(line) == 0:
		case line[0] == '>' || line[0] == '@':
			mark = line[0]
		case mark == '@' && line[0] == '+':
			return true // The first read is empty.
		default:
			return mark != 0 && !slices.ContainsFunc(line, isNoBase)
		}
		for err == bufio.ErrBufferFull {
			_, err = in.ReadSlice('\n')
		}
		if err != nil {
			return false
		}
	}
}

func isNoBase(c byte) bool {
	return CountLetters([]byte{c}) == 0 && !strings.ContainsRune("-.* ", rune(c))
}

// describeBytes is how much of a file is looked at to guess its format.
const describeBytes = 1024

// A foreignError says what a file that holds no sequence records looks like.
type foreignError string

func (e foreignError) Error() string {
	return "not FASTA, FASTQ or BAM: it looks like " + string(e)
}

// signatures has the first bytes of other formats, in lower case, and what a message calls each.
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
	{"\x1f\x9d", "data from compress (unpack it with gzip -dc)"},
	{"lzip", "lzip data (unpack it with lzip -dc)"},
	{"]\x00\x00", "LZMA data (unpack it with xz -dc)"},
	{"7z\xbc\xaf", "a 7-Zip archive (unpack it first)"},
	{"rar!", "a RAR archive (unpack it first)"},
	{"h\tvn:z:", "a graph in GFA"},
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

// CountLetters returns how many ASCII letters start text.
func CountLetters(text []byte) int { return span.Of(text, span.Letters) }
