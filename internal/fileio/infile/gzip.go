package infile

import (
	"bufio"
	"io"

	"github.com/klauspost/compress/gzip"
)

func openGzip(src *bufio.Reader, closed <-chan struct{}) (io.Reader, error) {
	rest := &gzipMembers{src: src}
	if !startsBGZFBlock(src) {
		return rest, nil
	}
	// Ordinary members may follow BGZF ones in a concatenated file.
	return io.MultiReader(startBGZF(src, closed), rest), nil
}

// gzipMembers decodes members one after another. The library's own multistream
// mode would hold back a member's last bytes until the next header arrives.
type gzipMembers struct {
	src        *bufio.Reader
	member     gzip.Reader
	inMember   bool
	inBGZFData bool // the latest member is a BGZF block other than the end marker
}

func (g *gzipMembers) Read(p []byte) (int, error) {
	if !g.inMember {
		if _, err := g.src.Peek(1); err == io.EOF && g.inBGZFData {
			return 0, errNoEndBlock
		} else if err != nil {
			return 0, err
		}
		if err := g.member.Reset(g.src); err != nil {
			return 0, unexpectedEOF(err)
		}
		g.member.Multistream(false)
		g.inMember, g.inBGZFData = true, false
	}
	n, err := g.member.Read(p)
	if n > 0 {
		g.inBGZFData = isBGZFExtra(g.member.Extra)
	}
	if err == io.EOF {
		g.inMember, err = false, nil
	}
	return n, err
}

// unexpectedEOF is for places where the stream must not end.
func unexpectedEOF(err error) error {
	if err == io.EOF {
		return io.ErrUnexpectedEOF
	}
	return err
}
