package seqio

import (
	"bytes"
	"compress/gzip"
	"fmt"
	"io"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/biogo/hts/bam"
	"github.com/biogo/hts/sam"

	"github.com/dawgma/dawgma/internal/testkit/errtest"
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

// flaggedBAM returns a BAM file with a record for each of names, such as "a1" for
// the first mate of a, or "c-" for a read that is not paired.
func flaggedBAM(header string, names ...string) string {
	var out bytes.Buffer
	w := must(bam.NewWriter(&out, must(sam.NewHeader([]byte(header), nil)), 1))
	for _, name := range names {
		id, mate := name[:len(name)-1], name[len(name)-1]
		record := must(sam.NewRecord(id, nil, nil, -1, -1, 0, 0, nil, []byte(map[byte]string{'1': "A", '2': "CC", '-': "G"}[mate]), nil, nil))
		record.Flags = sam.Unmapped | map[byte]sam.Flags{'1': sam.Paired | sam.Read1, '2': sam.Paired | sam.Read2}[mate]
		must(0, w.Write(record))
	}
	must(0, w.Close())
	return out.String()
}

// fragments returns each read, or each pair joined by '+'.
func fragments(r *Reader) (found []string, err error) {
	var b Batch
	for {
		if err := r.Next(&b); err == io.EOF {
			return found, nil
		} else if err != nil {
			return found, err
		}
		for i, rec := range b.Records {
			if b.Paired && i%2 == 1 {
				found[len(found)-1] += "+" + string(rec.Seq)
			} else {
				found = append(found, string(rec.ID)+":"+string(rec.Seq))
			}
		}
	}
}

func TestPairsFromFlagsInBatchesOfAnySize(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	var names, want []string
	for i := range 300 {
		id := fmt.Sprint("r", i)
		kind := []struct {
			mates, want string
		}{{"12", "A+CC"}, {"21", "A+CC"}, {"-", "G"}, {"1", "A"}, {"2", "CC"}}[random.IntN(5)]
		for _, mate := range kind.mates {
			names = append(names, id+string(mate))
		}
		want = append(want, id+":"+kind.want)
	}
	data := must(io.ReadAll(must(gzip.NewReader(strings.NewReader(flaggedBAM("", names...))))))
	for _, target := range []int{1, 50, 130, 1000, BatchBytes} {
		warnings := 0
		r := memoryReader(bytes.NewReader(data), target)
		r.source = Source{FindPairs: true, Warn: func(string) { warnings++ }}
		if got, err := fragments(r); err != nil || !slices.Equal(got, want) || warnings != 1 {
			t.Errorf("%d bytes a batch: got %v, %d warnings and\n%v", target, err, warnings, got)
		}
	}
}

func TestFlaggedMatesApartAreAnError(t *testing.T) {
	path := writeFile(t, "sorted.bam", flaggedBAM("", "a1", "b1", "a2", "b2"))
	_, err := fragments(must(Open(Source{Paths: []string{path}, FindPairs: true, Warn: func(string) {}})))
	errtest.Want(t, err, `sorted.bam: record 3 ("a")`, "samtools collate")
}

func TestBAMHeaderHasTheReadGroupsOfAllFiles(t *testing.T) {
	const first, second, third = "@HD\tVN:1.6\n@RG\tID:one\n", "@HD\tVN:1.6\n@RG\tID:two\n", "@HD\tVN:1.6\n@RG\tID:three\n"
	paths := []string{writeFile(t, "empty", flaggedBAM(first)), writeFile(t, "a", flaggedBAM(second, "a-")), writeFile(t, "b", flaggedBAM(third, "b-"))}
	r := must(Open(Source{Paths: paths}))
	if header := must(r.BAMHeader()); !bytes.Contains(header, []byte("\n@RG\tID:one\n@RG\tID:two\n@RG\tID:three\n\x00")) {
		t.Errorf("got the header %q", header)
	}
	got, err := drain(r)
	wantReads(t, got, err, "[a|G| b|G|]")

	r = must(Open(Source{Paths: paths[:2], Inputs: []Input{{Name: "pipe", Reader: strings.NewReader(flaggedBAM(third, "b-"))}}}))
	must(r.BAMHeader())
	got, err = drain(r)
	wantReads(t, got, nil, "[a|G|]")
	errtest.Want(t, err, "pipe: @RG three comes too late")

	aligned := writeFile(t, "aligned", flaggedBAM("@HD\tVN:1.6\n@SQ\tSN:chr\tLN:9\n", "c-"))
	_, err = must(Open(Source{Paths: append(paths, aligned)})).BAMHeader()
	errtest.Want(t, err, "aligned to other references")
}

func TestAFailedBAMWriterReportsItsErrorAndEnds(t *testing.T) {
	pipe, w := io.Pipe()
	must(0, pipe.Close())
	out := must(NewBAMWriter(w, []byte(bamMagic), 2))
	for range 20 {
		_, _ = out.Write(make([]byte, 1<<16)) // Close must repeat the error.
	}
	errtest.Want(t, out.Close(), "closed pipe")
}

func TestCutBAM(t *testing.T) {
	file := sampleBAM()
	for size := 1; size < len(file); size++ {
		_, err := readFile(t, file[:size])
		errtest.Want(t, err, "truncated")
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

func TestMatesWithoutFlagsArePairedByTheirNames(t *testing.T) {
	r := must(Open(Source{Paths: []string{writeFile(t, "in.bam", flaggedBAM("", "a-", "a-", "b-", "b-"))}, FindPairs: true}))
	if found, err := fragments(r); len(found) != 2 || err != nil {
		t.Errorf("got %q and %v, want two pairs", found, err)
	}
}
