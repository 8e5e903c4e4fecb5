package seqio

import (
	"bytes"
	"compress/gzip"
	"io"
	"testing"

	"github.com/biogo/hts/bam"
	"github.com/biogo/hts/sam"
)

func sampleBAM() string {
	reference := must(sam.NewReference("chr", "", "", 1000, nil, nil))
	var out bytes.Buffer
	w := must(bam.NewWriter(&out, must(sam.NewHeader(nil, []*sam.Reference{reference})), 1))
	for _, r := range []struct {
		name, seq string
		qual      []byte
		flags     sam.Flags
	}{
		{"a", "ACGTN", []byte{0, 13, 40, 93, 99}, sam.Read1},
		{"a", "GG", []byte{1, 1}, sam.Secondary},
		{"a", "AACR", []byte{1, 2, 3, 4}, sam.Read2 | sam.Reverse},
		{"b", "TTG", nil, sam.Read2},
		{"b", "", nil, sam.Read1},
		{"b", "CC", []byte{1, 1}, sam.Supplementary},
	} {
		tags := []sam.Aux{must(sam.NewAux(sam.NewTag("MM"), "C+m,0;"))}
		record := must(sam.NewRecord(r.name, nil, nil, -1, -1, 0, 0, nil, []byte("A"), nil, tags))
		record.Seq, record.Qual, record.Flags = sam.NewSeq([]byte(r.seq)), r.qual, r.flags|sam.Unmapped|sam.Paired
		must(0, w.Write(record))
	}
	must(0, w.Close())
	return out.String()
}

// sampleBAMData returns sampleBAM decompressed.
func sampleBAMData() []byte {
	return must(io.ReadAll(must(gzip.NewReader(bytes.NewBufferString(sampleBAM())))))
}

func TestBAM(t *testing.T) {
	path := writeFile(t, "in", sampleBAM())
	got, err := drain(must(Open(Source{Paths: []string{path}})))
	wantReads(t, got, err, `[a|ACGTN|!.I~~ a|YGTT|%$#" b|TTG| b||]`)
	if want := "@b\nTTG\n+\n\"\"\"\n"; got[2].raw != want {
		t.Errorf("got %q, want %q", got[2].raw, want)
	}
	got, err = drain(must(Open(Source{Paths: []string{path}, Interleaved: true})))
	wantReads(t, got, err, `[a|ACGTN|!.I~~ a|YGTT|%$#" b|| b|TTG|]`)
}

func TestCutBAM(t *testing.T) {
	file := sampleBAM()
	for size := 1; size < len(file); size++ {
		_, err := readFile(t, file[:size])
		wantError(t, err, "truncated")
	}
	data, cleanEnds := sampleBAMData(), 0
	for size := len(bamMagic); size < len(data); size++ {
		if _, err := drain(memoryReader(bytes.NewReader(data[:size]), 64)); err == nil {
			cleanEnds++
		}
	}
	if cleanEnds != 6 {
		t.Errorf("%d cuts of the data read cleanly, want only the 6 before a record", cleanEnds)
	}
}
