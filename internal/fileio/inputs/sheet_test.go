package inputs

import (
	"fmt"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"github.com/dawgma/dawgma/internal/testkit/fixture"
)

// readSheet returns the samples of a sheet in the folder "run[1]", and the warnings.
func readSheet(t *testing.T, content string) (samples []Sample, warnings string, err error) {
	t.Helper()
	t.Chdir(t.TempDir())
	for path, text := range map[string]string{
		"run[1]/sheet.csv": content, "run[1]/reads/1.fq": "", "run[1]/2.fq": "", "2.fq": "", "3.fq": "", "4.fa": "", "5.bam": "", "bare": ">r\nACGT\n",
		"run[1]/b1/p_10.fq.gz": "", "run[1]/b1/p_9.fq.gz": "", "run[1]/b1/._p_9.fq.gz": "", "run[1]/b1/summary.txt": "id\n", "run[1]/b1/unnamed": "@r\nA\n+\nI\n",
		"mixed/a.fq": "", "mixed/fail/b.fq": "", "pass/b1/a.fq": "", "notes/a.txt": "",
	} {
		fixture.Must(0, os.MkdirAll(filepath.Dir(path), 0o755))
		fixture.Must(0, os.WriteFile(path, []byte(text), 0o644))
	}
	samples, err = ReadSheets([]string{"run[1]/sheet.csv"}, false, func(message string) { warnings += message })
	return samples, warnings, err
}

func TestReadSheets(t *testing.T) {
	want := []Sample{{Name: "gut 1", Paths: []string{"run[1]/reads/1.fq"}, MatePaths: []string{"run[1]/2.fq"}}, {Name: "007", Paths: []string{"3.fq"}}}
	for _, content := range []string{
		"sample,fastq_1,fastq_2\ngut 1,reads/1.fq,2.fq\n007,3.fq,\n",
		"sample\tfastq_1\tfastq_2\tgroup\ngut 1\treads/1.fq\t2.fq\ta\n007\t3.fq\tNA\tb\n",
		"\ufeffRun 7;;\r\nSample;FASTQ 1;FASTQ 2\r\ngut 1;reads\\1.fq;2.fq\r\n;;\r\n007;3.fq\r\n",
	} {
		if got, _, err := readSheet(t, content); err != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("%q: got %v, %v, want %v", content, got, err, want)
		}
	}
}

func TestReadSheetsRefuses(t *testing.T) {
	for rows, want := range map[string]string{
		"":                                 "lists no samples",
		"a,3.fq\nA,2.fq":                   `line 3: the sample name "A" repeats "a" (run[1]/sheet.csv: line 2)`,
		"x/../a,3.fq":                      "slash",
		`x\a,3.fq`:                         "slash",
		"..,3.fq":                          "dot or dash",
		"-a,3.fq":                          "dot or dash",
		"a\tb,3.fq":                        "control character",
		strings.Repeat("a", 201) + ",3.fq": "longer than",
		",3.fq":                            "the sample column is empty",
		"a,,3.fq":                          "the fastq_1 column is empty",
		"a,absent.fq":                      "run[1]/absent.fq",
		"a,3.fq,absent.fq":                 "run[1]/absent.fq",
		"a,3.fq\na,./3.fq":                 "the same file twice",
		"a,b1,3.fq":                        "3 files, but fastq_2 has 1",
		"a,*.absent":                       "*.absent",
		"a,notes":                          "holds no FASTA",
		"a,mixed":                          "its folder fail",
		"a,pass":                           "its folder b1",
		"a,3.fq,./3.fq":                    "the same file",
	} {
		if _, _, err := readSheet(t, "sample,fastq_1,fastq_2\n"+rows); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got error %v, want %q", rows, err, want)
		}
	}
}

func TestKindsOfSheet(t *testing.T) {
	const lanes = "run[1]/b1/p_9.fq.gz run[1]/b1/p_10.fq.gz"
	for _, test := range []struct{ sheet, want, warning string }{
		{"sample,fastq_1\na,3.fq\nb,4.fa\na,5.bam", "[{a [3.fq 5.bam] []} {b [4.fa] []}]", ""},
		{"sample,fastq_1\na,b1/", "[{a [" + lanes + " run[1]/b1/unnamed] []}]", ""},
		{"sample,fastq_1\na,b1/*.gz", "[{a [" + lanes + "] []}]", ""},
		{"sample,fastq_1\na,[35].*", "[{a [3.fq 5.bam] []}]", ""},
		{"sample,fastq_1,fastq_2,fasta,bam\na,,,4.fa,\nb,NA,,,5.bam", "[{a [4.fa] []} {b [5.bam] []}]", ""},
		{"sample,fastq_1,R2\na,3.fq,4.fa", "[{a [3.fq] [4.fa]}]", ""},
		{"Sample ID,read1,read2\na,3.fq,4.fa", "[{a [3.fq] [4.fa]}]", ""},
		{"sample,reverse,forward\na,4.fa,3.fq", "[{a [3.fq] [4.fa]}]", ""},
		{"sample,fastq_1,fastq_2\na,5.bam,\na,3.fq,4.fa\na,bare,", "[{a [3.fq] [4.fa] [5.bam bare]}]", ""},
		{"sample,fastq_1,Negative control\na,3.fq,TRUE\nb,4.fa,no", "[{a [3.fq] [] true} {b [4.fa] []}]", ""},
		{"sample,fastq_1,control\na,3.fq,water\nb,4.fa,Yes", "[{a [3.fq] []} {b [4.fa] [] true}]", `"water" in the column control`},
		{"sample,fastq_1,host\na,3.fq,4.fa", "[{a [3.fq] []}]", `"host" are not read`},
		{"sample,fastq_1\n#1,3.fq\n# b,4.fa\n#note", "[{#1 [3.fq] []}]", `line 2: taken for the sample "#1"`},
		{"sample,fastq_1\n#old,gone.fq\na,3.fq", "[{a [3.fq] []}]", "line 2: taken for a comment"},
	} {
		got, warnings, err := readSheet(t, test.sheet)
		brief := strings.NewReplacer(" [] false}", "}", " [] true}", " true}", " false}", "}").Replace(fmt.Sprint(got))
		if err != nil || brief != test.want || !strings.Contains(warnings, test.warning) || test.warning == "" && warnings != "" {
			t.Errorf("%q: got %v, %v and the warnings %q", test.sheet, got, err, warnings)
		}
	}
}

func TestReadsThatCannotBePlacedAreAnError(t *testing.T) {
	for sheet, want := range map[string]string{
		"sample,fastq_1,other\na,3.fq,absent.fastq.gz": `the column "other"`,
		"sample,fastq_1,other\na,3.fq,bare":            `the column "other"`,
		"sample,fastq_1,other\na,4.fa,mate.fa":         `the column "other"`,
		"sample,fastq_1,fastq_2,R2\na,3.fq,,2.fq":      `the column "R2"`,
		"sample,fastq_1,control\na,3.fq,yes\na,4.fa,":  "a control in only one",
		"sample,fastq_1,fasta\na,3.fq,4.fa":            "both fastq_1 and fasta",
	} {
		if _, _, err := readSheet(t, sheet); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got the error %v, want %q", sheet, err, want)
		}
	}
}

func TestEveryNameThatASampleMayHaveCanStartAFileName(t *testing.T) {
	longest := "é"
	for checkName(longest+"é") == nil && len(longest) < 1000 {
		longest += "é"
	}
	if err := os.WriteFile(filepath.Join(t.TempDir(), longest+".unclassified_1.fastq.gz"), nil, 0o600); err != nil || len(longest) < 100 {
		t.Errorf("names may have %d bytes: %v", len(longest), err)
	}
}
