package cli

import (
	"bufio"
	"fmt"
	"io"
	"strings"
	"testing"

	"github.com/dawgma/dawgma/internal/testkit/fixture"
	"github.com/dawgma/dawgma/internal/testkit/oracle"
)

// newDatabaseLab adds the database DB of three parts, and one.dawg of the same genomes.
// It returns the least --max-memory of DB, with which parts are taken in turn.
func newDatabaseLab(t *testing.T, reads int) (l *lab, least string) {
	l = newLab(t, reads)
	l.ok("dawgma index -o DB --manifest refs.tsv --parts 3; dawgma build -o one.dawg --min-match auto refs.tsv")
	size := l.ok(`dawgma classify -x DB --max-memory 1M reads.fq 2>&1 | sed -n 's/.*--max-memory \(.*\) would do/\1/p' || true`)
	return l, " --max-memory " + strings.TrimSpace(size)
}

func TestEveryCommandTakesADatabase(t *testing.T) {
	l, _ := newDatabaseLab(t, 200)
	pattern := l.genomes[0].Contigs[0][100:130]
	for _, query := range []string{
		"classify --exhaustive reads.fq", "ms reads.fq", "mems --positions 3 reads.fq", "count " + pattern, "locate " + pattern,
		"locate --order frequency " + pattern, "extract", "extract g1:chr:5-90 g5", "inspect --genomes",
	} {
		l.prints("dawgma "+query+" -x DB", l.ok("dawgma "+query+" -x one.dawg"))
	}
	l.prints(`dawgma set -o set DB; dawgma classify -x DB --set set --partial matches reads.fq
		dawgma classify -x DB --set set --matches matches --partial scores reads.fq; dawgma merge scores`, l.ok("dawgma classify -x one.dawg reads.fq"))
	l.prints("dawgma inspect DB | grep -E '^(verified|format|genomes|parts)'", "verified\tok\nformat\t2\ngenomes\t6\nparts\t3\n")
	l.fails("dawgma maws -x DB", 1, "dawgma build")
	l.fails("dawgma count -x DB GATTACA", 1, "dawgma build")
}

func TestRemoveTakesTheAccessionOfADownloadedGenome(t *testing.T) {
	l := newLab(t, 0)
	l.ok(`cp g0.fa GCF_000000001.1_ASM1v1_genomic.fna; cp g4.fa GCF_000000001.11_genomic.fna
		dawgma index -o DB GCF_*.fna`)
	l.fails("dawgma index -o DB --remove GCF_000000001", 1, "no genome named", "inspect --genomes")
	l.prints("dawgma index -o DB --remove GCF_000000001.1; dawgma inspect --genomes DB | grep -o '^GCF_[^_]*'", "GCF_000000001.11\n")
}

func TestIndexNeedsOnlyAFolderAndReadsPipes(t *testing.T) {
	l := newLab(t, 50)
	_, stderr, _ := l.run("gzip -c g1.fa | dawgma index -o DB g0.fa <(cat g4.fa) -")
	for _, words := range []string{"reading genomes took", "building parts took", "building the router took", "3 genomes"} {
		if !strings.Contains(stderr, words) {
			t.Errorf("it does not say %q:\n%s", words, stderr)
		}
	}
	l.prints(`rm g0.fa; dawgma index -o DB --add g2.fa g3.fa --remove g0; dawgma index -o DB --remove g3
		dawgma inspect --genomes DB | cut -f 1 | grep '^g[0-9]'`, "g2\n")
}

func TestPartsInTurnGiveEveryOutputFromStdinAndLeaveNoFile(t *testing.T) {
	l, least := newDatabaseLab(t, 1500)
	l.writeBAM("mixed.bam", samHeader+samRecord("a", 77, l.reads[0])+samRecord("a", 141, l.reads[1])+samRecord("b", 4, l.reads[2])+samRecord("c", 4, "ACGT"))
	l.write("sheet.csv", "sample,fastq_1,fastq_2\ns1,r1.fq,r2.fq\ns2,reads.fq,\ns3,mixed.bam,\n")
	const outputs = ` --report report --abundance abundance --presence presence --cami cami --krona krona -o calls.gz
		--classified-out found.bam --taxon 'Species 1' --taxon-out taxon.fq --other-out other.fq`
	for out, flags := range map[string]string{"whole": " -t 3", "in_turn": least + " -t 1 --temp-dir ../temp"} {
		classify := "dawgma classify -x ../DB" + flags + strings.ReplaceAll(outputs, "\n", "")
		l.ok(fmt.Sprintf(`mkdir -p temp %s; cd %[1]s; gzip -c ../reads.fq | %s
			%[2]s --samples ../sheet.csv --outdir samples; rm samples/*.json`, out, classify))
	}
	l.prints("diff -r whole in_turn; ls -A temp; ls whole/samples | wc -l", "28\n")
	l.fails("head -c 100001 reads.fq | dawgma classify -x DB --temp-dir temp -o calls"+least, 1, "record")
	l.fails("dawgma classify -x DB --temp-dir nowhere reads.fq", 1, "nowhere is not a folder")
	l.prints(`head -c 100001 reads.fq > cut.fq; printf 'sample,fastq_1\na,reads.fq\nb,cut.fq\nc,reads.fq\n' > bad.csv
		dawgma classify -q -x DB --samples bad.csv --outdir kept`+least+` 2> error || echo $?; cmp kept/a.calls.tsv <(dawgma classify -x DB reads.fq)
		ls kept | cut -c 1 | uniq; grep -c 'sample b: .*cut.fq: record' error`, "1\na\n1\n")
	l.fails("trap '' XFSZ; ulimit -f 8; dawgma classify -x DB --temp-dir temp -o /dev/null reads.fq"+least, 1, "temporary files in temp")
}

func TestADatabaseInMemoryStreams(t *testing.T) {
	l, _ := newDatabaseLab(t, 1)
	cmd := l.command("exec dawgma classify -x DB --format kraken")
	stdin, stdout := fixture.Must(cmd.StdinPipe()), fixture.Must(cmd.StdoutPipe())
	fixture.Must(0, cmd.Start())
	fixture.Must(io.WriteString(stdin, l.read("reads.fq")))
	if row := fixture.Must(bufio.NewReader(stdout).ReadString('\n')); !strings.HasPrefix(row, "C\tr0\t") {
		t.Errorf("got the row %q", row)
	}
	fixture.Must(0, stdin.Close())
	fixture.Must(0, cmd.Wait())
}

func TestAKilledOrFullIndexKeepsTheOldDatabase(t *testing.T) {
	l, _ := newDatabaseLab(t, 100)
	const classify = "dawgma classify -x DB reads.fq"
	want := l.ok(classify)
	// The FIFO opens only once the build holds the folder.
	l.prints(`mkfifo slow.fa; dawgma index -o DB --force g0.fa slow.fa & exec 3> slow.fa
		dawgma index -o DB g1.fa 2>&1 || true; kill -KILL $!; ! wait $!`, "dawgma: DB: another dawgma index is at work in this folder\n")
	l.prints(classify, want)
	l.write("big.fa", ">chr\n"+oracle.Random(oracle.Seeded(5), "ACGT", 100_000)+"\n")
	// The stock takes 25 kB, and the part over 100.
	for _, blocks := range []int{8, 64} {
		_, stderr, code := l.run(fmt.Sprintf("trap '' XFSZ; ulimit -f %d; dawgma index -o DB --add big.fa", blocks))
		if code != 1 || !strings.Contains(stderr, "DB/") || !strings.Contains(stderr, "file too large") {
			t.Errorf("with room for %d blocks: exit %d with %q", blocks, code, stderr)
		}
		l.prints(classify, want)
	}
	l.prints("dawgma index -o DB --add big.fa; dawgma inspect DB | grep ^genomes; ls DB | grep -c -v router", "genomes\t7\n4\n")
}

func TestADamagedPartIsNamedAndNothingIsWritten(t *testing.T) {
	l, least := newDatabaseLab(t, 100)
	part := strings.TrimSpace(l.ok("ls DB/parts/* | head -n 1"))
	l.ok(fmt.Sprintf("printf damage | dd of=%s bs=1 seek=$(($(wc -c < %[1]s) / 2)) conv=notrunc", part))
	for _, query := range []string{"classify reads.fq", "classify reads.fq" + least, "ms reads.fq", "mems reads.fq", "count reads.fq", "locate reads.fq", "extract", "inspect"} {
		l.fails("dawgma "+query+" -x DB -o out", 1, part, "damaged")
	}
	l.ok("rm " + part)
	l.fails("dawgma classify -x DB reads.fq", 1, part, "missing")
	// Once its genomes are removed, the database is whole again.
	l.prints(`lost=$(dawgma inspect DB 2>&1 | sed 's/.*it holds /,/; s/,/ --remove /g' || true)
		dawgma index -o DB --min-match 15 $lost; dawgma inspect DB | grep verified`, "verified\tok\n")
}

func TestIndexRefusals(t *testing.T) {
	l, _ := newDatabaseLab(t, 1)
	l.write("bad.fa", ">p\nMKVLEEPFQQILE\n")
	for script, words := range map[string]string{
		"dawgma index g0.fa":                                   "needs -o",
		"dawgma index -o new":                                  "FASTA files",
		"dawgma index -o DB --add":                             "FASTA files",
		"dawgma index -o DB --remove g0 g1":                    "repeat it",
		"dawgma index -o new --parts 0 g0.fa":                  "positive",
		"dawgma index -o new --part part_001":                  "--from-plan",
		"dawgma index -o new --from-plan p --min-match 21":     "the plan has its own",
		"dawgma classify -x one.dawg --max-memory 1G reads.fq": "--ref",
		"dawgma classify -x DB --max-memory lots reads.fq":     "not a size",
	} {
		l.fails(script, 2, words)
	}
	l.fails("dawgma index -o . g0.fa", 1, "a folder of its own")
	l.fails("dawgma index -o refs.dawg g0.fa", 1, "is a file")
	l.fails("dawgma index -o new --add g0.fa", 1, "no database")
	l.fails("dawgma index -o new g0.fa bad.fa", 1, "bad.fa", "protein")
	l.fails("dawgma classify -x . reads.fq", 1, "no database")
	l.fails("dawgma classify -x DB -o DB/manifest.json reads.fq", 1, "also an input")
	l.fails("dawgma classify -x DB --max-memory 10M reads.fq", 75, "would do")
}

func TestOnePartAJob(t *testing.T) {
	l, _ := newDatabaseLab(t, 1)
	l.prints(`dawgma index --plan -o PLAN --manifest refs.tsv --parts 3 > parts.tsv
		for part in $(tail -n +2 parts.tsv | cut -f 1); do dawgma index --from-plan PLAN --part $part -o $part.dawg; done
		dawgma index --from-plan PLAN -o JOINED part_*.dawg 2>&1 | grep -c '(0 built now)'; diff -r DB JOINED`, "1\n")
	l.fails("dawgma index --from-plan PLAN --part part_001 -o small.dawg --max-memory 1M", 75, "--max-memory")
	l.fails("dawgma index --from-plan PLAN --part part_009 -o none.dawg", 1, "part_001 to part_003")
}

func TestAPlanIsMadeAgainForOtherMemoryOrADamagedStock(t *testing.T) {
	l := newLab(t, 1)
	l.prints(`dawgma index -o DB refs.tsv --max-memory 10M || echo $?; dawgma index -o DB refs.tsv --max-memory 1G
		dawgma inspect DB | grep ^parts`, "75\nparts\t1\n")
	l.prints(`dawgma index --plan -o NEW refs.tsv > /dev/null; truncate -s 100 NEW/*/sequences
		dawgma index -o NEW refs.tsv 2>&1 | grep -c 'will read the references again' || true; dawgma index -o NEW refs.tsv; diff -r DB NEW`, "1\n")
}
