package inflate

import (
	"io"
	"sync/atomic"
)

// sizes are those of a Reader's buffers. Tests make them small.
type sizes struct {
	input, output int // These serve the serial decoder.
	// A chunk has at most mostChunk bytes. It gets a guess only if it has at least leastChunk.
	leastChunk, mostChunk int
	guessed               int // It is the most symbols that one guess may produce.
}

var usualSizes = sizes{input: 128 << 10, output: 256 << 10, leastChunk: 64 << 10, mostChunk: 768 << 10, guessed: 4 << 20}

// A chunk is a stretch of compressed input, and the error, if any, that ended the source after it.
type chunk struct {
	data []byte
	err  error
	// If hasGuess, guessed is closed once the guess is complete.
	hasGuess bool
	guess    *guess
	guessed  chan struct{}
}

// A lookahead reads chunks and starts their guesses. A fixed set of chunks circulates, which
// bounds both memory and goroutines, and sends on its channels never block.
type lookahead struct {
	free, ordered chan *chunk
	// chunkBytes is the size of the next chunks. It is lowered whenever a chunk's output has not fitted in its guess.
	chunkBytes atomic.Int64
}

func startLookahead(src io.Reader, threads int, options Options, s sizes) *lookahead {
	chunks := threads + 2
	l := &lookahead{free: make(chan *chunk, chunks), ordered: make(chan *chunk, chunks)}
	l.chunkBytes.Store(int64(s.mostChunk))
	for range chunks {
		l.free <- new(chunk)
	}
	go func() {
		for {
			select {
			case c := <-l.free:
				l.fill(c, src, options.Ready, s)
				err := c.err
				l.ordered <- c
				if err != nil {
					return
				}
			case <-options.Closed:
				return
			}
		}
	}()
	return l
}

// fill reads the next chunk into c and, if it is large enough, starts its guess on a new goroutine. It waits only for
// the chunk's first bytes, so that a slow pipe's data is not held back.
func (l *lookahead) fill(c *chunk, src io.Reader, ready func() bool, s sizes) {
	if c.data == nil {
		c.data = make([]byte, s.mostChunk)
	}
	size := int(l.chunkBytes.Load())
	c.data = c.data[:0]
	for c.err == nil && len(c.data) < size && (len(c.data) == 0 || ready == nil || ready()) {
		var n int
		n, c.err = src.Read(c.data[len(c.data):size])
		c.data = c.data[:len(c.data)+n]
	}
	c.hasGuess = len(c.data) >= s.leastChunk
	if !c.hasGuess {
		return
	}
	c.guessed = make(chan struct{})
	go func() {
		defer close(c.guessed)
		if c.guess == nil {
			c.guess = newGuess(s.guessed)
		}
		if c.guess.decode(c.data) {
			l.chunkBytes.Store(int64(max(len(c.data)*3/4, s.leastChunk)))
		}
	}()
}
