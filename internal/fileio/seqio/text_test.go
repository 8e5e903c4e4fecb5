package seqio

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/shenwei356/bio/seq"
	"github.com/shenwei356/bio/seqio/fastx"
	"golang.org/x/text/encoding/unicode"

	"github.com/dawgma/dawgma/internal/testkit/errtest"
)

const (
	cleanFASTQ = "@a one\nACGTN\n+\n@IIII\n@b\nacgu\n+b\n+!~I\n"
	cleanReads = "[a|ACGTN|@IIII b|acgu|+!~I]"
)

var layouts = []struct{ name, text, want string }{
	{"clean", cleanFASTQ, cleanReads},
	{"CRLF", strings.ReplaceAll(cleanFASTQ, "\n", "\r\n"), cleanReads},
	{"CR only", strings.ReplaceAll(cleanFASTQ, "\n", "\r"), cleanReads},
	{"CR CR LF", strings.ReplaceAll(cleanFASTQ, "\n", "\r\r\n"), cleanReads},
	{"byte-order mark", "\ufeff" + cleanFASTQ, cleanReads},
	{"UTF-16", must(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(cleanFASTQ)), cleanReads},
	{"blank lines", "\n \n" + strings.ReplaceAll(cleanFASTQ, "\n", "\n\n"), cleanReads},
	{"trailing spaces", strings.ReplaceAll(cleanFASTQ, "\n", " \t\n"), cleanReads},
	{"no last newline", strings.TrimSuffix(cleanFASTQ, "\n"), cleanReads},
	{"wrapped", "@a\nACG\nTN\n+\nIII\n@I\n@b\nAC\nGT\nA\n+\n@I\n+J\n+\n", "[a|ACGTN|III@I b|ACGTA|@I+J+]"},
	{"wrapped quality alone", "@a\nACGT\n+\nII\nJJ\n", "[a|ACGT|IIJJ]"},
	{"wrapped quality with '@'", "@a\nACGT\n+\nII\n@J\n\n@b\nACGTA\n+\nII\n@I\n+", "[a|ACGT|II@J b|ACGTA|II@I+]"},
	{"Ctrl-A", ">a\x01b one\nAC\n>c two\x01d\nG\n", "[a|AC| c|G|]"},
	{"inner spaces", "@a\nAC GT\n+\nII JJ\n", "[a|ACGT|IIJJ]"},
	{"empty reads", "@a\n\n+\n\n@b\n+\n@c\nA\n+\nI\n@d\n\n+\n", "[a|| b|| c|A|I d||]"},
	{"empty file", "", "[]"},
	{"only white space", "\n\r\n ", "[]"},
	{"FASTA", ">a one\nAC GT\n\nRY-.*\n>b\n>c\tx\nac", "[a|ACGTRY-.*| b|| c|ac|]"},
	{"FASTA with CRLF", ">a\r\nAC\r\nGT\r\n>b\r\n", "[a|ACGT| b||]"},
	{"indented FASTA", " > a\n AC\n >b\n GT\n", "[a|AC| b|GT|]"},
	{"joined marked files", "\ufeff>a\nAC\n\ufeff>b\nGT\n", "[a|AC| b|GT|]"},
	{"no name", ">\nAC\n>é\nG\n", "[|AC| é|G|]"},
}

func TestLayouts(t *testing.T) {
	for _, test := range layouts {
		t.Run(test.name, func(t *testing.T) {
			got, err := readFile(t, test.text)
			wantReads(t, got, err, test.want)
		})
	}
}

func TestRawIsUnchanged(t *testing.T) {
	for _, want := range [][]string{
		{"@a x\nAC\n+a x\nII\n", "@b\r\nA\r\nC\r\n+\r\nI\r\nI\r\n", "@c\n\n+\n\n", "@d\nA\n+\nI\n"},
		{">a x\nAC GT\nac\n\n", ">b\n", ">c\nA\n"},
	} {
		got := must(readFile(t, strings.TrimSuffix(strings.Join(want, ""), "\n")))
		if !slices.EqualFunc(got, want, func(r read, raw string) bool { return r.raw == raw }) {
			t.Errorf("got %#v, want %q", got, want)
		}
	}
}

var faults = []struct{ name, text, want string }{
	{"short quality", "@x\nACGT\n+\nIII\n@y\nA\n+\nI\n", `("x"): 3 quality values for 4 bases`},
	{"long quality", "@x\nACGT\n+\nIIIII\n", `("x"): 5 quality values for 4 bases`},
	{"a header fills the quality", "@x\nACGT\n+\nII\n@y\nA\n+\nI\n", "2 quality values for 4 bases"},
	{"a record fills the quality", "@x\nACGT\nACGT\n+\nIII\n@y\nA\n+\nI\n", "3 quality values for 8 bases"},
	{"no quality", "@x\nACGT\n@y\n", "before the '+' line"},
	{"digit", "@x\nAC1T\n+\nIIII\n", `("x"): the sequence holds '1' after 2 bases`},
	{"NUL", "@x\nAC\x00T\n+\nIIII\n", "the byte 0x00"},
	{"bad quality", "@x\nACGT\n+\nII\x80I\n", "the quality holds the byte 0x80"},
	{"bad name", "@x\x00y\nA\n+\nI\n", "the name holds the byte 0x00"},
	{"bad header", "x\nA\n+\nI\n", "starts with '@', not 'x'"},
}

func TestFaultsFollowGoodRecords(t *testing.T) {
	for _, test := range faults {
		t.Run(test.name, func(t *testing.T) {
			got, err := readFile(t, cleanFASTQ+test.text)
			wantReads(t, got, nil, cleanReads)
			errtest.Want(t, err, "in: record 3", test.want)
		})
	}
	_, err := readFile(t, ">a\nAC\n>b\nAC>c\nGT\n")
	errtest.Want(t, err, `record 2 ("b")`, "without a final newline")
}

func TestCutInsideTheLastRecord(t *testing.T) {
	const last = "@c one\nACGT\n+\nIIII"
	for size := 1; size < len(last); size++ {
		got, err := readFile(t, cleanFASTQ+last[:size])
		wantReads(t, got, nil, cleanReads)
		errtest.Want(t, err, "record 3")
	}
}

func TestReadErrorWithholdsTheOpenRecord(t *testing.T) {
	broken := errors.New("broken")
	got, err := drain(memoryReader(io.MultiReader(strings.NewReader(">a\nAC\n>b\nGT\n"), iotest.ErrReader(broken)), BatchBytes))
	wantReads(t, got, nil, "[a|AC|]")
	errtest.Want(t, err, `in: record 2 ("b"): broken`)
}

func TestForeignFiles(t *testing.T) {
	const samRecord = "r\t4\t*\t0\t0\t*\t*\t0\t0\tAC\tII\n"
	for text, want := range map[string]string{
		"LOCUS       NC_000913  4641652 bp\n":     "GenBank",
		"ID   X56734; SV 1; linear\n":             "EMBL",
		"##gff-version 3\n":                       "GFF",
		"chr\tx\tgene\t1\t9\t.\t+\t.\tID=g\n":     "GFF",
		"@HD\tVN:1.6\n@SQ\tSN:c\tLN:9\n":          "SAM",
		"@HD\tVN:1.6\n" + samRecord:               "SAM",
		samRecord:                                 "SAM",
		"\n<!DOCTYPE HTML>\n":                     "HTML",
		"sample,fastq_1\n":                        "a table",
		"ACGTACGT\n":                              "a bare sequence",
		"\x7fELF\x02\x01":                         "binary data",
		"CRAM\x03\x00":                            "CRAM",
		"hello\n":                                 `other text, starting "hello"`,
		strings.Repeat("\x00", 257) + "ustar\x00": "a tar archive",
	} {
		_, err := readFile(t, text)
		errtest.Want(t, err, "in: not FASTA, FASTQ or BAM: it looks like "+want)
	}
}

type endless byte

func (c endless) Read(p []byte) (int, error) {
	return copy(p, bytes.Repeat([]byte{byte(c)}, len(p))), nil
}

func TestEndlessInput(t *testing.T) {
	for _, test := range []struct {
		start  string
		filler endless
		want   string
	}{
		{">", 'x', "header line is longer"},
		{">a\n", 'A', "limit of 1000000 bases"},
		{"@a\n", 'A', "limit of 1000000 bases"},
		{">a\n", ' ', "white space"},
		{"@a\nA\n+", 'x', "header line is longer"},
		{"@a\nA\n+\n", 'I', "far longer"},
		{"", ' ', "white space"},
		{"", 0, "binary"},
	} {
		r := memoryReader(io.MultiReader(strings.NewReader(test.start), test.filler), BatchBytes)
		r.parsers()[0].maxBases = 1e6
		_, err := drain(r)
		errtest.Want(t, err, test.want)
	}
}

func TestAgainstFastx(t *testing.T) {
	for name, text := range map[string]string{
		"short reads":   generate(3000, 1, 250, unwrapped, true),
		"long reads":    generate(4, 1000, 2*BatchBytes, unwrapped, true),
		"wrapped reads": generate(1000, 1, 500, 60, true),
		"genomes":       generate(4, 1000, 3*BatchBytes, 80, false),
		"amplicons":     generate(1000, 1, 500, unwrapped, false),
	} {
		got := must(readFile(t, text))
		oracle := must(fastx.NewReaderFromIO(seq.Unlimit, strings.NewReader(text), ""))
		var raw strings.Builder
		for i, r := range got {
			want := must(oracle.Read())
			if r.id != string(want.ID) || r.seq != string(want.Seq.Seq) || oracle.IsFastq && r.qual != string(want.Seq.Qual) {
				t.Fatalf("%s: record %d differs", name, i+1)
			}
			raw.WriteString(r.raw)
		}
		if raw.String() != text {
			t.Errorf("%s: the records do not add up to the file", name)
		}
	}
}

// FuzzParser checks that the result does not depend on how the input arrives.
// Byte by byte, no record is ever whole for the four-line path, so this also
// holds that path to the general one.
func FuzzParser(f *testing.F) {
	for _, test := range slices.Concat(layouts, faults) {
		f.Add([]byte(cleanFASTQ+test.text), uint8(7))
		f.Add([]byte(test.text), uint8(40))
	}
	f.Add(sampleBAMData(), uint8(50))
	f.Add([]byte("@a\nACGT\n+\nII\n@J\n\n@b\nA\n+\nI\n"), uint8(3))
	f.Fuzz(func(t *testing.T, data []byte, target uint8) {
		for _, source := range []Source{{}, {Interleaved: true}, {FindPairs: true, Warn: func(string) {}}} {
			run := func(src io.Reader, target int) ([]read, string) {
				r := memoryReader(src, target)
				r.source = source
				reads, err := drain(r)
				return reads, fmt.Sprint(err)
			}
			want, wantErr := run(bytes.NewReader(data), len(data)+1)
			for _, src := range []io.Reader{bytes.NewReader(data), iotest.OneByteReader(bytes.NewReader(data))} {
				got, err := run(src, int(target)+1)
				// What a foreign file looks like depends on how much of it is seen.
				if !slices.Equal(got, want) || err != wantErr && !strings.Contains(err+wantErr, "looks like") {
					t.Fatalf("in pieces: %q, %s\nwhole: %q, %s", got, err, want, wantErr)
				}
			}
			for _, r := range want {
				if r.qual != "" && len(r.qual) != len(r.seq) || strings.ContainsAny(r.id+r.seq+r.qual, blanks+"\n") {
					t.Fatalf("malformed record %q", r)
				}
				again, err := drain(memoryReader(strings.NewReader(r.raw), len(r.raw)))
				if err != nil || len(again) != 1 || again[0].id != r.id || again[0].seq != r.seq {
					t.Fatalf("%q reads back as %q, %v", r.raw, again, err)
				}
			}
		}
	})
}

func BenchmarkNext(b *testing.B) {
	for _, test := range []struct{ name, text string }{
		{"short FASTQ", generate(50000, 150, 150, unwrapped, true)},
		{"CRLF FASTQ", strings.ReplaceAll(generate(50000, 150, 150, unwrapped, true), "\n", "\r\n")},
		{"long FASTQ", generate(500, 1000, 30000, unwrapped, true)},
		{"wrapped FASTA", generate(4, 4e6, 5e6, 80, false)},
	} {
		b.Run(test.name, func(b *testing.B) {
			b.SetBytes(int64(len(test.text)))
			b.ReportAllocs()
			var batch Batch
			for b.Loop() {
				r := memoryReader(strings.NewReader(test.text), BatchBytes)
				readThrough(r, &batch)
			}
		})
	}
}
