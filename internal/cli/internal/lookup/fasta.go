package lookup

import (
	"bufio"
	"slices"

	"github.com/dawgma/dawgma/refindex"
)

const (
	fastaLineWidth = 80
	// fastaChunk bounds the memory for a long contig. It is whole lines.
	fastaChunk = fastaLineWidth << 12
)

// A FASTAWriter prints the regions of an index.
type FASTAWriter struct {
	out   *bufio.Writer
	index *refindex.Index
	bases []byte
}

// NewFASTAWriter returns one whose output the caller must flush.
func NewFASTAWriter(out *bufio.Writer, index *refindex.Index) *FASTAWriter {
	return &FASTAWriter{out: out, index: index}
}

// Write prints a record with the region's name and genome in its header, and 80 bases a line.
func (w *FASTAWriter) Write(region Region) error {
	_, err := w.out.WriteString(">" + region.Name + " " + region.Genome + "\n")
	for at := region.Start; at < region.End && err == nil; at += fastaChunk {
		if w.bases, err = w.index.Extract(w.bases[:0], region.Genome, region.Contig, at, min(at+fastaChunk, region.End)); err != nil {
			return err
		}
		for line := range slices.Chunk(w.bases, fastaLineWidth) {
			_, _ = w.out.Write(line) // The next write repeats any error.
			err = w.out.WriteByte('\n')
		}
	}
	return err
}
