package dna

import "encoding/binary"

// A Batch is some reads, packed at two bits a base. It must hold fewer than 2^31 bases. The
// zero value is empty.
type Batch struct {
	// MinQuality, if positive, makes bases of a lower Phred quality ambiguous.
	MinQuality int

	Strands Strands
	Reads   []Read
	// Version changes with the content, so that what was derived from it can be kept.
	Version int

	sealed bool
}

// A Read is a sequence of a Batch.
type Read struct {
	Start, Length int
	RunsEnd       int // Its runs end here in Strands.Runs.
}

// Reset empties the batch and keeps its memory.
func (b *Batch) Reset() {
	b.Strands.Reset()
	b.Reads = b.Reads[:0]
	b.sealed = false
	b.Version++
}

// maxPositions keeps both strands of a batch within 32-bit positions.
const maxPositions = 1<<31 - 1<<10

// Add appends a read. quality is Phred+33, or nil. Neither slice is kept.
func (b *Batch) Add(seq, quality []byte) {
	if b.Strands.Len()+len(seq) > maxPositions {
		panic("a batch of 2^31 bases or more")
	}
	if b.MinQuality <= 0 || len(quality) != len(seq) {
		quality = nil
	}
	b.endRead(b.Strands.AddMasked(seq, quality, byte(min(b.MinQuality+'!', 255))), len(seq))
}

// AddRead appends read i of another batch.
func (b *Batch) AddRead(other *Batch, i int) {
	read := other.Reads[i]
	start := b.Strands.extend(read.Length)
	copy(b.Strands.Bases[start/4:], other.Strands.Bases[read.Start/4:])
	for _, run := range other.Runs(i) {
		b.Strands.Runs = append(b.Strands.Runs, Run{run.Start - read.Start + start, run.End - read.Start + start})
	}
	b.endRead(start, read.Length)
}

// Len returns the number of reads.
func (b *Batch) Len() int { return len(b.Reads) }

// Length returns the number of bases in read i.
func (b *Batch) Length(i int) int { return b.Reads[i].Length }

// Window returns WindowBases bases of read i from offset on, the first in the lowest bits.
// Ambiguous bases, and those past the read's end, have any value.
func (b *Batch) Window(i, offset int) uint64 {
	return b.Duplex().Bases.Window(b.Reads[i].Start+offset) & Mask(WindowBases)
}

// AddCopy appends, as a read, the n bases of text from position at.
func (b *Batch) AddCopy(text Packed, at, n int) {
	start := b.Strands.extend(n)
	Copy(b.Strands.Bases[:len(b.Strands.Bases)+Padding], start, text, at, n)
	b.Strands.Runs = append(b.Strands.Runs, Run{start, start + n})
	b.endRead(start, n)
}

func (b *Batch) endRead(start, length int) {
	b.Reads = append(b.Reads, Read{start, length, len(b.Strands.Runs)})
	b.sealed = false
	b.Version++
}

// Runs returns the runs of read i.
func (b *Batch) Runs(i int) []Run {
	if i == 0 {
		return b.Strands.Runs[:b.Reads[0].RunsEnd]
	}
	return b.Strands.Runs[b.Reads[i-1].RunsEnd:b.Reads[i].RunsEnd]
}

// Ambiguous returns how many bases of read i are in no run.
func (b *Batch) Ambiguous(i int) int {
	count := b.Reads[i].Length
	for _, run := range b.Runs(i) {
		count -= run.End - run.Start
	}
	return count
}

// Duplex returns both strands of the batch.
func (b *Batch) Duplex() Duplex {
	if !b.sealed {
		b.Strands.Seal()
		b.sealed = true
	}
	return b.Strands.Duplex()
}

// AppendEncoded appends read i in a form that AddEncoded takes: its length, its number of
// runs, and their bounds as uvarints, and then its packed bases.
func (b *Batch) AppendEncoded(dst []byte, i int) []byte {
	read, runs := b.Reads[i], b.Runs(i)
	dst = binary.AppendUvarint(binary.AppendUvarint(dst, uint64(read.Length)), uint64(len(runs)))
	for _, run := range runs {
		dst = binary.AppendUvarint(binary.AppendUvarint(dst, uint64(run.Start-read.Start)), uint64(run.End-run.Start))
	}
	return append(dst, b.Strands.Bases[read.Start/4:][:(read.Length+3)/4]...)
}

// AddEncoded appends the read that data starts with, and returns the rest. Only this process
// may have written it, since nothing is checked.
func (b *Batch) AddEncoded(data []byte) (rest []byte) {
	next := func() int {
		n, size := binary.Uvarint(data)
		data = data[size:]
		return int(n)
	}
	length := next()
	start := b.Strands.extend(length)
	for range next() {
		from := start + next()
		b.Strands.Runs = append(b.Strands.Runs, Run{from, from + next()})
	}
	used := copy(b.Strands.Bases[start/4:], data[:(length+3)/4])
	b.endRead(start, length)
	return data[used:]
}
