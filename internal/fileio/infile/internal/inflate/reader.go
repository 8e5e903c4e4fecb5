// Package inflate decodes DEFLATE (RFC 1951), on several CPUs if it is asked to.
//
// It follows pugz (Kerbiriou and Chikhi, 2019) and rapidgzip (Knespel and Brunst, 2023):
//
//  1. The input is cut into chunks. Each is decoded, in parallel, from the first place at
//     which a block could start. The window there is unknown, so markers stand for its bytes.
//  2. A serial decoder goes from the end of one such guess to the start of the next, which is
//     half a block. If a block does start there, the guess is right, and the window is known.
//  3. The guess's markers are replaced, in parallel.
//
// The serial decoder also decodes whatever no guess covers, so a wrong guess costs only time. The caller's CRC checks
// the whole output. A chunk has only the input that has already arrived, so a slow pipe's data is not held back.
package inflate

import (
	"io"
	"io/fs"
	"math"
	"slices"
)

// Options say how a Reader uses CPUs. The zero value gives one goroutine, the caller's.
type Options struct {
	// Threads, if set, returns about how many chunks may be decoded at once, at 9 MB of memory each. It is called again
	// for each buffer of input, until it returns more than 1.
	Threads func() int
	// Ready, if set, reports whether the source can be read without waiting for another process.
	Ready func() bool
	// Closed ends the goroutines. It must be set if there are threads.
	Closed <-chan struct{}
}

// A Reader reads input in which DEFLATE streams alternate with plain bytes, such as gzip's headers. A stream is read
// with Begin and Inflate, and the bytes between streams with Read, ReadByte and Peek.
type Reader struct {
	src     io.Reader
	options Options
	sizes   sizes
	taken   int   // It counts the bytes that have come from src.
	srcErr  error // It is the error with which src ended, after the bytes in decoder.in.

	decoder decoder
	window  []byte
	err     error // Inflate returns it after the last piece. It is io.EOF at the end of a stream.

	ahead *lookahead
	// pending is the chunk whose guess may still be adopted, or nil. Its bytes are the end of the decoder's input, from
	// bit pendingAt on.
	pending   *chunk
	pendingAt int

	pieces []*piece // These are the output, in order.
	spare  [][]byte
}

// A piece is some output. It is in a buffer of the serial decoder's, or in a chunk's guess.
type piece struct {
	unread   []byte
	buffer   []byte
	chunk    *chunk
	resolved chan struct{} // It is closed once a guess's piece has its bytes.
}

// NewReader returns a Reader of src, from which it reads ahead.
func NewReader(src io.Reader, options Options) *Reader {
	return &Reader{src: src, options: options, sizes: usualSizes}
}

// Begin says that a stream starts with the next byte.
func (r *Reader) Begin() {
	r.decoder.phase = atBlock
	r.window = r.window[:0]
	r.err = nil
}

// Inflate writes to p the output of the current stream that is ready, and waits only if there is none. At the stream's
// end it returns io.EOF. It returns an error only after all the output that precedes it.
func (r *Reader) Inflate(p []byte) (int, error) {
	for r.err == nil && (len(r.pieces) == 0 || r.canRunAhead()) {
		r.advance()
	}
	if len(r.pieces) == 0 {
		return 0, r.err
	}
	first := r.pieces[0]
	if first.chunk != nil {
		<-first.resolved
	}
	n := copy(p, first.unread)
	first.unread = first.unread[n:]
	if len(first.unread) > 0 {
		return n, nil
	}
	r.pieces = slices.Delete(r.pieces, 0, 1)
	if first.chunk != nil {
		r.ahead.free <- first.chunk
	} else {
		r.spare = append(r.spare, first.buffer)
	}
	return n, nil
}

// canRunAhead reports whether advance can be called without waiting, while there is room for more pieces. Advancing
// before the output is needed lets the markers of several guesses be replaced at once.
func (r *Reader) canRunAhead() bool {
	switch {
	case r.ahead == nil || len(r.pieces) >= 2*cap(r.ahead.free):
		return false
	case r.pending == nil:
		return len(r.ahead.ordered) > 0
	}
	select {
	case <-r.pending.guessed:
		return true
	default:
		return false
	}
}

// advance takes one step: it adopts or drops the pending guess, decodes serially up to that guess, or reads more input.
func (r *Reader) advance() {
	d := &r.decoder
	stop := math.MaxInt
	if r.pending != nil {
		<-r.pending.guessed
		stop = r.pendingAt + r.pending.guess.start
		switch {
		case r.pending.guess.start >= 0 && d.bit == stop && d.phase == atBlock && len(r.window) == windowBytes:
			r.adopt()
		case r.pending.guess.start < 0 || d.bit >= stop:
			r.dropPending()
		}
		if r.pending == nil {
			r.checkEnd()
			return
		}
	}
	if isStarved := r.decodePiece(stop); !isStarved {
		r.checkEnd()
		return
	}
	r.dropPending()
	if len(r.pieces) > 0 && (r.ahead == nil || len(r.ahead.ordered) == 0) {
		return
	}
	if r.err = r.readMore(); r.err == io.EOF {
		r.err = io.ErrUnexpectedEOF
	}
}

func (r *Reader) checkEnd() {
	d := &r.decoder
	r.err = d.err
	if d.err == nil && d.phase == atEnd {
		d.bit = (d.bit + 7) &^ 7
		r.err = io.EOF
	}
}

func (r *Reader) decodePiece(stop int) (isStarved bool) {
	if len(r.spare) == 0 {
		r.spare = append(r.spare, make([]byte, windowBytes+r.sizes.output+outputMargin))
	}
	buffer := r.spare[len(r.spare)-1]
	start := copy(buffer, r.window)
	end, isStarved := decode(&r.decoder, buffer, start, stop)
	if end > start {
		r.spare = r.spare[:len(r.spare)-1]
		r.pieces = append(r.pieces, &piece{unread: buffer[start:end], buffer: buffer})
		r.window = append(r.window[:0], buffer[max(end-windowBytes, 0):end]...)
	}
	return isStarved
}

// adopt makes the pending guess the next piece, and goes on from where it ended.
func (r *Reader) adopt() {
	p := &piece{chunk: r.pending, resolved: make(chan struct{})}
	g, in := r.pending.guess, r.decoder.in
	r.pending = nil
	r.decoder = g.decoder
	r.decoder.in = in
	r.decoder.bit += r.pendingAt
	g.learn(r.window)
	r.pieces = append(r.pieces, p)
	go func() {
		p.unread = g.resolve()
		close(p.resolved)
	}()
}

func (r *Reader) dropPending() {
	if r.pending != nil {
		<-r.pending.guessed
		r.ahead.free <- r.pending
		r.pending = nil
	}
}

// readMore drops the input that the decoder has consumed, and appends more.
func (r *Reader) readMore() error {
	if r.srcErr != nil {
		return r.srcErr
	}
	d := &r.decoder
	d.in = d.in[:copy(d.in, d.in[d.bit/8:])]
	d.bit %= 8
	// A small input is not worth the buffers of guesses.
	if r.ahead == nil && r.taken >= r.sizes.mostChunk && r.options.Threads != nil {
		if threads := r.options.Threads(); threads > 1 {
			r.ahead = startLookahead(r.src, threads, r.options, r.sizes)
		}
	}
	if r.ahead == nil {
		d.in = slices.Grow(d.in, r.sizes.input)
		var n int
		n, r.srcErr = r.src.Read(d.in[len(d.in):][:r.sizes.input])
		d.in = d.in[:len(d.in)+n]
		r.taken += n
		return nil
	}
	r.dropPending()
	select {
	case c := <-r.ahead.ordered:
		r.pendingAt = 8 * len(d.in)
		d.in = append(d.in, c.data...)
		r.srcErr = c.err
		if c.hasGuess {
			r.pending = c
		} else {
			r.ahead.free <- c
		}
		return nil
	case <-r.options.Closed:
		return fs.ErrClosed
	}
}

// Peek returns the next n bytes outside a stream, without consuming them. If there are fewer, it returns those and the
// source's error.
func (r *Reader) Peek(n int) ([]byte, error) {
	d := &r.decoder
	for len(d.in)-d.bit/8 < n {
		if err := r.readMore(); err != nil {
			return d.in[d.bit/8:], err
		}
	}
	return d.in[d.bit/8:][:n], nil
}

// Read reads bytes outside a stream.
func (r *Reader) Read(p []byte) (int, error) {
	if _, err := r.Peek(min(len(p), 1)); err != nil {
		return 0, err
	}
	n := copy(p, r.decoder.in[r.decoder.bit/8:])
	r.decoder.bit += 8 * n
	return n, nil
}

// ReadByte reads a byte outside a stream.
func (r *Reader) ReadByte() (byte, error) {
	var b [1]byte
	_, err := r.Read(b[:])
	return b[0], err
}
