package references

import (
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/dawgma/dawgma/internal/testkit/errtest"
)

func TestAFolderTakesTheGraphsThatItsPatternDoes(t *testing.T) {
	const (
		segments = "H\tVN:Z:1.0\nS\t1\tAC\nS\t2\tGG\n"
		graph    = segments + "P\tp\t1+\t*\nP\tq\t2+\t*\n"
		fasta    = ">c\nTT\n"
	)
	paths := transcript{"p[] p=AC", "q[] q=GG"}
	both := append(transcript{"a[] c=TT"}, paths...)
	for _, test := range []struct {
		name    string
		files   files
		want    transcript
		leftOut string
	}{
		{"a graph alone", files{"d/g.gfa": graph}, paths, ""},
		{"a compressed name in a subfolder", files{"d/a.fa": fasta, "d/sub/g.GFA.gz": graph}, both, ""},
		{"beside FASTA", files{"d/a.fa": fasta, "d/g.gfa": graph}, both, ""},
		{"beside a log", files{"d/g.gfa": graph, "d/log": "done\n"}, paths, ""},
		{"without paths", files{"d/a.fa": fasta, "d/g.gfa": segments}, both[:1], "1 graph whose paths"},
		{"with overlaps", files{"d/a.fa": fasta, "d/g.gfa": graph + "L\t1\t+\t2\t+\t1M\n"}, both[:1], "1 graph whose paths"},
		{"with the name of a FASTA file", files{"d/a.fa": fasta, "d/a.gfa": graph}, both[:1], "1 graph of the sequences"},
		{"PGGB's", files{"d/a.fa": fasta, "d/out/a.fa.1a2b.smooth.final.gfa": graph}, both[:1], "1 graph of the sequences"},
		{"an assembler's", files{"d/assembly.fasta": fasta, "d/005_final_clean.gfa": graph}, transcript{"assembly[] c=TT"}, "1 graph of the sequences"},
	} {
		t.Run(test.name, func(t *testing.T) {
			enter(t, test.files)
			pattern, _ := filepath.Glob("d/*")
			for _, given := range [][]string{{"d"}, pattern} {
				set, err := Resolve(Options{Paths: given})
				if err != nil {
					t.Fatal(err)
				}
				var got transcript
				if err := set.Load(&got); err != nil || !slices.Equal(got, test.want) || !strings.Contains(set.LeftOut(), test.leftOut) {
					t.Errorf("%q: got %q, %v without %q, want %q", given, got, err, set.LeftOut(), test.want)
				}
			}
		})
	}
	enter(t, files{"d/g.gfa": segments})
	_, _, err := load(Options{Paths: []string{"d"}})
	errtest.Want(t, err, "d/g.gfa", "without paths")
}
