package infile

import (
	"io"
	"io/fs"
	"sync"
	"time"
)

// MaxReadAhead is the most that File.Unblock lets one pipe buffer.
const MaxReadAhead = 256 << 20

const (
	chunkBytes    = 256 << 10
	initialChunks = 4
)

// readAhead is a bounded queue of bytes. Its own goroutine, the producer, fills it, and the caller of Read is the
// consumer. Short reads share a chunk, so the queue holds as many bytes however few each read returns.
type readAhead struct {
	closed  <-chan struct{}
	arrived chan struct{} // wakes the consumer
	freed   chan struct{} // wakes the producer
	timer   *time.Timer   // only the consumer uses it, in wait

	mu     sync.Mutex
	chunks [][]byte // all full but the last, whose spare capacity is the producer's
	taken  int      // bytes of chunks[0] already consumed
	spare  [][]byte
	limit  int   // the most chunks that the queue may hold
	err    error // the error to return after the queued bytes
}

// startReadAhead calls open and drains its result, both on a new goroutine.
func startReadAhead(closed <-chan struct{}, open func() (io.Reader, error)) *readAhead {
	q := &readAhead{
		closed:  closed,
		arrived: make(chan struct{}, 1),
		freed:   make(chan struct{}, 1),
		timer:   time.NewTimer(0),
		limit:   initialChunks,
	}
	go func() {
		src, err := open()
		if err != nil {
			q.publish(0, err)
		}
		for err == nil {
			room := q.awaitRoom()
			if room == nil {
				return
			}
			var n int
			n, err = src.Read(room)
			q.publish(n, err)
		}
	}()
	return q
}

// awaitRoom returns the free end of the last chunk, or nil once closed.
func (q *readAhead) awaitRoom() []byte {
	for !isClosed(q.closed) {
		if room := q.room(); room != nil {
			return room
		}
		select {
		case <-q.freed:
		case <-q.closed:
		}
	}
	return nil
}

func (q *readAhead) room() []byte {
	q.mu.Lock()
	defer q.mu.Unlock()
	if q.isFull() {
		return nil
	}
	if n := len(q.chunks); n > 0 && len(q.chunks[n-1]) < chunkBytes {
		return q.chunks[n-1][len(q.chunks[n-1]):chunkBytes]
	}
	var chunk []byte
	if n := len(q.spare); n > 0 {
		chunk, q.spare = q.spare[n-1], q.spare[:n-1]
	} else {
		chunk = make([]byte, 0, chunkBytes)
	}
	q.chunks = append(q.chunks, chunk)
	return chunk[:chunkBytes]
}

func (q *readAhead) isFull() bool {
	return len(q.chunks) == q.limit && len(q.chunks[q.limit-1]) == chunkBytes
}

// publish queues the n bytes just written into the room.
func (q *readAhead) publish(n int, err error) {
	q.mu.Lock()
	if n > 0 {
		last := &q.chunks[len(q.chunks)-1]
		*last = (*last)[:len(*last)+n]
	}
	q.err = err
	q.mu.Unlock()
	wake(q.arrived)
}

// front returns the oldest unread bytes or, if there are none, the error.
func (q *readAhead) front() ([]byte, error) {
	q.mu.Lock()
	defer q.mu.Unlock()
	if len(q.chunks) > 0 && q.taken < len(q.chunks[0]) {
		return q.chunks[0][q.taken:], nil
	}
	return nil, q.err
}

func (q *readAhead) consume(n int) {
	q.mu.Lock()
	defer q.mu.Unlock()
	q.taken += n
	if q.taken == chunkBytes {
		q.spare = append(q.spare, q.chunks[0][:0])
		q.chunks = append(q.chunks[:0], q.chunks[1:]...)
		q.taken = 0
		wake(q.freed)
	}
}

func (q *readAhead) Read(p []byte) (int, error) {
	for !isClosed(q.closed) {
		data, err := q.front()
		if err != nil {
			return 0, err
		}
		if data != nil {
			n := copy(p, data)
			q.consume(n)
			return n, nil
		}
		select {
		case <-q.arrived:
		case <-q.closed:
		}
	}
	return 0, fs.ErrClosed
}

// wait reports whether Read became able to return within limit.
func (q *readAhead) wait(limit time.Duration) bool {
	for started := false; ; started = true {
		if data, err := q.front(); data != nil || err != nil {
			return true
		}
		if !started {
			q.timer.Reset(limit)
		}
		select {
		case <-q.arrived:
		case <-q.closed:
			return true
		case <-q.timer.C:
			return false
		}
	}
}

// widen doubles the bound if the producer is stopped by it, and reports
// whether the producer can go on.
func (q *readAhead) widen() bool {
	q.mu.Lock()
	defer q.mu.Unlock()
	if q.err != nil || !q.isFull() {
		return true
	}
	if q.limit*chunkBytes >= MaxReadAhead {
		return false
	}
	q.limit *= 2
	wake(q.freed)
	return true
}

func wake(c chan<- struct{}) {
	select {
	case c <- struct{}{}:
	default:
	}
}
