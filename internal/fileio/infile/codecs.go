package infile

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"

	"github.com/klauspost/compress/zstd"
	"github.com/pierrec/lz4/v4"
	"github.com/shenwei356/xopen"
	"github.com/ulikunitz/xz"
)

const compressedBufferBytes = 128 << 10

// A codec is a compression format. Goroutines that its decoder starts end
// when closed does.
type codec struct {
	name  string
	magic string
	open  func(src *bufio.Reader, closed <-chan struct{}) (io.Reader, error)
}

var codecs = []codec{
	{"gzip", "\x1f\x8b\x08", openGzip},
	{"zstd", "\x28\xb5\x2f\xfd", openZstd},
	{"zstd", "\x50\x2a\x4d\x18", openZstd}, // pzstd starts with a skippable frame
	{"xz", "\xfd7zXZ\x00", openXz},
	{"bzip2", "BZh", openBzip2},
	{"lz4", "\x04\x22\x4d\x18", openLz4},
}

var errBadMagic = errors.New("its first bytes are wrong")

// recognise returns the stream's codec, or nil if it is not compressed. A
// stream that ends inside a magic number, or misses one by a byte, is taken
// for a broken compressed file rather than passed on as plain data.
func recognise(raw *peeker) (*codec, error) {
	head := raw.peek(1)
	if len(head) == 0 {
		return nil, nil
	}
	for i := range codecs {
		if c := &codecs[i]; head[0] == c.magic[0] {
			head = raw.peek(len(c.magic))
			if bytes.HasPrefix(head, []byte(c.magic)) {
				return c, nil
			}
			if bytes.HasPrefix([]byte(c.magic), head) {
				return c, io.ErrUnexpectedEOF
			}
		}
	}
	for i := range codecs {
		if c := &codecs[i]; c.nearlyMatches(head) {
			return c, errBadMagic
		}
	}
	return nil, nil
}

func (c *codec) nearlyMatches(head []byte) bool {
	if len(head) < len(c.magic) {
		return false
	}
	// Two letters of "BZh" occur in honest text; its first block's mark does not.
	if c.name == "bzip2" && !bytes.Contains(head, []byte("1AY&SY")) {
		return false
	}
	wrong := 0
	for i := range len(c.magic) {
		if head[i] != c.magic[i] {
			wrong++
		}
	}
	// "P*M" and one more character is text too.
	return wrong == 1 && !bytes.HasPrefix(head, []byte("P*M"))
}

// decompress returns the decompressed stream, or raw itself if it is plain.
func decompress(raw *peeker, closed <-chan struct{}) (io.Reader, error) {
	c, err := recognise(raw)
	if c == nil {
		return raw, nil
	}
	var decoder io.Reader
	if err == nil {
		decoder, err = c.open(bufio.NewReaderSize(raw, compressedBufferBytes), closed)
	}
	if err != nil {
		return nil, c.explain(err)
	}
	return readerFunc(func(p []byte) (int, error) {
		n, err := decoder.Read(p)
		if err != nil && err != io.EOF {
			err = c.explain(err)
		}
		return n, err
	}), nil
}

// explain words a decoder's error for the user.
func (c *codec) explain(err error) error {
	if _, fromSystem := errors.AsType[*fs.PathError](err); fromSystem {
		return err
	}
	if errors.Is(err, io.EOF) {
		err = io.ErrUnexpectedEOF
	}
	if errors.Is(err, io.ErrUnexpectedEOF) {
		return fmt.Errorf("the %s data is truncated: %w", c.name, err)
	}
	return fmt.Errorf("the %s data is damaged or truncated: %w", c.name, err)
}

type readerFunc func([]byte) (int, error)

func (f readerFunc) Read(p []byte) (int, error) { return f(p) }

func openZstd(src *bufio.Reader, _ <-chan struct{}) (io.Reader, error) {
	// With a concurrency of 1 the decoder starts no goroutine and needs no
	// Close. The window admits the output of zstd --long=31.
	return zstd.NewReader(src, zstd.WithDecoderConcurrency(1), zstd.WithDecoderLowmem(false),
		zstd.WithDecoderMaxWindow(1<<31))
}

func openLz4(src *bufio.Reader, _ <-chan struct{}) (io.Reader, error) {
	return lz4.NewReader(src), nil
}

// openXz adds a check that the stream ends in a footer, because the decoder
// takes a cut before a block header or the index for a clean end.
func openXz(src *bufio.Reader, _ <-chan struct{}) (io.Reader, error) {
	var tail [2]byte // the last bytes before any zero padding
	decoder, err := xz.NewReader(bufio.NewReader(readerFunc(func(p []byte) (int, error) {
		n, err := src.Read(p)
		if data := bytes.TrimRight(p[:n], "\x00"); len(data) > 0 {
			for _, c := range data[max(0, len(data)-2):] {
				tail = [2]byte{tail[1], c}
			}
		}
		return n, err
	})))
	if err != nil {
		return nil, err
	}
	return readerFunc(func(p []byte) (int, error) {
		n, err := decoder.Read(p)
		if err == io.EOF && string(tail[:]) != "YZ" {
			err = io.ErrUnexpectedEOF
		}
		return n, err
	}), nil
}

// openBzip2 goes through xopen, which reports any fault in the first block as
// "no content". That is safe for bzip2 alone, whose empty stream has a single
// spelling and so can be recognised beforehand.
func openBzip2(src *bufio.Reader, _ <-chan struct{}) (io.Reader, error) {
	const emptyAfterLevel = "\x17\x72\x45\x38\x50\x90\x00\x00\x00\x00"
	const emptyBytes = len("BZh9") + len(emptyAfterLevel)
	for {
		head, err := src.Peek(emptyBytes)
		if len(head) == 0 && err == io.EOF {
			return src, nil
		}
		if err != nil {
			return nil, err
		}
		if string(head[:3]) != "BZh" {
			return nil, errBadMagic
		}
		if string(head[4:]) != emptyAfterLevel {
			break
		}
		_, _ = src.Discard(emptyBytes) // cannot fail after Peek
	}
	decoder, err := xopen.Buf(src)
	if errors.Is(err, xopen.ErrNoContent) {
		err = errors.New("its first block cannot be decoded")
	}
	return decoder, err
}
