package cli

import (
	"bytes"
	"fmt"
	"io"
	"strings"
	"testing"

	"github.com/biogo/hts/bam"
	"github.com/biogo/hts/sam"

	"github.com/dawgma/dawgma/internal/testkit/fixture"
	"github.com/dawgma/dawgma/internal/testkit/oracle"
)

const samHeader = "@HD\tVN:1.6\tSO:unsorted\n@RG\tID:run\n"

// samRecord returns an unaligned record with a read group and methylation calls.
func samRecord(name string, flags int, seq string) string {
	return fmt.Sprintf("%s\t%d\t*\t0\t0\t*\t*\t0\t0\t%s\t%s\tRG:Z:run\tMM:Z:C+m,0;\tML:B:C,200\n", name, flags, seq, strings.Repeat("I", len(seq)))
}

func (l *lab) writeBAM(name, samText string) {
	r := fixture.Must(sam.NewReader(strings.NewReader(samText)))
	var file bytes.Buffer
	w := fixture.Must(bam.NewWriter(&file, r.Header(), 1))
	for record, err := r.Read(); err != io.EOF; record, err = r.Read() {
		fixture.Must(0, w.Write(fixture.Must(record, err)))
	}
	fixture.Must(0, w.Close())
	l.write(name, file.String())
}

// holdsBAM checks a BAM file against its SAM text.
func (l *lab) holdsBAM(name, want string) {
	l.Helper()
	r := fixture.Must(bam.NewReader(strings.NewReader(l.read(name)), 1))
	got := string(fixture.Must(r.Header().MarshalText()))
	for record, err := r.Read(); err != io.EOF; record, err = r.Read() {
		got += string(fixture.Must(fixture.Must(record, err).MarshalText())) + "\n"
	}
	if got != want {
		l.Errorf("%s:\n got %q\nwant %q", name, got, want)
	}
}

func TestPairedBAMKeepsItsPairsHeaderAndTags(t *testing.T) {
	l := newLab(t, 1)
	foreign := oracle.Random(oracle.Seeded(9), "ACGT", 80)
	host := samRecord("host", 77, l.reads[0]) + samRecord("host", 141, foreign)
	first, second := samRecord("guest", 77, foreign), samRecord("guest", 141, foreign[:50])
	l.writeBAM("in.bam", samHeader+host+first+second)
	l.ok("cat in.bam | dawgma classify -x refs.dawg -o calls --summary summary --classified-out host.bam --unclassified-out 'clean#.bam' --unclassified-out clean.fq")
	l.holdsBAM("host.bam", samHeader+host)
	l.holdsBAM("clean_1.bam", samHeader+first)
	l.holdsBAM("clean_2.bam", samHeader+second)
	l.prints(`cut -f 1,2 calls; grep ^@ clean.fq; grep -c '"paired": true' summary`, "read_id\tstatus\nhost\tC\nguest\tU\n@guest\n@guest\n1\n")
	l.prints("dawgma ms -x refs.dawg in.bam | cut -f 1", "read_id\nhost\nhost\nguest\nguest\n")

	l.writeBAM("empty.bam", samHeader)
	l.ok("dawgma classify -x refs.dawg empty.bam --unclassified-out none.bam")
	l.holdsBAM("none.bam", samHeader)

	l.writeBAM("apart.bam", samHeader+first+host+second)
	l.fails("dawgma classify -x refs.dawg apart.bam --unclassified-out out.bam", 1, "apart.bam", "guest", "samtools collate")
}

func TestTextBecomesUnalignedBAM(t *testing.T) {
	l := newLab(t, 1)
	l.write("m1.fq", "@p/1 1:N:0\nACgun\n+\nI#5?~\n")
	l.write("m2.fa", ">p/2\nRT\n")
	l.ok("dawgma classify -x refs.dawg -1 m1.fq -2 m2.fa --unclassified-out out.bam")
	l.holdsBAM("out.bam", "@HD\tVN:1.6\tSO:unsorted\n"+
		"p\t77\t*\t0\t0\t*\t*\t0\t0\tACGTN\tI#5?~\tCO:Z:1:N:0\np\t141\t*\t0\t0\t*\t*\t0\t0\tRT\t*\n")
}

func TestShardRoundsOnBAMWithPairsAndSingleReads(t *testing.T) {
	l := newLab(t, 60)
	l.ok("dawgma build -o a.dawg g[012].fa; dawgma build -o b.dawg g[345].fa; dawgma set -o refs.set a.dawg b.dawg")
	for start := range 2 {
		text := samHeader
		for i := start; i+1 < len(l.reads); i++ {
			if name := fmt.Sprint("r", i); i%3 == 0 {
				text += samRecord(name, 4, l.reads[i])
			} else {
				text += samRecord(name, 77, l.reads[i]) + samRecord(name, 141, l.reads[i+1])
			}
		}
		l.writeBAM("in.bam", text)
		want := l.ok("dawgma classify -x a.dawg -x b.dawg --format kraken in.bam")
		if pairs := strings.Count(want, "|:|"); pairs != 39 {
			t.Errorf("got %d pairs", pairs)
		}
		l.prints(`for s in a b; do dawgma classify -x $s.dawg --set refs.set --partial $s.matches in.bam; done
			for s in a b; do dawgma classify -x $s.dawg --set refs.set --partial $s.scores --matches a.matches --matches b.matches in.bam; done
			dawgma merge --format kraken a.scores b.scores`, want)
	}
}
