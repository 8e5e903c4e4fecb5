package cli

import (
	"bufio"
	"io"
	"strings"
	"testing"

	"github.com/dawgma/dawgma/internal/testkit/fixture"
	"github.com/dawgma/dawgma/internal/testkit/oracle"
)

// newHostLab adds HOST, a filter of all the genomes. Every fifth read is then foreign.
func newHostLab(t *testing.T, reads int) *lab {
	l := newLab(t, reads)
	l.ok("dawgma index --filter-only -o HOST refs.tsv")
	return l
}

// everyFifth is an awk program that keeps the records of foreign reads.
const everyFifth = "awk 'int((NR-1)/4) % 5 == 4'"

func TestFilterKeepsTheForeignReadsInOrder(t *testing.T) {
	l := newHostLab(t, 3000)
	want := l.ok(everyFifth + " reads.fq")
	l.prints("dawgma filter -x HOST reads.fq -t 1", want)
	l.prints("gzip -c reads.fq | dawgma filter -x HOST -t 4 -o clean.fq.gz --summary counts; gzip -dc clean.fq.gz", want)
	l.prints(`grep -E '"(reads|kept|removed)"' counts | tr -d ' \n'`, `"reads":3000,"kept":600,"removed":2400`)
	l.prints("dawgma filter -x HOST --matching reads.fq", l.ok("awk 'int((NR-1)/4) % 5 != 4' reads.fq"))
	l.prints("dawgma filter -x HOST reads.fq 2>&1 > /dev/null | sed 's/.*; //'", "2400 removed (80.00%) and 600 kept\n")
	l.prints("dawgma filter -x HOST < /dev/null", "")
	// A whole database serves too, even without its parts.
	l.prints("dawgma index -o DB --parts 3 refs.tsv; rm -r DB/parts; dawgma filter -x DB reads.fq", want)
}

func TestFilterKeepsMatesTogetherAndPipesIntoClassify(t *testing.T) {
	l := newHostLab(t, 100)
	l.ok("dawgma filter -x HOST -1 r1.fq -2 r2.fq -o 'clean#.fq'")
	l.prints("cat clean_1.fq clean_2.fq", l.ok(everyFifth+" r1.fq; "+everyFifth+" r2.fq"))
	l.prints("dawgma filter -x HOST -1 r1.fq -2 r2.fq | dawgma classify -x refs.dawg --interleaved",
		l.ok("dawgma classify -x refs.dawg -1 clean_1.fq -2 clean_2.fq"))
}

func TestFilterKeepsBAMAndItsTags(t *testing.T) {
	l := newHostLab(t, 1)
	foreign := oracle.Random(oracle.Seeded(9), "ACGT", 80)
	guests := samRecord("pair", 77, foreign) + samRecord("pair", 141, foreign[:50]) + samRecord("single", 4, foreign)
	l.writeBAM("in.bam", samHeader+samRecord("host", 77, foreign)+samRecord("host", 141, l.reads[0])+guests)
	l.writeBAM("empty.bam", samHeader)
	l.ok("cat in.bam | dawgma filter -x HOST > piped; dawgma filter -x HOST in.bam -o named.bam; dawgma filter -x HOST empty.bam > none")
	l.holdsBAM("piped", samHeader+guests)
	l.holdsBAM("named.bam", samHeader+guests)
	l.holdsBAM("none", samHeader)
	l.prints("dawgma filter -x HOST in.bam -o clean.fq; grep ^@ clean.fq", "@pair\n@pair\n@single\n")
	l.prints("dawgma filter -x HOST in.bam -o clean.gz; gzip -dc clean.gz", l.read("clean.fq"))
	l.fails("dawgma filter -x HOST reads.fq in.bam -o mixed", 1, "in.bam is BAM, but the reads before it are FASTQ")
	l.fails("dawgma filter -x HOST reads.fq /dev/null g0.fa -o mixed", 1, "g0.fa is FASTA")
	l.prints("dawgma filter -x HOST in.bam | dawgma classify -x refs.dawg | cut -f 1", "read_id\npair\nsingle\n")
}

func TestFilterStreams(t *testing.T) {
	l := newHostLab(t, 1)
	cmd := l.command("exec dawgma filter -x HOST --matching")
	stdin, stdout := fixture.Must(cmd.StdinPipe()), fixture.Must(cmd.StdoutPipe())
	fixture.Must(0, cmd.Start())
	fixture.Must(io.WriteString(stdin, l.read("reads.fq")))
	if line := fixture.Must(bufio.NewReader(stdout).ReadString('\n')); !strings.HasPrefix(line, "@r0") {
		t.Errorf("got the line %q", line)
	}
	fixture.Must(0, stdin.Close())
	fixture.Must(0, cmd.Wait())
}

func TestAFilterServesNothingElse(t *testing.T) {
	l := newHostLab(t, 10)
	for _, command := range []string{"classify -x HOST reads.fq", "ms -x HOST reads.fq", "extract -x HOST", "count -x HOST reads.fq", "index -o HOST --add g0.fa"} {
		l.fails("dawgma "+command, 1, "HOST", "--filter-only")
	}
	l.prints("dawgma inspect HOST | grep -E '^(verified|parts|filter_only)'", "verified\tok\nparts\t0\nfilter_only\tyes\n")
	l.fails("dawgma index -o new --filter-only --parts 2 g0.fa", 2, "--filter-only")
	l.fails("dawgma filter -x HOST --min-quality 20 reads.fq", 2, "min-quality")
	l.fails("dawgma filter reads.fq", 2, "-x HOST")
	l.fails("dawgma filter -x refs.dawg reads.fq -o clean.fq", 1, "needs a database")
	l.fails("dawgma filter -x HOST reads.fq -o reads.fq", 1, "also an input")
	l.fails("head -c 1000 reads.fq | dawgma filter -x HOST -o clean.fq --summary counts", 1, "record")
	l.ok("printf damage | dd of=$(ls HOST/router-*) bs=1 seek=900 conv=notrunc")
	l.fails("dawgma filter -x HOST reads.fq -o clean.fq", 1, "router-", "damaged")
}

func TestAFilterOfManyCopiesIsAsSmallAsThatOfOne(t *testing.T) {
	l := newLab(t, 1)
	l.prints(`for copy in 1 2 3 4 5; do cp g0.fa copy$copy.fa; done
		dawgma index --filter-only --min-match 21 -o one g0.fa; dawgma index --filter-only --min-match 21 -o many copy*.fa
		cmp one/router-* many/router-*`, "")
}
