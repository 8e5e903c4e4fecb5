package infile

import (
	"io"
	"strings"
	"testing"
	"testing/iotest"

	"golang.org/x/text/encoding/unicode"
)

func TestDecodeText(t *testing.T) {
	const clean = "name\tpath\nE. coli é𝛼\ta.fa\n"
	wide := func(order unicode.Endianness, mark unicode.BOMPolicy, text string) string {
		return must(unicode.UTF16(order, mark).NewEncoder().String(text))
	}
	crOnly := strings.ReplaceAll(clean, "\n", "\r")
	tests := []struct{ name, in, want string }{
		{"clean", clean, clean},
		{"empty", "", ""},
		{"only a mark", "\ufeff", ""},
		{"UTF-8 mark", "\ufeff" + clean, clean},
		{"UTF-16LE", wide(unicode.LittleEndian, unicode.UseBOM, clean), clean},
		{"UTF-16BE", wide(unicode.BigEndian, unicode.UseBOM, clean), clean},
		{"unmarked UTF-16LE", wide(unicode.LittleEndian, unicode.IgnoreBOM, clean), clean},
		{"unmarked UTF-16BE", wide(unicode.BigEndian, unicode.IgnoreBOM, crOnly), clean},
		{"CR only", crOnly, clean},
		{"CRLF", "a\r\n\r\nb\r\n", "a\r\n\r\nb\r\n"},
		{"mixed", "a\nb\r\nc\rd\r\ne\r\r", "a\nb\r\nc\nd\ne\n\n"},
		{"a last CR", "a\r\nb\r", "a\r\nb\n"},
		{"BAM", "BAM\x01\r\x00\r", "BAM\x01\r\x00\r"},
	}
	whole := func(r io.Reader) io.Reader { return r }
	for _, test := range tests {
		for _, arrive := range []func(io.Reader) io.Reader{whole, iotest.OneByteReader, iotest.DataErrReader} {
			for _, consume := range []func(io.Reader) io.Reader{whole, iotest.OneByteReader} {
				got, err := io.ReadAll(consume(decodeText(arrive(strings.NewReader(test.in)))))
				if err != nil || string(got) != test.want {
					t.Errorf("%s: got %q and %v, want %q", test.name, got, err, test.want)
				}
			}
		}
	}
}
