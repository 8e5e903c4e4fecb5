package seqio

import (
	"fmt"
	"io"
	"os"
	"strings"
	"testing"

	"github.com/dawgma/dawgma/internal/testkit/errtest"
)

// pairing returns how many pairs and single reads a source has.
func pairing(s Source) (string, error) {
	s.FindPairs = true
	r := must(Open(s))
	defer func() { must(0, r.Close()) }()
	counts := map[bool]int{}
	var b Batch
	for {
		if err := r.Next(&b); err == io.EOF {
			return fmt.Sprintf("%d pairs, %d single", counts[true]/2, counts[false]), nil
		} else if err != nil {
			return "", err
		}
		counts[b.Paired] += len(b.Records)
		for i := 0; i < len(b.Records) && b.Paired; i += 2 {
			if b.Records[i].Seq[0] != 'A' || b.Records[i+1].Seq[0] != 'C' {
				return "", fmt.Errorf("%s is paired with %s", b.Records[i].Raw, b.Records[i+1].Raw)
			}
		}
	}
}

// numbered returns FASTQ with 100 rounds of the headers, in which %d is the round. The reads of
// a header that is marked with > are second mates, and start with C.
func numbered(headers string) string {
	var text strings.Builder
	for round := 1; round <= 100; round++ {
		for header := range strings.SplitSeq(headers, ",") {
			header, isSecond := strings.CutPrefix(strings.ReplaceAll(header, "%d", fmt.Sprint(round)), ">")
			fmt.Fprintf(&text, "@%s\n%s\n+\nII\n", header, map[bool]string{false: "AT", true: "CT"}[isSecond])
		}
	}
	return text.String()
}

func TestMatesArePairedWhenTheirNamesShowIt(t *testing.T) {
	const pairs, lanes, doubt = "100 pairs, 0 single", "200 pairs, 0 single", "--interleaved=false"
	// Each file is its name, and its headers.
	for files, want := range map[string]string{
		"a=p%d/1,>p%d/2":                            pairs,
		"a=p%d 1:N:0,>p%d 2:N:0":                    pairs,
		"a=SRR1.%d,>SRR1.%d":                        pairs,
		"a=SRR1.%d.1,>SRR1.%d.2":                    pairs,
		"a=p%d_1,>p%d_2":                            pairs,
		"a=p%d-1,>p%d-2":                            pairs,
		"a=p%d/1_ACGT,>p%d/2_ACGT":                  pairs,
		"a=p%d_1:N:0:AC;b=>p%d_2:N:0:AC":            pairs,
		"a=SRR1.%d;b=>SRR1.%d":                      pairs,
		"a=S1.L1.%d":                                "0 pairs, 100 single",
		"a=p%d 1:N:0;b=>q%d 2:N:0,>p%d 2:N:0":       doubt,
		"a=p%d-fwd,>p%d-rev":                        pairs,
		"a=p%d 1:N:0:1;b=>p%d 2:N:0:1":              pairs,
		"b=>ERR1.%d x/2;a=ERR1.%d x/1":              pairs,
		"a=SRR1.%d.1;b=>SRR1.%d.2":                  pairs,
		"a=p%d_1;b=>p%d_2":                          pairs,
		"SRR1_2.fq=>SRR1.%d;SRR1_1.fq=SRR1.%d":      pairs,
		"b=>p%d/2;other=q%d/1;a=p%d/1":              "100 pairs, 100 single",
		"a=p%d/1,>p%d/2;b=q%d":                      "100 pairs, 100 single",
		"L1_R1=p%d;L2_R1=p%d;L1_R2=>p%d;L2_R2=>p%d": lanes,
		"a=SRR1.%d":                                 "0 pairs, 100 single",
		"a=movie/%d;b=read_%d;c=same":               "0 pairs, 300 single",
		"a=c%d_1,c%d_2,c%d_3":                       "0 pairs, 300 single",
		"a=p%d/1":                                   "0 pairs, 100 single",
		"s_1.fq=p%d;s_2.fq=q%d":                     "0 pairs, 200 single",
		"s_1.fq=p%d 1:N:0;s_2.fq=>p%d 1:N:0":        "0 pairs, 200 single",
		"a=r%d;b=>r%d":                              doubt,
		"s_1=r%d;s_2=>r%d;s_3=>r%d":                 doubt,
		"a=q%d,p%d/1,>p%d/2":                        "100 pairs, 100 single",
		"a=p%d/1;b=>p%d/2,>q%d/2":                   doubt,
	} {
		for _, throughPipes := range []bool{false, true} {
			t.Chdir(t.TempDir())
			var source Source
			reads := 0
			for file := range strings.SplitSeq(files, ";") {
				name, headers, _ := strings.Cut(file, "=")
				text := []byte(numbered(headers))
				reads += 100 * (1 + strings.Count(headers, ","))
				source.Paths = append(source.Paths, name)
				if throughPipes {
					pipe := makeFIFO(t)
					must(0, os.Symlink(pipe, name))
					go func() { _ = os.WriteFile(pipe, text, 0) }() // A refusal closes the pipe.
				} else {
					must(0, os.WriteFile(name, text, 0o600))
				}
			}
			if got, err := pairing(source); got != want && (want != doubt || err == nil || !strings.Contains(err.Error(), doubt)) {
				t.Errorf("%q: got %q and %v, want %q", files, got, err, want)
			}
			source.IgnoreNames = true
			if !throughPipes {
				if got, err := pairing(source); got != fmt.Sprintf("0 pairs, %d single", reads) {
					t.Errorf("%q: ignoring the names gave %q and %v", files, got, err)
				}
			}
		}
	}
}

func TestAFewRecordsAreMatesOnlyIfTheirNamesAreSure(t *testing.T) {
	long := strings.Repeat("T", maxMateBases)
	for text, want := range map[string]string{
		">p/1\nA\n>p/2\nC\n":                               "1 pairs, 0 single",
		"@p\nA\n+\nI\n@p\nC\n+\nI":                         "1 pairs, 0 single",
		">a/fwd\nA" + long + "\n>a/rev\nC\n>b/fwd\nA\n":    "0 pairs, 3 single",
		">PB.1.1\nA\n>PB.1.2\nC\n>PB.2.1\nA\n>PB.3.1\nA\n": "0 pairs, 4 single",
		">chr\nA\n>chr\nC\n":                               "0 pairs, 2 single",
		">SRR1.1\nA\n>SRR1.2\nC\n":                         "0 pairs, 2 single",
		">SRR1.1\nA\n>SRR1.2\nC\n>SRR1.3\nA":               "0 pairs, 3 single",
		">a_1\nA" + long + "\n>a_2\nC\n>b_1\nA\n>b_2\nC\n": "0 pairs, 4 single",
	} {
		if got, err := pairing(Source{Paths: []string{writeFile(t, "in", text)}}); got != want {
			t.Errorf("%.40q: got %q and %v, want %q", text, got, err, want)
		}
	}
}

// The pipe stays open, so each batch can only come from a reader that does not wait for more.
func TestASlowPipeIsNotWaitedFor(t *testing.T) {
	const first, second = "@p/1\nA\n+\nI\n", "@p/2\nC\n+\nI\n"
	for _, turns := range [][]string{{first + second, first + second}, {first, second}, {first, "@q/1\nA\n+\nI\n"}} {
		from, to := io.Pipe()
		r := must(Open(Source{Inputs: []Input{{Name: "pipe", Reader: from}}, FindPairs: true}))
		var b Batch
		for _, turn := range turns {
			go func() { must(io.WriteString(to, turn)) }()
			err := r.Next(&b)
			if turn == second {
				errtest.Want(t, err, "too slowly", "--interleaved")
			} else if records := strings.Count(turn, "@"); err != nil || len(b.Records) != records || b.Paired != (records == 2) {
				t.Errorf("%q: got %d records and %v", turns, len(b.Records), err)
			}
		}
		must(0, r.Close())
		must(0, to.Close())
	}
}

func TestFilesOfUnequalLengthsAreNoMatesByTheirNumberingAlone(t *testing.T) {
	paths := []string{writeFile(t, "a", numbered("r%d")), writeFile(t, "b", numbered(">r%d")+"@r101\nC\n+\nI\n")}
	if got, err := pairing(Source{Paths: paths}); got != "0 pairs, 201 single" {
		t.Errorf("got %q and %v", got, err)
	}
}

func TestReadersThatAreMatesAreRefused(t *testing.T) {
	_, err := pairing(Source{Inputs: []Input{{Name: "a", Reader: strings.NewReader(numbered("p%d/1"))}, {Name: "b", Reader: strings.NewReader(numbered(">p%d/2"))}}})
	errtest.Want(t, err, "b and a may be mates")
}

func TestMatesAmongSingleReadsAreRefusedWhereTheyMustMeet(t *testing.T) {
	for text, isRefused := range map[string]bool{
		numbered("p%d/1") + numbered(">p%d/2"):     true,
		numbered("SRR1.%d") + numbered(">SRR1.%d"): true,
		numbered("q%d") + numbered("p%d/1,>p%d/2"): true,
		numbered("p%d/1") + numbered(">q%d/2"):     false,
		numbered("SRR1.%d") + numbered("SRR1.%d"):  false,
		numbered("r%d") + numbered(">r%d"):         false,
	} {
		r := must(Open(Source{Paths: []string{writeFile(t, "in", text)}, FindPairs: true}))
		r.RequireMatesTogether()
		var err error
		for b := new(Batch); err == nil; {
			err = r.Next(b)
		}
		if strings.Contains(err.Error(), "is the mate of an earlier read") != isRefused {
			t.Errorf("%.20q ... %q: got %v", text, text[len(text)-20:], err)
		}
		must(0, r.Close())
	}
}
