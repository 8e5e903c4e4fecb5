package seqio

import "encoding/binary"

// A Keep says how much of each record Batch.Store keeps. Each value keeps all that the lower ones do.
type Keep int

// keepIDs, the zero value, is enough to write rows of results. KeepText is enough for Record.AppendText, and KeepAll
// for Batch.AppendBAM.
const (
	keepIDs Keep = iota
	KeepText
	KeepAll
)

// fields returns pointers to the record's fields, of which keep selects the first n.
func (r *Record) fields(keep Keep) (fields [5]*[]byte, n int) {
	return [...]*[]byte{&r.ID, &r.Raw, &r.bam, &r.Seq, &r.Qual}, [...]int{keepIDs: 1, KeepText: 2, KeepAll: 5}[keep]
}

// Store appends the records [from, to) in a form that Restore reads. That starts with a byte for keep and one for
// Paired. Each record then has a byte for IsSpare, and its fields. A field is a uvarint, which is 0 for nil and
// otherwise its length plus 1, and then its bytes.
func (b *Batch) Store(dst []byte, from, to int, keep Keep) []byte {
	dst = append(dst, byte(keep), byteOf(b.Paired))
	for i := from; i < to; i++ {
		dst = append(dst, byteOf(b.Records[i].IsSpare))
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

// Restore fills b from data that Store wrote in this process, and so does not check it. The records point into data.
func (b *Batch) Restore(data []byte) {
	keep := Keep(data[0])
	b.Paired = data[1] == 1
	b.Records = b.Records[:0]
	for data = data[2:]; len(data) > 0; {
		b.Records, data = append(b.Records, Record{IsSpare: data[0] == 1}), data[1:]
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

func byteOf(flag bool) byte {
	if flag {
		return 1
	}
	return 0
}
