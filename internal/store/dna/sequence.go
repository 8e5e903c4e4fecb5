package dna

import (
	"iter"
	"slices"
	"unsafe"
)

// A Sequence is one reference sequence at two bits a base. It is filled a stretch at a time,
// so that a chromosome is never held as letters. The zero value is empty.
type Sequence struct {
	Bases  Packed // An ambiguous letter has some base here. Padding follows the last.
	Length int
	Gaps   []Gap // These are in order.

	ambiguous []uint32
}

// A Gap is a longest stretch of one ambiguous letter, in upper case.
type Gap struct {
	Start, End uint32
	Letter     byte
}

// SequenceOf returns the sequence of some letters.
func SequenceOf(letters []byte) *Sequence {
	s := new(Sequence)
	s.Append(letters)
	return s
}

// Reset empties s and keeps its memory.
func (s *Sequence) Reset() {
	s.Length = 0
	s.Gaps = s.Gaps[:0]
}

// Grow adds room for n bases, and returns their bytes. The length so far must be a multiple of 32.
func (s *Sequence) Grow(n int) []byte {
	from := s.Length / 4
	s.Length += n
	size := (s.Length+blockBases-1)/blockBases*blockBases/4 + Padding
	s.Bases = slices.Grow(s.Bases[:from], size-from)[:size]
	clear(s.Bases[s.Length/4:])
	return s.Bases[from:]
}

// Append packs further letters. The length so far must be a multiple of 32.
func (s *Sequence) Append(letters []byte) {
	start := s.Length
	blocks := (len(letters) + blockBases - 1) / blockBases
	s.ambiguous = slices.Grow(s.ambiguous[:0], blocks)[:blocks]
	packSequence(s.Grow(len(letters)), s.ambiguous, letters)
	for block, mask := range s.ambiguous {
		for i := block * blockBases; mask != 0 && i < len(letters); i, mask = i+1, mask>>1 {
			if mask&1 != 0 {
				s.noteAmbiguous(uint32(start+i), Upper(letters[i]))
			}
		}
	}
}

func (s *Sequence) noteAmbiguous(at uint32, letter byte) {
	if last := len(s.Gaps) - 1; last >= 0 && s.Gaps[last].End == at && s.Gaps[last].Letter == letter {
		s.Gaps[last].End++
	} else {
		s.Gaps = append(s.Gaps, Gap{at, at + 1, letter})
	}
}

// Packed returns the bytes that hold bases.
func (s *Sequence) Packed() []byte { return s.Bases[:(s.Length+3)/4] }

// Bytes returns the memory that the sequence needs.
func (s *Sequence) Bytes() int { return s.Length/4 + len(s.Gaps)*int(unsafe.Sizeof(Gap{})) }

// Known returns the number of unambiguous bases.
func (s *Sequence) Known() int {
	known := s.Length
	for _, gap := range s.Gaps {
		known -= int(gap.End - gap.Start)
	}
	return known
}

// Runs yields the runs of unambiguous bases, in order.
func (s *Sequence) Runs() iter.Seq[Run] {
	return func(yield func(Run) bool) {
		from := 0
		for _, gap := range s.Gaps {
			if int(gap.Start) > from && !yield(Run{from, int(gap.Start)}) {
				return
			}
			from = int(gap.End)
		}
		if s.Length > from {
			yield(Run{from, s.Length})
		}
	}
}

// AppendLetters appends the letters from position from up to to, in upper case and with T for U.
func (s *Sequence) AppendLetters(dst []byte, from, to int) []byte {
	offset := len(dst) - from
	dst = s.Bases.AppendLetters(dst, from, to-from)
	first, _ := slices.BinarySearchFunc(s.Gaps, from, func(gap Gap, at int) int { return int(gap.End) - 1 - at })
	for _, gap := range s.Gaps[first:] {
		if int(gap.Start) >= to {
			break
		}
		for at := max(int(gap.Start), from); at < min(int(gap.End), to); at++ {
			dst[offset+at] = gap.Letter
		}
	}
	return dst
}

// AddSequence is Add for a sequence that is packed already.
func (s *Strands) AddSequence(seq *Sequence) (start int) {
	start = s.extend(seq.Length)
	copy(s.Bases[start/4:], seq.Bases)
	for run := range seq.Runs() {
		s.Runs = append(s.Runs, Run{start + run.Start, start + run.End})
	}
	return start
}
