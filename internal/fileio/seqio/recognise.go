package seqio

import (
	"bufio"
	"bytes"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/dawgma/dawgma/internal/fileio/infile"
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
		".fa": FASTA, ".fasta": FASTA, ".fna": FASTA, ".fas": FASTA, ".ffn": FASTA,
		".fq": FASTQ, ".fastq": FASTQ, ".bam": BAM, ".ubam": BAM,
	}
)

// KindOf goes by the extension of a name, before any of compression.
func KindOf(name string) Kind {
	name = strings.ToLower(name)
	if IsCompressedName(name) {
		name = strings.TrimSuffix(name, filepath.Ext(name))
	}
	return kindExtensions[filepath.Ext(name)]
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
	return span([]byte{c}, letters) == 0 && !strings.ContainsRune("-.* ", rune(c))
}
