package cdawg

import (
	"errors"
	"math/bits"
	"slices"
	"strings"
	"testing"

	"github.com/dawgma/dawgma/internal/store/dna"
	"github.com/dawgma/dawgma/internal/testkit/oracle"
)

func buildText(text oracle.Text, watch Watcher) (*Graph, dna.Packed, error) {
	var strands dna.Strands
	for _, acgtRun := range text {
		strands.Add([]byte(acgtRun.Bases))
	}
	strands.Seal()
	g, err := Build(strands.Bases, strands.Runs, nil, watch)
	return g, strands.Bases, err
}

// Child returns the index of the arc from v that starts with base, if there is one.
func (g *Graph) Child(v uint32, base int) (arc int, ok bool) {
	n := &g.Nodes[v]
	return int(n.FirstArc) + bits.OnesCount(uint(n.Children()&(1<<base-1))), n.Children()>>base&1 != 0
}

// checkGraph compares every node, arc, suffix pointer and end with its definition.
func checkGraph(t *testing.T, text oracle.Text) {
	t.Helper()
	g, bases, err := buildText(text, func(Size) error { return nil })
	if err != nil {
		t.Fatal(err)
	}
	labels := make([]string, len(g.Nodes))
	for v := range g.Nodes {
		n := &g.Nodes[v]
		labels[v] = string(bases.AppendLetters(nil, n.End()-int(n.Length), int(n.Length)))
	}
	if got, want := slices.Sorted(slices.Values(labels[1:])), text.Nodes(); !slices.Equal(got, want) {
		t.Fatalf("%v: nodes %v, want %v", text, got, want)
	}
	for p, acgtRun := range text {
		if labels[g.Whole[p]] != acgtRun.Bases {
			t.Fatalf("%v: piece %d is node %q", text, p, labels[g.Whole[p]])
		}
	}
	seen := map[uint32]bool{}
	for _, v := range g.LongestFirst() {
		label := labels[v]
		for base, letter := range dna.Letters {
			i, ok := g.Child(v, base)
			if ok != text.Contains(label+string(letter)) {
				t.Fatalf("%v: %q has child %c: %v", text, label, letter, ok)
			}
			if !ok {
				continue
			}
			target := labels[g.Arcs[i].Target]
			arc := target[len(target)-int(g.Arcs[i].Length):]
			head := dna.Packed{g.Heads[i]}.AppendLetters(nil, 0, min(len(arc)-1, HeadBases))
			before := uint8(Solid)
			if at := len(target) - len(label+arc); at > 0 {
				before = 1 << strings.IndexByte(dna.Letters, target[at-1])
			}
			if g.Before[i] != before || !seen[g.Arcs[i].Target] || !strings.HasPrefix(arc, string(letter)+string(head)) || !strings.HasSuffix(target, label+arc) ||
				len(text.Occurrences(label+string(letter))) != len(text.Occurrences(target)) {
				t.Fatalf("%v: arc %c%s of %q is %q to %q", text, letter, head, label, arc, target)
			}
		}
		seen[v] = true
		if v == Root {
			continue
		}
		suffix := label[1:]
		for !slices.Contains(labels, suffix) {
			suffix = suffix[1:]
		}
		var ends []uint32
		for p, acgtRun := range text {
			if strings.HasSuffix(acgtRun.Bases, label) {
				ends = append(ends, uint32(p))
			}
		}
		if got := labels[g.Nodes[v].Suffix]; got != suffix || !slices.Equal(g.Ends(v), ends) {
			t.Fatalf("%v: %q has suffix %q and ends %v, want %q and %v", text, label, got, g.Ends(v), suffix, ends)
		}
	}
}

func TestEveryTinyText(t *testing.T) {
	// N splits a string into ACGT runs, so these are also all tiny sets of strings.
	for s := range oracle.Every("ACTN", 6) {
		checkGraph(t, oracle.NewText(oracle.Named(s)))
	}
	for s := range oracle.Every("AC", 10) {
		checkGraph(t, oracle.Text{{Bases: s}})
	}
}

func TestHardAndRandomTexts(t *testing.T) {
	for name, genomes := range oracle.Cases(44, 40) {
		t.Run(name, func(t *testing.T) { checkGraph(t, oracle.NewText(genomes[:min(len(genomes), 8)])) })
	}
}

func TestWatcherEndsTheBuild(t *testing.T) {
	stop := errors.New("stop")
	_, _, err := buildText(oracle.Text{{Bases: "GATTACA"}}, func(Size) error { return stop })
	if !errors.Is(err, stop) {
		t.Fatalf("got %v", err)
	}
}

func TestWatcherIsToldOfLongNodes(t *testing.T) {
	const shared = "GATTACAGGCTTAACCGTAGCATCGGATCCTTGACATGCA"
	var last Size
	g, _, err := buildText(oracle.Text{{Bases: "A" + shared + "CT"}, {Bases: "C" + shared + "GG"}}, func(s Size) error { last = s; return nil })
	if err != nil {
		t.Fatal(err)
	}
	// The long ones are the two ACGT runs and what they share.
	if last.Bases != 86 || last.LongNodes != 3 || last.Nodes <= 3 || last.Nodes > len(g.Nodes) {
		t.Errorf("got %+v for a graph of %d nodes", last, len(g.Nodes))
	}
}
