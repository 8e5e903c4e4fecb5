package fasta

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"testing/iotest"
)

func transcribe(records *[]string) func(Record) error {
	var seq []byte
	return func(r Record) error {
		if seq = append(seq, r.Seq...); !r.Continues {
			*records = append(*records, fmt.Sprintf("%s=%s", r.ID, seq))
			seq = nil
		}
		return nil
	}
}

func read(text io.Reader) (records []string, err error) {
	err = Each(text, "f", nil, transcribe(&records))
	return records, err
}

// agree checks that seqio's own parser reads or refuses the same text.
func agree(t *testing.T, text string) {
	t.Helper()
	var want []string
	wantErr := eachOther(strings.NewReader(text), "f", func() error { return nil }, transcribe(&want))
	for _, src := range []io.Reader{strings.NewReader(text), iotest.OneByteReader(strings.NewReader(text))} {
		got, err := read(src)
		if (err == nil) != (wantErr == nil) || err == nil && !slices.Equal(got, want) {
			t.Fatalf("%q: got %q, %v; seqio gives %q, %v", text, got, err, want, wantErr)
		}
	}
}

func TestAgreesWithSeqio(t *testing.T) {
	pieces := []string{"\n>", "\n>id", "\n", "\n", "\r\n", " ", "\t", "ACGT", "acgtnACGTZzACGTAC", "-", "*", "\n \t>x", "\n\ufeff>y", "7", ">", "@", "[", "é"}
	random := rand.New(rand.NewPCG(1, 2))
	for range 500 {
		text := "\n>"
		for range random.IntN(12) {
			text += pieces[random.IntN(len(pieces))]
		}
		agree(t, text)
	}
}

func TestALongSequenceComesInStretches(t *testing.T) {
	for _, length := range []int{stretchBases - 1, stretchBases, stretchBases + 1, 2 * stretchBases} {
		bases := strings.Repeat("ACGTN", length)[:length]
		for _, text := range []string{bases, bases + "\n", bases[:64] + "\r\n" + bases[64:] + "\r\n>b\nAC\n"} {
			got, err := read(strings.NewReader(">a one\n" + text))
			if want := []string{"a=" + bases, "b=AC"}[:1+strings.Count(text, ">")]; err != nil || !slices.Equal(got, want) {
				t.Errorf("%d bases gave %.20q and %v", length, got, err)
			}
		}
		_, err := read(strings.NewReader(">a\n" + bases + "\n>b\n" + bases + "7"))
		if want := fmt.Sprintf(`record 2 ("b"): the sequence holds '7' after %d bases`, length); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func FuzzEach(f *testing.F) {
	f.Add("\x7f")
	f.Add("a b\r\nAC GT\n\n >\nTT\n")
	f.Fuzz(func(t *testing.T, text string) {
		// Lone CRs and UTF-16 are infile's to convert, and seqio is given raw text.
		if !strings.ContainsAny(strings.ReplaceAll(text, "\r\n", ""), "\r\x00\x01") {
			agree(t, ">"+text)
		}
	})
}

func TestCtrlAEndsAnID(t *testing.T) {
	got, err := read(strings.NewReader(">a.1\x01b.1 other\nAC\n"))
	if err != nil || !slices.Equal(got, []string{"a.1=AC"}) {
		t.Error(got, err)
	}
}

type endless byte

func (e endless) Read(p []byte) (int, error) {
	for i := range p {
		p[i] = byte(e)
	}
	return len(p), nil
}

func TestFaultsNameTheRecord(t *testing.T) {
	broken := iotest.ErrReader(errors.New("it is cut"))
	for _, test := range []struct {
		start string
		rest  io.Reader
		want  string
	}{
		{"", broken, "it is cut"},
		{">", broken, "f: record 1: it is cut"},
		{">a\nAC\n>b\nAC", broken, `f: record 2 ("b"): it is cut`},
		{">a\nAC\nG7", broken, `record 1 ("a"): the sequence holds '7' after 3 bases`},
		{">a\nAC>b", broken, "without a final newline"},
		{">a\x02b\nAC\n>c\n", broken, "the name holds the byte 0x02"},
		{">a\n", endless('A'), "longer than the limit of 1000 bases"},
		{">a\n", endless('\n'), "mostly white space"},
		{">a ", endless('x'), "a header line is longer"},
	} {
		text := io.MultiReader(strings.NewReader(test.start), test.rest)
		err := eachFASTA(&guard{src: bufio.NewReader(text), maxBases: 1000}, "f", func(Record) error { return nil })
		if err == nil || !strings.Contains(err.Error(), test.want) {
			t.Errorf("%q: got %v, want %q", test.start, err, test.want)
		}
	}
}

func TestARecordIsAnsweredBeforeTheNextRead(t *testing.T) {
	var events []string
	text := io.MultiReader(strings.NewReader(">a\nA\n>"), strings.NewReader("b\nC\n"))
	err := Each(text, "f", func() error {
		events = append(events, "wait")
		return nil
	}, transcribe(&events))
	if want := []string{"a=A", "wait", "wait", "b=C"}; err != nil || !slices.Equal(events, want) {
		t.Errorf("got %q, %v", events, err)
	}
}
