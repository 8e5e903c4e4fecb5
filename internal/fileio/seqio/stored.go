package seqio

import "encoding/binary"

// A Keep says how much of its records a stored batch has. Each has all that those
// before it have.
type Keep int

// These serve rows, copies of reads as text, and AppendBAM. The first is the zero value.
const (
	keepIDs Keep = iota
	KeepText
	KeepAll
)

// fields returns those that keep selects.
func (r *Record) fields(keep Keep) (fields [5]*[]byte, n int) {
	return [...]*[]byte{&r.ID, &r.Raw, &r.bam, &r.Seq, &r.Qual}, [...]int{keepIDs: 1, KeepText: 2, KeepAll: 5}[keep]
}

// Store appends the records [from, to) in a form that Restore takes. Each field is one more than
// its length, or 0 if it is nil, and then its bytes.
func (b *Batch) Store(dst []byte, from, to int, keep Keep) []byte {
	paired := byte(0)
	if b.Paired {
		paired = 1
	}
	dst = append(dst, byte(keep), paired)
	for i := from; i < to; i++ {
		fields, n := b.Records[i].fields(keep)
		for _, field := range fields[:n] {
			if *field == nil {
				dst = append(dst, 0)
			} else {
				dst = append(binary.AppendUvarint(dst, uint64(len(*field)+1)), *field...)
			}
		}
	}
	return dst
}

// Restore fills b from what this process has stored. Its records point into data.
func (b *Batch) Restore(data []byte) {
	keep := Keep(data[0])
	b.Paired = data[1] == 1
	b.Records = b.Records[:0]
	for data = data[2:]; len(data) > 0; {
		b.Records = append(b.Records, Record{})
		fields, n := b.Records[len(b.Records)-1].fields(keep)
		for _, field := range fields[:n] {
			size, used := binary.Uvarint(data)
			data = data[used:]
			if size > 0 {
				*field = data[: size-1 : size-1]
				data = data[size-1:]
			}
		}
	}
}
