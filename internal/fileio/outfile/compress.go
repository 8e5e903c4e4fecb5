package outfile

import (
	"bufio"
	"io"
	"path/filepath"
	"runtime"
	"strings"
	"time"

	"github.com/dsnet/compress/bzip2"
	"github.com/klauspost/compress/zstd"
	"github.com/klauspost/pgzip"
	"github.com/pierrec/lz4/v4"
	"github.com/ulikunitz/xz"

	"github.com/dawgma/dawgma/internal/fileio/seqio"
)

const (
	gzipBlockBytes = 1 << 20 // fixed, so that the bytes are the same on any machine
	maxGzipBlocks  = 16      // the most that are compressed at once
)

// newCompressor returns the compressor that path's extension asks for, or nil.
func newCompressor(path string, dst io.Writer) (io.WriteCloser, error) {
	switch strings.ToLower(filepath.Ext(path)) {
	case ".gz":
		w := pgzip.NewWriter(dst)
		w.ModTime = time.Unix(0, 0) // In gzip, 0 says that there is no time.
		return w, w.SetConcurrency(gzipBlockBytes, min(runtime.GOMAXPROCS(0), maxGzipBlocks))
	case ".bgz", ".bgzf":
		return seqio.NewBGZFWriter(dst, runtime.GOMAXPROCS(0)), nil
	case ".lz4":
		return lz4.NewWriter(dst), nil
	case ".zst", ".zstd":
		return zstd.NewWriter(dst, zstd.WithZeroFrames(true))
	case ".xz":
		buffer := bufio.NewWriter(dst)
		w, err := xz.NewWriter(buffer)
		return flushOnClose{w, buffer}, err
	case ".bz2":
		buffer := bufio.NewWriter(dst)
		w, err := bzip2.NewWriter(buffer, nil)
		return flushOnClose{w, buffer}, err
	}
	return nil, nil
}

// flushOnClose is a compressor and the buffer that gathers its many small writes. Close flushes that buffer.
type flushOnClose struct {
	io.WriteCloser
	buffer *bufio.Writer
}

func (f flushOnClose) Close() error {
	if err := f.WriteCloser.Close(); err != nil {
		return err
	}
	return f.buffer.Flush()
}
