package infile

import (
	"bufio"
	"encoding/binary"
	"io"

	"github.com/klauspost/compress/zstd"
)

// openZstd calls the decoder itself, because xopen cannot widen its window for
// the output of zstd --long=31. With a concurrency of 1, it starts no goroutine
// and needs no Close.
func openZstd(src *bufio.Reader, _ decoding) (io.Reader, error) {
	return zstd.NewReader(src, zstd.WithDecoderConcurrency(1), zstd.WithDecoderLowmem(false),
		zstd.WithDecoderMaxWindow(1<<31))
}

// A skippable frame of zstd or lz4 has one of 16 magic numbers, then the size of
// its content in 4 bytes.
const (
	firstSkippableMagic  = 0x184d2a50
	skippableMagics      = 16
	skippableHeaderBytes = 8
)

func isSkippable(magic []byte) bool {
	return len(magic) >= 4 && binary.LittleEndian.Uint32(magic)-firstSkippableMagic < skippableMagics
}

func skippableCodecs() (list []codec) {
	for n := range uint32(skippableMagics) {
		magic := binary.LittleEndian.AppendUint32(nil, firstSkippableMagic+n)
		list = append(list, codec{"zstd", string(magic), openAfterSkippable})
	}
	return list
}

// openAfterSkippable drops the skippable frames at the start of src, and then opens the zstd or lz4 frame that must
// follow.
func openAfterSkippable(src *bufio.Reader, d decoding) (io.Reader, error) {
	for {
		head, err := src.Peek(skippableHeaderBytes)
		switch {
		case err != nil:
			return nil, err
		case string(head[:4]) == lz4Magic:
			return openLz4(src, d)
		case !isSkippable(head):
			return openZstd(src, d)
		}
		size := int(binary.LittleEndian.Uint32(head[4:]))
		if _, err := src.Discard(skippableHeaderBytes + size); err != nil {
			return nil, err
		}
	}
}
