package infile

import "io"

// peekBytes covers the longest signature that is looked for.
const peekBytes = 16

// peeker shows a stream's first bytes. Unlike bufio.Reader it then stays out
// of the way, so that the rest is not copied.
type peeker struct {
	src  io.Reader
	head []byte // read from src and not yet handed on
	err  error  // the error that src gave after head, if any
}

// peek returns the first bytes, waiting for no more than atLeast of them. It
// returns fewer only if the stream ends first, and must not follow Read.
func (p *peeker) peek(atLeast int) []byte {
	if p.head == nil {
		p.head = make([]byte, 0, peekBytes)
	}
	for len(p.head) < atLeast && p.err == nil {
		var n int
		n, p.err = p.src.Read(p.head[len(p.head):peekBytes])
		p.head = p.head[:len(p.head)+n]
	}
	return p.head
}

func (p *peeker) Read(out []byte) (int, error) {
	if len(p.head) > 0 {
		n := copy(out, p.head)
		p.head = p.head[n:]
		return n, nil
	}
	if p.err != nil {
		return 0, p.err
	}
	return p.src.Read(out)
}
