package pipelines

import (
	"os"
	"reflect"
	"strings"
	"testing"
)

func readSheet(t *testing.T, content string) ([]Sample, error) {
	t.Helper()
	t.Chdir(t.TempDir())
	if err := os.MkdirAll("run/reads", 0o755); err != nil {
		t.Fatal(err)
	}
	for path, text := range map[string]string{"run/sheet.csv": content, "run/reads/1.fq": "", "run/2.fq": "", "2.fq": "", "3.fq": ""} {
		if err := os.WriteFile(path, []byte(text), 0o644); err != nil {
			t.Fatal(err)
		}
	}
	return ReadSheets([]string{"run/sheet.csv"}, nil)
}

func TestReadSheets(t *testing.T) {
	want := []Sample{{"gut 1", []string{"run/reads/1.fq"}, []string{"run/2.fq"}}, {"007", []string{"3.fq"}, nil}}
	for _, content := range []string{
		"sample,fastq_1,fastq_2\ngut 1,reads/1.fq,2.fq\n007,3.fq,\n",
		"sample\tfastq_1\tfastq_2\tgroup\ngut 1\treads/1.fq\t2.fq\ta\n007\t3.fq\tNA\tb\n",
		"\ufeffRun 7;;\r\nSample;FASTQ 1;FASTQ 2\r\ngut 1;reads\\1.fq;2.fq\r\n;;\r\n007;3.fq\r\n",
	} {
		if got, err := readSheet(t, content); err != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("%q: got %v, %v, want %v", content, got, err, want)
		}
	}
}

func TestReadSheetsRefuses(t *testing.T) {
	for rows, want := range map[string]string{
		"":                                 "lists no samples",
		"a,3.fq\nA,2.fq":                   `line 3: the sample name "A" repeats "a" (run/sheet.csv: line 2)`,
		"x/../a,3.fq":                      "slash",
		`x\a,3.fq`:                         "slash",
		"..,3.fq":                          "dot or dash",
		"-a,3.fq":                          "dot or dash",
		"a\tb,3.fq":                        "control character",
		strings.Repeat("a", 201) + ",3.fq": "longer than",
		",3.fq":                            "the sample column is empty",
		"a,,3.fq":                          "the fastq_1 column is empty",
		"a,absent.fq":                      "run/absent.fq",
		"a,3.fq,absent.fq":                 "run/absent.fq",
		"a,3.fq,./3.fq":                    "the same file",
	} {
		if _, err := readSheet(t, "sample,fastq_1,fastq_2\n"+rows); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got error %v, want %q", rows, err, want)
		}
	}
}
