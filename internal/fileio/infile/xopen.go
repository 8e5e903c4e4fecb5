package infile

import (
	"bufio"
	"bytes"
	"io"
	"strings"

	"github.com/shenwei356/xopen"
)

// Each primer is a whole compressed stream that holds one line feed.
const (
	xzPrimer = "\xfd\x37\x7a\x58\x5a\x00\x00\x01\x69\x22\xde\x36\x02\x00\x21\x01\x0c\x00\x00\x00\x8f\x98\x41\x9c\x01\x00\x00\x0a" +
		"\x00\x00\x00\x00\x93\x06\xd7\x32\x00\x01\x15\x01\xa9\x63\x34\x60\x90\x42\x99\x0d\x01\x00\x00\x00\x00\x01\x59\x5a"
	bzip2Primer = "\x42\x5a\x68\x31\x31\x41\x59\x26\x53\x59\x9e\x7d\x96\x9d\x00\x00\x00\x40\x00\x00\x10\x20\x00\x21\x18\x46\x82\xee" +
		"\x48\xa7\x0a\x12\x13\xcf\xb2\xd3\xa0"
	lz4Primer = "\x04\x22\x4d\x18\x64\x40\xa7\x01\x00\x00\x80\x0a\x00\x00\x00\x00\x52\xd3\xc9\x81"
)

// openPrimed decodes src with xopen. That library reports a fault before the first decoded byte as "no content", which
// would make a damaged file look empty. So it is first given a valid stream, the primer, whose one byte is discarded.
// Any fault of src then comes from Read, as an error.
func openPrimed(primer string, src io.Reader) (io.Reader, error) {
	decoder, err := xopen.Buf(io.MultiReader(strings.NewReader(primer), src))
	if err != nil {
		return nil, err
	}
	_, err = decoder.Discard(1)
	return decoder, err
}

func openBzip2(src *bufio.Reader, _ decoding) (io.Reader, error) { return openPrimed(bzip2Primer, src) }

func openLz4(src *bufio.Reader, _ decoding) (io.Reader, error) { return openPrimed(lz4Primer, src) }

// openXz adds a check that the stream ends in a footer, because the decoder
// takes a cut before a block header or the index for a clean end.
func openXz(src *bufio.Reader, _ decoding) (io.Reader, error) {
	var tail [2]byte // These are the last bytes before any zero padding.
	decoder, err := openPrimed(xzPrimer, readerFunc(func(p []byte) (int, error) {
		n, err := src.Read(p)
		data := bytes.TrimRight(p[:n], "\x00")
		for _, c := range data[max(0, len(data)-2):] {
			tail = [2]byte{tail[1], c}
		}
		return n, err
	}))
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
