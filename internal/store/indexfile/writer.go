package indexfile

import (
	"bufio"
	"io"
	"slices"
)

// hugePageBytes is the size of each write. Linux caches a file in pages as large as the aligned writes that filled
// them, and searching an index that lies in small pages causes more TLB misses.
const hugePageBytes = 2 << 20

// writeInPages adds data to out, whose buffer is a huge page. No piece is long enough
// to bypass that buffer, so all writes stay aligned.
func writeInPages(out *bufio.Writer, data ...[]byte) error {
	for _, part := range data {
		for piece := range slices.Chunk(part, hugePageBytes) {
			if _, err := out.Write(piece); err != nil {
				return err
			}
		}
	}
	return nil
}

// WriteTo writes the file.
func (f *File) WriteTo(w io.Writer) (written int64, err error) {
	counted := &countingWriter{to: w}
	out := bufio.NewWriterSize(counted, min(hugePageBytes, f.Size()))
	err = writeInPages(out, f.header)
	for i := 0; i < len(f.Sections) && err == nil; i++ {
		data := f.Sections[i].Data
		err = writeInPages(out, data, padding(len(data)))
	}
	if err == nil {
		err = out.Flush()
	}
	return counted.written, err
}

type countingWriter struct {
	to      io.Writer
	written int64
}

func (w *countingWriter) Write(p []byte) (int, error) {
	n, err := w.to.Write(p)
	w.written += int64(n)
	return n, err
}

// A Writer writes a file whose sections are not all in memory at once.
type Writer struct {
	to    io.WriterAt
	out   *bufio.Writer
	table table
}

// NewWriter starts a file of the given version and number of sections.
func NewWriter(to io.WriterAt, version, sections int) *Writer {
	w := &Writer{to: to, out: bufio.NewWriterSize(io.NewOffsetWriter(to, 0), hugePageBytes), table: newTable(version, sections)}
	// This reserves room for the header, which Close overwrites. The buffer keeps any error, and a later write returns
	// it.
	_ = writeInPages(w.out, w.table.header)
	return w
}

// Add writes the next section.
func (w *Writer) Add(section Section) error {
	w.table.add(section)
	return writeInPages(w.out, section.Data, padding(len(section.Data)))
}

// Close writes the header, once all sections are added. The result has the file's
// size and checksum, and no sections.
func (w *Writer) Close() (*File, error) {
	f := &File{header: w.table.finish()}
	if err := w.out.Flush(); err != nil {
		return f, err
	}
	_, err := w.to.WriteAt(f.header, 0)
	return f, err
}
