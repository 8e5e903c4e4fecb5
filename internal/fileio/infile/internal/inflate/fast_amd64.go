//go:build !purego

package inflate

import (
	"unsafe"

	"golang.org/x/sys/cpu"
)

// A cursor is the state that the assembly reads and updates. at and lastAt are positions in the output, in bytes and
// not in symbols.
type cursor struct {
	in          *byte
	bit, lastIn int
	out         unsafe.Pointer
	at, lastAt  int
	literals    *literalTable
	distances   *distanceTable
}

//go:noescape
func decodeBytesBMI2(c *cursor)

//go:noescape
func decodeMarkersBMI2(c *cursor)

// decodeFast does the work of decodeFastPortable, in assembly if the CPU has BMI2.
func decodeFast[S symbol](d *decoder, out []S, at int) (end int) {
	if !cpu.X86.HasBMI2 || d.bit/8 >= len(d.in)-inputMargin {
		return decodeFastPortable(d, out, at)
	}
	size := int(unsafe.Sizeof(S(0)))
	c := cursor{&d.in[0], d.bit, len(d.in) - inputMargin, unsafe.Pointer(&out[0]), at * size, (len(out) - outputMargin) * size, &d.literals, &d.distances}
	if size == 1 {
		decodeBytesBMI2(&c)
	} else {
		decodeMarkersBMI2(&c)
	}
	d.bit = c.bit
	return c.at / size
}
