package graph_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/dawgma/dawgma/internal/store/colour"
	"github.com/dawgma/dawgma/internal/store/dna"
	"github.com/dawgma/dawgma/internal/store/graph"
	"github.com/dawgma/dawgma/internal/testkit/fixture"
	"github.com/dawgma/dawgma/internal/testkit/oracle"
)

// eachGraph checks every tuning of every tiny string, and of the hard and random cases.
func eachGraph(t *testing.T, size int, check func(t *testing.T, text oracle.Text, graphs map[string]*graph.Graph)) {
	t.Helper()
	run := func(t *testing.T, genomes []oracle.Genome) {
		graphs := map[string]*graph.Graph{}
		for name, options := range fixture.Tunings {
			graphs[name] = fixture.Graph(genomes, options)
		}
		check(t, oracle.NewText(genomes), graphs)
	}
	t.Run("tiny", func(t *testing.T) {
		for s := range oracle.Every("ACTN", 4) {
			run(t, oracle.Named("A"+s))
		}
	})
	for name, genomes := range oracle.Cases(size, 15) {
		t.Run(name, func(t *testing.T) { run(t, genomes) })
	}
}

// patterns returns strings that occur in text and strings that nearly do.
func patterns(text oracle.Text) []string {
	rng, patterns := oracle.Seeded(len(text)), slices.Collect(oracle.Every("ACGT", 2))
	for range 40 {
		bases := text[rng.IntN(len(text))].Bases
		from := rng.IntN(len(bases))
		s := bases[from : from+1+rng.IntN(1+rng.IntN(len(bases)-from))]
		patterns = append(patterns, bases, s, s+"C", "G"+oracle.Mutate(rng, s, 1))
	}
	return patterns
}

func occurrences(g *graph.Graph, at graph.Locus, length int, byFrequency bool) (found []oracle.Occurrence) {
	var search graph.Search
	for search.Start(g, at, length, byFrequency); ; {
		acgtRun, offset, ok := search.Next()
		if !ok {
			return found
		}
		found = append(found, oracle.Occurrence{ACGTRun: acgtRun, At: offset})
	}
}

func checkPatterns(t *testing.T, text oracle.Text, graphs map[string]*graph.Graph) {
	for _, pattern := range patterns(text) {
		lex := text.Occurrences(pattern)
		frequent, genomes := text.ByFrequency(lex, len(pattern)), text.Genomes(pattern)
		for name, g := range graphs {
			at, ok := g.NewLabels().Find(fixture.Pack(pattern), 0, len(pattern))
			if ok != (len(lex) > 0 && len(pattern) >= g.MinMatch) || ok && g.Count(at.Node) != len(lex) {
				t.Fatalf("%s: %s in %v: found %v, want %d", name, pattern, text, ok, len(lex))
			}
			if !ok {
				continue
			}
			holders := g.GenomesOf(at.Node, make([]uint64, colour.BitmapWords(g.Genomes)))
			if got := holders.Words(nil).Append(nil); !slices.EqualFunc(got, genomes, func(a uint32, b int) bool { return int(a) == b }) {
				t.Fatalf("%s: %s in %v: genomes %v, want %v", name, pattern, text, got, genomes)
			}
			if got := occurrences(g, at, len(pattern), false); !slices.Equal(got, lex) {
				t.Fatalf("%s: %s in %v: lexicographic %v, want %v", name, pattern, text, got, lex)
			}
			if got := occurrences(g, at, len(pattern), true); !slices.Equal(got, frequent) {
				t.Fatalf("%s: %s in %v: by frequency %v, want %v", name, pattern, text, got, frequent)
			}
		}
	}
}

func TestCountColoursAndLocate(t *testing.T) { eachGraph(t, 150, checkPatterns) }

func TestAbsentWords(t *testing.T) {
	eachGraph(t, 60, func(t *testing.T, text oracle.Text, graphs map[string]*graph.Graph) {
		all := text.AbsentWords()
		for _, bounds := range [][2]int{{1, math.MaxInt}, {1, 1}, {2, 2}, {4, 9}} {
			want := slices.DeleteFunc(slices.Clone(all), func(w string) bool { return len(w) < bounds[0] || len(w) > bounds[1] })
			for name, g := range graphs {
				var got []string
				for word := range g.NewLabels().AbsentWords(bounds[0], bounds[1]) {
					got = append(got, string(word))
				}
				if slices.Sort(got); !slices.Equal(got, want) {
					t.Fatalf("%s: %v within %v: got %v, want %v", name, text, bounds, got, want)
				}
			}
		}
	})
}

// Every suffix of an ACGT run is spelled by the arcs on its path.
func TestArcLabelsInBothDirections(t *testing.T) {
	eachGraph(t, 150, func(t *testing.T, text oracle.Text, graphs map[string]*graph.Graph) {
		for name, g := range graphs {
			labels := g.NewLabels()
			for _, acgtRun := range text[:min(len(text), 6)] {
				for start := range acgtRun.Bases {
					for v, rest := g.Root, acgtRun.Bases[start:]; rest != ""; {
						base := strings.IndexByte(dna.Letters, rest[0])
						arc, label := g.Arc(v.Child(base)), labels.AppendLabel(nil, v, base)
						var backward []byte
						if !arc.IsShort() {
							labels.Backward(arc.Target, arc.Length, func(letter byte) bool { backward = append(backward, letter); return true })
						}
						slices.Reverse(backward)
						if !strings.HasPrefix(rest, string(label)) || !arc.IsShort() && string(backward) != string(label) {
							t.Fatalf("%s: the arc for %s reads %s and, backwards, %s", name, rest, label, backward)
						}
						v, rest = arc.Target, rest[len(label):]
					}
				}
			}
		}
	})
}

func checkRegions(t *testing.T, text oracle.Text, graphs map[string]*graph.Graph) {
	rng := oracle.Seeded(1)
	for name, g := range graphs {
		labels := g.NewLabels()
		for p, acgtRun := range text {
			for from, n, trial := 0, len(acgtRun.Bases), 0; trial < 10; trial++ {
				bases, at := labels.ACGTRun(p, from, n)
				if got := string(bases.AppendLetters(nil, at, n)); got != acgtRun.Bases[from:from+n] {
					t.Fatalf("%s: %d bases of %s from %d are %s", name, n, acgtRun.Bases, from, got)
				}
				from = rng.IntN(len(acgtRun.Bases))
				n = 1 + rng.IntN(1+rng.IntN(len(acgtRun.Bases)-from))
			}
		}
	}
}

func TestExtractRegions(t *testing.T) { eachGraph(t, 600, checkRegions) }

// The text is put across position 2^32, in an array whose other pages are never touched.
func TestPositionsPast32Bits(t *testing.T) {
	genomes := oracle.Family(oracle.Seeded(1), 6, 300, 4)
	text := oracle.NewText(genomes)
	graphs := map[string]*graph.Graph{}
	for _, name := range []string{"packed", "inlined grammar"} {
		tuning := fixture.Tunings[name]
		tuning.TextOffset = 1<<32 - 1024
		graphs[name] = fixture.Graph(genomes, tuning)
	}
	for _, name := range []string{"crowded", "inlined grammar"} {
		tuning := fixture.PrunedTunings[name]
		tuning.TextOffset = 1<<32 - 1024
		graphs["pruned "+name] = fixture.PrunedGraph(genomes, tuning, 9)
	}
	checkPatterns(t, text, graphs)
	checkRegions(t, text, graphs)
}

func TestGrammarHoldsNoCopyOfTheText(t *testing.T) {
	for name, genomes := range map[string][]oracle.Genome{
		"ruler": oracle.Named(oracle.Ruler(17)), "fibonacci": oracle.Named(oracle.Fibonacci(28)),
		"clones": oracle.Family(oracle.Seeded(1), 150, 20_000, 1),
	} {
		g, size := fixture.Graph(genomes, graph.Tuning{}), 0
		g.Arrays(func(_ string, array *[]byte) { size += len(*array) })
		if !g.HasGrammar || len(g.Text) > g.Symbols/4/20 || size > 100*g.Arcs {
			t.Errorf("%s: %d symbols and %d arcs take %d bytes, %d of them literals", name, g.Symbols, g.Arcs, size, len(g.Text))
		}
	}
	if fixture.Graph(oracle.Family(oracle.Seeded(1), 3, 20_000, 100), graph.Tuning{}).HasGrammar {
		t.Error("a text that is small beside its graph was replaced")
	}
}

// staircase makes the grammar and the graph as deep as it has genomes: each is
// one base longer than the last, at both ends.
func staircase(steps int) []oracle.Genome {
	seq := oracle.Random(oracle.Seeded(1), "ACGT", 2*steps+20)
	var sequences []string
	for i := steps; i >= 0; i-- {
		sequences = append(sequences, seq[i:len(seq)-i])
	}
	return oracle.Named(sequences...)
}

func TestWorkFollowsTheOutputAndNotTheDepth(t *testing.T) {
	const overhead = 120 // a few strides of a walker, and a binary search
	for name, genomes := range map[string][]oracle.Genome{
		"staircase": staircase(1500), "ruler": oracle.Named(oracle.Ruler(15)),
		"fibonacci": oracle.Named(oracle.Fibonacci(24)), "homopolymer": oracle.Named("C" + strings.Repeat("A", 5000) + "G"),
	} {
		g := fixture.Graph(genomes, fixture.Tunings["bare grammar"])
		seq := genomes[len(genomes)-1].Contigs[0]
		packed, labels := fixture.Pack(seq), g.NewLabels()
		whole, _ := labels.Find(packed, 0, len(seq))
		for _, n := range []int{1, 10, 100, 1000} {
			for operation, do := range map[string]func(){
				"prefix": func() { labels.ACGTRun(2*len(genomes)-2, 0, n) },
				"suffix": func() { labels.Tail(whole.Node, n) },
				"find":   func() { labels.Find(packed, len(seq)/3, n) },
			} {
				before := labels.Steps()
				if do(); labels.Steps()-before > 12*n+overhead {
					t.Errorf("%s: %s of %d bases took %d steps", name, operation, n, labels.Steps()-before)
				}
			}
			for _, byFrequency := range []bool{false, true} {
				var search graph.Search
				at, _ := labels.Find(packed, len(seq)/2, 4)
				search.Start(g, at, 4, byFrequency)
				for range n {
					search.Next()
				}
				if search.Walker.Steps > 4*n+overhead {
					t.Errorf("%s: the first %d occurrences took %d steps", name, n, search.Walker.Steps)
				}
			}
		}
	}
}
