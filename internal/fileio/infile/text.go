package infile

import (
	"bytes"
	"io"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

// decodeText returns src as UTF-8 without a byte-order mark or lone CRs.
func decodeText(src io.Reader) io.Reader {
	text := &peeker{src: src}
	head := text.peek(4)
	switch {
	case bytes.HasPrefix(head, []byte("BAM\x01")):
		return text
	case bytes.HasPrefix(head, []byte("\xef\xbb\xbf")):
		text.head = head[3:]
	case bytes.HasPrefix(head, []byte("\xff\xfe")), isWideASCII(head, 0):
		return fromUTF16(text, unicode.LittleEndian)
	case bytes.HasPrefix(head, []byte("\xfe\xff")), isWideASCII(head, 1):
		return fromUTF16(text, unicode.BigEndian)
	}
	return &lineEnds{src: text}
}

// isWideASCII reports whether head starts with two 16-bit characters whose
// low byte is at index low and whose high byte is zero.
func isWideASCII(head []byte, low int) bool {
	return len(head) >= 4 && head[low] != 0 && head[low+2] != 0 && head[1-low] == 0 && head[3-low] == 0
}

func fromUTF16(src io.Reader, order unicode.Endianness) io.Reader {
	return &lineEnds{src: transform.NewReader(src, unicode.UTF16(order, unicode.UseBOM).NewDecoder())}
}

// lineEnds turns each lone CR into LF, in the caller's buffer.
//
// CRLF is kept until the first lone CR and becomes LF after it. From then on a
// CR can be passed on without waiting for the next byte, and either way the
// output does not depend on where reads happen to end.
type lineEnds struct {
	src       io.Reader
	sawLoneCR bool
	afterCR   bool // the last byte was a CR: held back, or passed on if sawLoneCR
	err       error

	pair     [2]byte // serves one-byte reads, which leave no room for a held CR
	leftover []byte
}

func (l *lineEnds) Read(p []byte) (int, error) {
	if len(p) == 1 && len(l.leftover) == 0 {
		l.leftover = l.pair[:l.fill(l.pair[:])]
	}
	n := copy(p, l.leftover)
	l.leftover = l.leftover[n:]
	if n == 0 && len(p) > 1 {
		n = l.fill(p)
	}
	if n == 0 {
		return 0, l.err
	}
	return n, nil
}

// fill converts at least one byte into p, unless the source has ended.
func (l *lineEnds) fill(p []byte) (n int) {
	for n == 0 && l.err == nil {
		held := 0
		if l.afterCR && !l.sawLoneCR {
			p[0] = '\r'
			held = 1
			l.afterCR = false
		}
		n, l.err = l.src.Read(p[held:])
		n = l.convert(p[:held+n])
	}
	return n
}

// convert rewrites text and returns its new length.
func (l *lineEnds) convert(text []byte) int {
	done := 0
	for !l.sawLoneCR {
		i := bytes.IndexByte(text[done:], '\r')
		if i < 0 {
			return len(text)
		}
		done += i
		switch last := done == len(text)-1; {
		case last && l.err == nil:
			l.afterCR = true
			return done
		case last || text[done+1] != '\n':
			l.sawLoneCR = true
		default:
			done += 2
		}
	}
	for _, c := range text[done:] {
		skip := l.afterCR && c == '\n'
		l.afterCR = c == '\r'
		if l.afterCR {
			c = '\n'
		}
		if !skip {
			text[done] = c
			done++
		}
	}
	return done
}
