package cli

import (
	"fmt"
	"strings"
	"testing"

	"github.com/dawgma/dawgma/internal/testkit/oracle"
)

func TestMinMatchIsADecimalNumberOrAuto(t *testing.T) {
	l := newLab(t, 0)
	// The lab's 32,000 symbols have a chance length of 8.
	for value, want := range map[string]string{"auto": "15", "020": "20", "3": "3", "1000": "1000"} {
		l.prints("dawgma build -o p.dawg --manifest refs.tsv --min-match "+value+" 2>&1 | grep -o 'pruned.*'", "pruned to matches of "+want+" bases or more\n")
		l.prints("dawgma inspect p.dawg | grep -E '^(format|min_match)'", "format\t2\nmin_match\t"+want+"\n")
	}
	l.prints("dawgma inspect refs.dawg | grep -E '^(format|min_match)'", "format\t1\n")
	for _, value := range []string{"0", "2", "-1", "1001", "0x15", "21.0", "''", "all"} {
		for _, command := range []string{"build -o new.dawg g0.fa", "shard --outdir new g0.fa", "count --ref g0.fa ACGT"} {
			l.fails("dawgma "+command+" --min-match "+value, 2, "--min-match must be auto or")
		}
	}
	l.fails("dawgma count -x refs.dawg --min-match 21 ACGT", 2, "goes with --ref")
}

func TestPrunedIndexRefusesWhatItLacks(t *testing.T) {
	l := newLab(t, 0)
	l.ok("dawgma build -o p.dawg --manifest refs.tsv --min-match 16")
	long := l.genomes[0].Contigs[0][:16]
	l.write("short.fa", fmt.Sprintf(">long\n%s\n>short\n%s\n", long, long[1:]))
	for _, command := range []string{"count", "locate", "count --degenerate"} {
		want := l.ok("dawgma " + command + " -x refs.dawg " + long)
		l.prints("dawgma "+command+" -x p.dawg "+long, want)
		l.prints("dawgma "+command+" --ref refs.tsv --min-match 16 "+long, want)
		l.fails("dawgma "+command+" -x p.dawg -o out short.fa", 1, `"short" in short.fa`, "16 bases", "without --min-match")
		stdout, stderr, code := l.run("dawgma " + command + " -x p.dawg short.fa " + long[1:])
		if stdout != "" || code != 1 || !strings.Contains(stderr, long[1:]) {
			t.Errorf("%s: exit %d, with %q and %q", command, code, stdout, stderr)
		}
	}
	l.fails("dawgma maws -x p.dawg -o out", 1, "without --min-match")
	l.fails("dawgma maws --ref g0.fa --min-match auto", 2, "leave out --min-match")
}

func TestShardsTakeOneMinMatchFromTheirManifests(t *testing.T) {
	l := newLab(t, 40)
	// Counting these as bases would raise K, and so would not be what one build does.
	l.write("g5.fa", l.read("g5.fa")+strings.Repeat("N", 200_000)+"\n")
	l.ok("dawgma build -o whole.dawg --manifest refs.tsv --min-match auto")
	for _, count := range []int{1, 2, 5} {
		l.ok(fmt.Sprintf(`dawgma shard --manifest refs.tsv --min-match auto --shards %d --outdir s%[1]d
			for m in s%[1]d/*.tsv; do dawgma build --manifest $m -o $m.dawg; done`, count))
		for _, query := range []string{"classify reads.fq", "ms reads.fq", "mems --positions 9 reads.fq", "count reads.fq", "locate reads.fq", "extract"} {
			l.prints(fmt.Sprintf("dawgma %s $(printf -- ' -x %%s' s%d/*.dawg)", query, count), l.ok("dawgma "+query+" -x whole.dawg"))
		}
	}
	l.prints("cut -f 5 s5/*.tsv | sort -u", "15\nmin_match\n")
	for _, flag := range []string{"auto", "15"} {
		l.ok("dawgma build -o again.dawg --manifest s5/shard_001.tsv --min-match " + flag + "; cmp again.dawg s5/shard_001.tsv.dawg")
	}
	l.prints("dawgma shard s2/*.tsv --shards 1 --outdir again >/dev/null; cut -f 5 again/*.tsv | sort -u", "15\nmin_match\n")
	l.prints("dawgma shard refs.tsv --shards 1 --outdir full >/dev/null; head -n 1 full/*.tsv", "path\tname\ttaxid\tlineage\n")
	l.fails("dawgma build -o new.dawg --manifest s5/shard_001.tsv --min-match 17", 1, "shard_001.tsv", "min_match 15", "--min-match 17")

	l.ok("dawgma build -o k17.dawg --min-match 17 g0.fa; dawgma build -o k19.dawg --min-match 19 g1.fa; dawgma build -o full.dawg g2.fa")
	l.fails("dawgma set -o new.set k17.dawg k19.dawg", 1, "pruned at 17", "pruned at 19", "the same --min-match")
	l.fails("dawgma classify -x k17.dawg -x full.dawg reads.fq", 1, "pruned at 17", "a full index")
	for cells, words := range map[[2]string]string{{"15", "17"}: "has 15", {"2", "2"}: "from 3 to 1000", {"0", ""}: "from 3 to 1000", {"", "x"}: "min_match"} {
		l.write("bad.tsv", fmt.Sprintf("path\tmin_match\ng0.fa\t%s\ng1.fa\t%s\n", cells[0], cells[1]))
		l.fails("dawgma build -o new.dawg --manifest bad.tsv", 1, "bad.tsv", words)
	}
}

func TestMemoryGuardAndPlanKnowThePrunedCost(t *testing.T) {
	l := newLab(t, 0)
	l.write("big.fa", ">chr\n"+oracle.Random(oracle.Seeded(2), "ACGT", 300_000)+"\n")
	l.fails("dawgma build -o new.dawg big.fa --max-memory 75M", 75, "add --min-match auto", "dawgma shard --max-memory")
	l.fails("dawgma build -o new.dawg big.fa --max-memory 1M --min-match 21", 75, "dawgma shard --min-match 21 --max-memory")
	l.ok("mkdir plan")
	l.fails("dawgma shard --outdir plan big.fa --max-memory 75M", 75, "--min-match auto")
	// At 5 bases nearly every node of the full graph stays.
	l.fails("dawgma shard --outdir plan big.fa --max-memory 75M --min-match 5", 75, "alone needs")
	l.ok("dawgma shard --outdir plan big.fa --max-memory 75M --min-match auto; dawgma build -o new.dawg plan/shard_001.tsv --max-memory 75M")
}
