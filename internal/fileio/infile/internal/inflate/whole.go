package inflate

import (
	"io"
	"math"
)

// A Whole decodes a stream in one call, for streams whose input and output both fit in memory.
type Whole struct{ decoder decoder }

// Margin is the room that Whole.Decode needs after its output.
const Margin = outputMargin + 1

// Decode decodes the stream at the start of in, and returns how many bytes it has read from in and written to out. If
// either slice is too short, the error is io.ErrUnexpectedEOF.
func (w *Whole) Decode(out, in []byte) (read, written int, err error) {
	d := &w.decoder
	d.in, d.bit, d.phase, d.err = in, 0, atBlock, nil
	written, _ = decode(d, out, 0, math.MaxInt)
	if d.err == nil && d.phase != atEnd {
		d.err = io.ErrUnexpectedEOF
	}
	return (d.bit + 7) / 8, written, d.err
}
