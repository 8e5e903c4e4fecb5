package cli

import (
	"fmt"
	"strings"
	"testing"

	"github.com/dawgma/dawgma/internal/testkit/oracle"
)

// newPresenceLab has sample.fq, with all of g1 and, deeply, a tenth of g4.
func newPresenceLab(t *testing.T) *lab {
	t.Helper()
	l := newLab(t, 3000)
	rng := oracle.Seeded(2)
	var reads []string
	for range 200 {
		reads = append(reads, l.genomes[1].Contigs[0][rng.IntN(2850):][:100])
	}
	for range 50 {
		reads = append(reads, l.genomes[4].Contigs[0][rng.IntN(100):][:100])
	}
	l.write("sample.fq", fastq(reads, ""))
	return l
}

func TestPresenceAndPresentOnly(t *testing.T) {
	l := newPresenceLab(t)
	closing := l.ok(`dawgma classify -x refs.dawg sample.fq -o calls.tsv --presence p.tsv --present-only \
		--abundance a.tsv --cami cami.txt --krona krona.txt --summary s.json 2>&1`)
	if !strings.Contains(closing, "50 are unexplained") {
		t.Errorf("the closing line is %q", closing)
	}
	l.prints("head -1 p.tsv", "level\tname\ttaxid\tpresent\treads\tdepth\tbreadth\tidentity\texpected_breadth\tverdict\n")
	l.prints("grep ^species p.tsv | cut -f2,4,5", "Species 0\tyes\t200\nSpecies 1\tno\t50\n")
	l.prints("grep yes p.tsv | cut -f2,8", "Species 0\t100.00\ng1\t100.00\n")
	l.prints("tail -n+2 a.tsv | cut -f1,2,4-", "genome\tg1\t200.00\t0.80000000\t1.00000000\n"+
		"species\tSpecies 0\t200.00\t0.80000000\t1.00000000\nunexplained\tunexplained\t50.00\t0.20000000\t0.00000000\n")
	l.prints("cat krona.txt", "0\tunclassified\n200\tBacteria\tSpecies 0\tg1\n50\tunexplained\n")
	l.prints("grep -w species cami.txt | tail -n+2 | cut -f5", "100.000000\n")
	l.prints(`grep -c '"unexplained": 50' s.json`, "1\n")
	l.ok("dawgma report -o page.html p.tsv a.tsv s.json calls.tsv")

	// Neither the qualities' absence nor a confidence changes what these reads show.
	l.ok("sed -n 's/^@/>/p;2~4p' sample.fq | dawgma classify -q -x refs.dawg --confidence 0.9 --presence - | cut -f1-5 | cmp - <(cut -f1-5 p.tsv)")
	l.write("sheet.csv", "sample,fastq_1\nfull,sample.fq\nempty,empty.fq\n")
	l.write("empty.fq", "")
	l.ok("dawgma classify -q -x refs.dawg --samples sheet.csv --outdir out --presence presence.tsv --present-only --abundance abundance.tsv")
	l.ok("cmp p.tsv out/full.presence.tsv; cmp out/empty.presence.tsv <(head -1 p.tsv); dawgma report -o study.html out")
}

func TestPresenceIsTheSameFromShards(t *testing.T) {
	l := newPresenceLab(t)
	const tables = "--confidence 0.2 --present-only -o %[1]s.calls --presence %[1]s.presence --abundance %[1]s.abundance"
	for _, test := range []struct{ build, reads string }{
		{"", "-1 r1.fq -2 r2.fq"},
		{"--min-match 21", "reads.fq sample.fq -l 34"},
	} {
		l.ok(fmt.Sprintf(`
			awk 'NR %% 2' refs.tsv > a.tsv
			awk 'NR == 1 || NR %% 2 == 0' refs.tsv > b.tsv
			for s in refs a b; do dawgma build -q %[1]s -o $s.dawg --manifest $s.tsv; done
			dawgma set -o refs.set a.dawg b.dawg
			dawgma classify -q -t 1 -x refs.dawg %[2]s %[3]s
			dawgma classify -q -t 4 -x a.dawg -x b.dawg %[2]s %[4]s
			for s in a b; do dawgma classify -q -x $s.dawg --set refs.set --partial $s.matches %[2]s; done
			for s in a b; do
				dawgma classify -q -x $s.dawg --set refs.set --partial $s.scores --matches a.matches --matches b.matches --for-presence %[2]s
			done
			dawgma merge -q b.scores a.scores %[5]s
			grep -q yes one.presence
			for table in calls presence abundance; do cmp one.$table two.$table; cmp one.$table merged.$table; done`,
			test.build, test.reads, fmt.Sprintf(tables, "one"), fmt.Sprintf(tables, "two"), fmt.Sprintf(tables, "merged")))
	}
	l.ok("dawgma classify -q -x b.dawg --set refs.set --partial plain.scores --for-presence=false --matches a.matches --matches b.matches reads.fq sample.fq -l 34")
	l.ok("dawgma merge -q a.scores plain.scores --confidence 0.2 | cmp - one.calls")
	l.fails("dawgma merge a.scores plain.scores --presence p.tsv", 1, "plain.scores lacks what presence needs", "--for-presence")
}

func TestPresenceFlagsAreChecked(t *testing.T) {
	l := newLab(t, 10)
	const classify = "dawgma classify -x refs.dawg reads.fq "
	l.fails(classify+"--confidence 1.1", 2, "--confidence must be from 0 to 1")
	l.fails(classify+"--present-only", 2, "--present-only goes with")
	l.fails(classify+"--amplicon --report a.tsv", 2, "--amplicon goes with --presence")
	l.fails(classify+"--for-presence", 2, "without --partial")
	l.ok("dawgma set -o refs.set refs.dawg; dawgma build -q -o long.dawg --min-match 41 --manifest refs.tsv")
	l.fails(classify+"--set refs.set --partial p --presence p.tsv", 2, "give it to merge")
	l.fails(classify+"--set refs.set --partial p --confidence 0.1", 2, "give it to merge")
	l.fails(classify+"--set refs.set --partial p --amplicon", 2, "give it to merge")
	l.fails(classify+"--set refs.set --partial p --html p.html", 2, "--html cannot be used with --partial")
	l.fails("dawgma classify -x long.dawg reads.fq --presence p.tsv", 1, "presence needs matches of 31 bases")
}
