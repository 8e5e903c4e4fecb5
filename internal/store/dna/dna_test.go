package dna

import (
	"bytes"
	"slices"
	"strings"
	"testing"

	"github.com/dawgma/dawgma/internal/testkit/oracle"
)

func TestVectorPackingEqualsPortable(t *testing.T) {
	rng := oracle.Seeded(1)
	for trial := range 3000 {
		seq := []byte(oracle.Random(rng, "ACGTUacgtuN", trial%200))
		if len(seq) > 0 {
			seq[rng.IntN(len(seq))] = byte(trial) // every byte value
		}
		blocks := (len(seq) + blockBases - 1) / blockBases
		got, want := bytes.Repeat([]byte{0xff}, 8*blocks), make([]byte, 8*blocks)
		gotMasks, wantMasks := make([]uint32, blocks), make([]uint32, blocks)
		packSequence(got, gotMasks, seq)
		packPortable(want, wantMasks, seq)
		if !bytes.Equal(got, want) || !slices.Equal(gotMasks, wantMasks) {
			t.Fatalf("%q: got %x %x, want %x %x", seq, got, gotMasks, want, wantMasks)
		}
	}
}

func TestStrandsHoldEveryRunAndItsReverseComplement(t *testing.T) {
	rng := oracle.Seeded(2)
	var s Strands
	for range 200 {
		s.Reset()
		var want []string
		for range 3 {
			seq := oracle.Random(rng, "ACGTACGTacguNr-", rng.IntN(100))
			quality := oracle.Random(rng, "IIIIIIIIII5#", len(seq))
			s.AddMasked([]byte(seq), []byte(quality), '5')
			masked := []byte(seq)
			for i := range masked {
				if quality[i] == '#' {
					masked[i] = 'N'
				}
			}
			for _, piece := range oracle.NewText(oracle.Named(string(masked))) {
				want = append(want, piece.Bases)
			}
		}
		s.Seal()
		var got []string
		for _, run := range s.Runs {
			for _, r := range []Run{run, s.Opposite(run)} {
				got = append(got, string(s.Bases.AppendLetters(nil, r.Start, r.End-r.Start)))
			}
		}
		if !slices.Equal(got, want) {
			t.Fatalf("got %v, want %v", got, want)
		}
	}
}

func TestCopyAndCommonPrefix(t *testing.T) {
	rng := oracle.Seeded(3)
	for range 1000 {
		seq := oracle.Random(rng, "ACGT", 200)
		var s Strands
		s.Add([]byte(seq))
		s.Seal()
		i, j, n := rng.IntN(50), rng.IntN(50), rng.IntN(140)
		dst := NewPacked(200)
		Copy(dst, i, s.Bases, j, n)
		want := strings.Repeat("A", i) + seq[j:j+n] + strings.Repeat("A", 200-i-n)
		if got := string(dst.AppendLetters(nil, 0, 200)); got != want {
			t.Fatalf("copied %s, want %s", got, want)
		}
		limit, common := rng.IntN(150), 0
		for common < limit && want[i+common] == seq[j+common] {
			common++
		}
		if got := CommonPrefix(dst, i, s.Bases, j, limit); got != common {
			t.Fatalf("common prefix %d, want %d", got, common)
		}
	}
}

func BenchmarkPack(b *testing.B) {
	seq := []byte(oracle.Random(oracle.Seeded(1), "ACGT", 150))
	var s Strands
	b.SetBytes(1000 * 150)
	for b.Loop() {
		s.Reset()
		for range 1000 {
			s.Add(seq)
		}
		s.Seal()
	}
}
