package dna

import (
	"bytes"
	"math/rand/v2"
	"slices"
	"testing"
)

func TestASequenceInStretchesEqualsItsLetters(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	var seq Sequence
	for range 300 {
		var letters []byte
		for range rng.IntN(60) {
			letters = append(letters, bytes.Repeat([]byte{"ACGTACGTacguNnRy-"[rng.IntN(17)]}, 1+rng.IntN(4))...)
		}
		seq.Reset()
		seq.Append(nil)
		for stretch := range slices.Chunk(letters, blockBases*(1+rng.IntN(3))) {
			seq.Append(stretch)
		}
		var direct, copied Strands
		direct.Add(letters)
		copied.AddSequence(&seq)
		if !slices.Equal(copied.Runs, direct.Runs) || !bytes.Equal(copied.Bases, direct.Bases) || seq.Known() != BasesIn(direct.Runs) {
			t.Fatalf("%s has the runs %v and the bases %x, want %v and %x", letters, copied.Runs, copied.Bases, direct.Runs, direct.Bases)
		}
		from := rng.IntN(len(letters) + 1)
		to := from + rng.IntN(len(letters)-from+1)
		want := ">" + string(bytes.ReplaceAll(bytes.ToUpper(letters[from:to]), []byte("U"), []byte("T")))
		if got := seq.AppendLetters([]byte(">"), from, to); string(got) != want {
			t.Fatalf("%s from %d to %d is %s", letters, from, to, got)
		}
	}
}
