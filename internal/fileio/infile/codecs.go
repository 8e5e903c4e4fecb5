package infile

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"regexp"
)

const compressedBufferBytes = 128 << 10

// A decoding is what a decoder shares with the File that it serves.
type decoding struct {
	closed  <-chan struct{} // ends the goroutines that the decoder starts
	threads func() int
	// ready, if set, reports whether the source has more without waiting for another process.
	ready func() bool
}

// A codec is a compression format.
type codec struct {
	name  string
	magic string
	open  func(src *bufio.Reader, d decoding) (io.Reader, error)
}

const lz4Magic = "\x04\x22\x4d\x18"

var codecs = append([]codec{
	{"gzip", gzipMagic, openGzip},
	{"zstd", "\x28\xb5\x2f\xfd", openZstd},
	{"xz", "\xfd7zXZ\x00", openXz},
	{"bzip2", "BZh", openBzip2},
	{"lz4", lz4Magic, openLz4},
	{"lz4", "\x02\x21\x4c\x18", func(*bufio.Reader, decoding) (io.Reader, error) { return nil, errLegacyLz4 }},
}, skippableCodecs()...)

var (
	errBadMagic = errors.New("its first bytes are wrong")
	// The legacy form of lz4 is refused, since it has no checksum and no end mark. A file that was cut short would pass
	// for a whole one.
	errLegacyLz4 = errors.New("it is in the legacy form of lz4, which is not read here: unpack it with lz4 -dc")
	// unsupportedForm matches the decoders' errors for valid data that uses a feature which they lack.
	unsupportedForm = regexp.MustCompile(`unsupported filter count|invalid filter id|reserved filter id|unknown dictionary|deprecated`)
)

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

// nearlyMatches reports whether head starts with the codec's magic number but for exactly one byte.
func (c *codec) nearlyMatches(head []byte) bool {
	if len(head) < len(c.magic) {
		return false
	}
	// Plain text may well have two of the three letters "BZh", so the mark of bzip2's first block must be there too.
	if c.name == "bzip2" && !bytes.Contains(head, []byte("1AY&SY")) {
		return false
	}
	wrong := 0
	for i := range len(c.magic) {
		if head[i] != c.magic[i] {
			wrong++
		}
	}
	// The first three bytes of a skippable frame's magic number are printable, so plain text may start with them. Its
	// last byte must therefore match.
	if isSkippable([]byte(c.magic)) && head[3] != c.magic[3] {
		return false
	}
	return wrong == 1
}

// decompress returns the decompressed stream, or raw itself if it is plain.
func decompress(raw *peeker, d decoding) (io.Reader, error) {
	c, err := recognise(raw)
	if c == nil {
		return raw, nil
	}
	var decoder io.Reader
	if err == nil {
		decoder, err = c.open(bufio.NewReaderSize(raw, compressedBufferBytes), d)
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
	if errors.Is(err, errTrailingBytes) || errors.Is(err, errLegacyLz4) {
		return err
	}
	if unsupportedForm.MatchString(err.Error()) {
		return fmt.Errorf("it seems to use a form of %s that is not read here (%w): unpack it with %[1]s -dc", c.name, err)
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
