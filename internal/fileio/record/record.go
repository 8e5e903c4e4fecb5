// Package record encodes the records of partial results and of the spool. A record is its
// length as a uvarint, and then fields that are uvarints too.
package record

import (
	"encoding/binary"
	"errors"
	"slices"
)

// Append appends numbers, none of them negative.
func Append(dst []byte, numbers ...int) []byte {
	for _, n := range numbers {
		dst = binary.AppendUvarint(dst, uint64(n))
	}
	return dst
}

// AppendBytes appends data after its length. That is also the form of a whole record.
func AppendBytes(dst, data []byte) []byte { return append(Append(dst, len(data)), data...) }

// AppendAscending appends a list of numbers in ascending order, by the gaps between them.
func AppendAscending(dst []byte, numbers []uint32) []byte {
	dst = Append(dst, len(numbers))
	next := uint32(0)
	for _, n := range numbers {
		dst = binary.AppendUvarint(dst, uint64(n-next))
		next = n + 1
	}
	return dst
}

var errMalformed = errors.New("its record is malformed")

// A Reader reads the fields of a record from front to back. Once a number is out of range, all
// further ones are 0 and Err reports it. So a caller checks only once, at the end.
type Reader struct {
	// Rest is what has not been read.
	Rest   []byte
	broken bool
}

// Int returns the next number, which must be at most limit.
func (r *Reader) Int(limit int) int {
	if len(r.Rest) > 0 && int(r.Rest[0]) <= min(limit, 0x7f) {
		n := r.Rest[0]
		r.Rest = r.Rest[1:]
		return int(n)
	}
	n, size := binary.Uvarint(r.Rest)
	if size <= 0 || limit < 0 || n > uint64(limit) {
		r.Fail()
		return 0
	}
	r.Rest = r.Rest[size:]
	return int(n)
}

// Fail marks the record as malformed.
func (r *Reader) Fail() { r.Rest, r.broken = nil, true }

// Skip consumes the next number only if it equals mark, and reports whether it did.
func (r *Reader) Skip(mark int) bool {
	n, size := binary.Uvarint(r.Rest)
	if size <= 0 || n != uint64(mark) {
		return false
	}
	r.Rest = r.Rest[size:]
	return true
}

// Count reads the length of a list whose items take at least a byte each. The length can thus be checked against the
// bytes that are left.
func (r *Reader) Count() int {
	n := r.Int(len(r.Rest))
	if n > len(r.Rest) {
		r.Fail()
		return 0
	}
	return n
}

// Bytes undoes AppendBytes, without a copy.
func (r *Reader) Bytes() []byte {
	n := r.Count()
	data := r.Rest[:n:n]
	r.Rest = r.Rest[n:]
	return data
}

// Ascending reads a list that AppendAscending wrote, and appends its numbers to dst. They must be below bound.
func (r *Reader) Ascending(dst []uint32, bound int) []uint32 {
	count, next := r.Count(), 0
	dst = slices.Grow(dst, count)
	for range count {
		next += r.Int(bound-1-next) + 1
		if r.broken {
			break
		}
		dst = append(dst, uint32(next-1))
	}
	return dst
}

// Err reports a record that was malformed, or not read to its end.
func (r *Reader) Err() error {
	if r.broken || len(r.Rest) > 0 {
		return errMalformed
	}
	return nil
}
