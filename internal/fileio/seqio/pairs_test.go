package seqio

import (
	"fmt"
	"os"
	"strings"
	"testing"
	"time"

	"github.com/dawgma/dawgma/internal/testkit/errtest"
)

func fastqNamed(headers ...string) (text string) {
	for _, header := range headers {
		text += "@" + header + "\nA\n+\nI\n"
	}
	return text
}

func TestMateNames(t *testing.T) {
	for names, want := range map[[2]string]bool{
		{"r", "r"}: true, {"r/1", "r/2"}: true, {"r 1:N:0:AC", "r 2:N:0:AC"}: true, {"SRR1.7.1", "SRR1.7.2"}: true,
		{"r1", "r2"}: false, {"r/1", "s/2"}: false, {"SRR1.7", "SRR1.8"}: false, {"SRR1.2", "SRR1.3"}: false,
		{"r.1", "r.3"}: true, {"SRR1.7.2", "SRR1.7.4"}: true, {"r/2", "r/3"}: true,
		{"r/1", "r/3"}: true, {"r_R1", "r_R2"}: true, {"r.f", "r.r"}: true, {"r/F", "r/R"}: true, {"r_1", "r_2"}: true, {"r-fwd", "r-rev"}: true,
		{"r_R1", "s_R2"}: false, {"r.r", "r.f"}: false, {"r_R1", "r.R2"}: false, {"M:7:1", "M:7:2"}: false, {"r/1", "s/3"}: false,
	} {
		for _, source := range []Source{
			mateFiles(writeFile(t, "one", fastqNamed(names[0])), writeFile(t, "two", fastqNamed(names[1]))),
			{Paths: []string{writeFile(t, "both", fastqNamed(names[:]...))}, Interleaved: true},
		} {
			if got, err := drain(must(Open(source))); (err == nil && len(got) == 2) != want {
				t.Errorf("%q: got %v and %v", names, got, err)
			}
		}
	}
}

func TestMatesOutOfStep(t *testing.T) {
	for _, test := range []struct {
		one, two string
		want     []string
	}{
		{fastqNamed("a", "b"), fastqNamed("a", "c"), []string{`one: record 2 ("b")`, `two: record 2 ("c")`}},
		{fastqNamed("a", "b"), fastqNamed("a"), []string{`one: record 2 ("b")`, "two ends after record 1"}},
		{fastqNamed("a"), fastqNamed("a", "b"), []string{`two: record 2 ("b")`, "one ends after record 1"}},
		{fastqNamed("a", "a", "b", "c"), "", []string{`record 3 ("b")`, `record 4 ("c")`}},
		{fastqNamed("a", "a", "b"), "", []string{`record 3 ("b")`, "odd number"}},
	} {
		source := Source{Paths: []string{writeFile(t, "one", test.one)}, Interleaved: true}
		if test.two != "" {
			source = mateFiles(source.Paths[0], writeFile(t, "two", test.two))
		}
		got, err := drain(must(Open(source)))
		wantReads(t, got, nil, "[a|A|I a|A|I]")
		errtest.Want(t, err, test.want...)
	}
}

// wantPairs checks that got alternates between the records of two texts.
func wantPairs(t *testing.T, got []read, err error, texts [2]string) {
	t.Helper()
	var raw [2]strings.Builder
	for i, r := range got {
		raw[i%2].WriteString(r.raw)
	}
	if err != nil || raw[0].String() != texts[0] || raw[1].String() != texts[1] {
		t.Errorf("got %d records and %v, not the input", len(got), err)
	}
}

func TestMatesOfUnequalLength(t *testing.T) {
	short, long := generate(2000, 20, 30, unwrapped, true), generate(2000, 100, 900, 70, true)
	for _, texts := range [][2]string{{short, long}, {long, short}} {
		got, err := drain(must(Open(mateFiles(writeFile(t, "one", texts[0]), writeFile(t, "two", texts[1])))))
		wantPairs(t, got, err, texts)
	}
}

func TestOneWriterFillsTwoFIFOs(t *testing.T) {
	text := generate(10000, 150, 150, unwrapped, true) // three times the first read-ahead
	for _, turn := range []int{1000, len(text)} {
		for first := range 2 {
			t.Run(fmt.Sprintf("mate %d first, %d bytes a turn", first+1, turn), func(t *testing.T) {
				t.Parallel()
				paths := [2]string{makeFIFO(t), makeFIFO(t)}
				go func() {
					var files [2]*os.File
					for at := 0; at < len(text); at += turn {
						for _, i := range []int{first, 1 - first} {
							if at == 0 {
								files[i] = must(os.OpenFile(paths[i], os.O_WRONLY, 0))
							}
							must(files[i].WriteString(text[at:min(at+turn, len(text))]))
						}
					}
					must(0, files[0].Close())
					must(0, files[1].Close())
				}()
				got, err := drain(must(Open(mateFiles(paths[0], paths[1]))))
				wantPairs(t, got, err, [2]string{text, text})
			})
		}
	}
}

// jammed is a pipe that is silent, and whose read-ahead is full.
type jammed struct{ memory }

func (jammed) Wait(time.Duration) bool { return false }
func (jammed) Unblock() bool           { return false }

func TestDeadlockBecomesAnError(t *testing.T) {
	errtest.Want(t, awaitBesideMate(jammed{}, jammed{}), "256 MiB ahead")
}
