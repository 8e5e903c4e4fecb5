package cli

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/dawgma/dawgma/internal/testkit/fixture"
	"github.com/dawgma/dawgma/refindex"
)

// says checks whether a script that succeeds has words on stderr.
func (l *lab) says(script, words string, want bool) {
	l.Helper()
	if _, stderr, code := l.run(script); code != 0 || strings.Contains(stderr, words) != want {
		l.Errorf("%s: exit %d with %q; want %q in it: %t", script, code, stderr, words, want)
	}
}

func TestMaxGenomesShortensOnlyTheirColumn(t *testing.T) {
	l := newLab(t, 100)
	shards := l.deal(2)
	matches := " --matches " + strings.Join(l.scatter(shards, "classify reads.fq", "matches"), " --matches ")
	for query, partials := range map[string][]string{
		"classify": l.scatter(shards, "classify reads.fq"+matches, "scores"),
		"mems":     l.scatter(shards, "mems reads.fq", "mems"),
	} {
		want := l.ok("dawgma " + query + ` -x refs.dawg reads.fq | awk -F, 'NF > 2 { $0 = $1 "," $2 ",+" NF - 2 } 1'`)
		if !strings.Contains(want, "g0,g1,+2\n") {
			t.Errorf("%s has no row to shorten", query)
		}
		l.prints("dawgma "+query+" -x refs.dawg --max-genomes 2 reads.fq", want)
		l.prints("dawgma merge --max-genomes 2 "+strings.Join(partials, " "), want)
		l.fails("dawgma "+query+" -x refs.dawg --max-genomes 0 reads.fq", 2, "must be positive")
	}
}

func TestClosingLineMentionsMaxGenomesForLargeRows(t *testing.T) {
	l := newLab(t, 50)
	var clones strings.Builder
	for g := range 200 {
		fmt.Fprintf(&clones, ">isolate_%d\n%s\n", g, l.genomes[0].Contigs[0])
	}
	l.write("clones.fa", clones.String())
	l.ok("dawgma build -o clones.dawg --per-record clones.fa")
	for arguments, want := range map[string]bool{
		"classify -x clones.dawg": true, "mems -x clones.dawg": true, "classify -x refs.dawg": false,
		"classify -x clones.dawg --max-genomes 199": false, "classify -x clones.dawg --format kraken": false,
	} {
		l.says("dawgma "+arguments+" reads.fq", "--max-genomes", want)
	}
}

func TestAbundanceRanksAndAnEmptyCAMIProfile(t *testing.T) {
	l := newLab(t, 50)
	const classify = "dawgma classify -x refs.dawg "
	l.prints(classify+"reads.fq --abundance - --abundance-rank strain --abundance-rank species | cut -f1 | uniq", "level\ngenome\nspecies\nstrain\nunexplained\n")
	l.fails("echo not reads | "+classify+"--abundance a --abundance-rank tribe", 1, `no rank "tribe"`, "species, strain")
	l.fails(classify+"reads.fq --abundance-rank strain", 2, "without --abundance")
	l.says(classify+"reads.fq --cami c", "warning", false)
	l.says(classify+"-q --cami c < /dev/null", "warning: stdin: the CAMI profile is empty, since no read was classified", true)
}

func TestMatchingOnAPrunedIndex(t *testing.T) {
	l := newLab(t, 50)
	file := fixture.Must(os.Create(filepath.Join(l.dir, "pruned.dawg")))
	fixture.Must(fixture.PrunedIndex(l.genomes, refindex.PackedLabels, 25).WriteTo(file))
	fixture.Must(0, file.Close())
	l.says("dawgma ms -x pruned.dawg reads.fq", "values below 25 are 0", true)
	l.says("dawgma ms -x refs.dawg reads.fq", "pruned", false)
	l.prints("dawgma mems -x pruned.dawg reads.fq", l.ok("dawgma mems -x refs.dawg -l 25 reads.fq"))
	l.fails("dawgma mems -x pruned.dawg -l 20 -o out reads.fq", 1, "--min-match", "raise the minimum length to 25")
	l.fails("dawgma classify -x pruned.dawg -l 24 -o out reads.fq", 1, "--min-match", "raise the minimum length to 25")
	l.write("query.fa", ">q\nNN"+l.genomes[0].Contigs[0][:26]+"\n")
	l.prints("dawgma ms -x pruned.dawg --format bedgraph query.fa",
		"track type=bedGraph name=matching_statistics\nq\t0\t2\t0\nq\t2\t3\t26\nq\t3\t4\t25\nq\t4\t28\t0\n")
}

func TestTheSummaryOfMatchingStatisticsAgreesWithThem(t *testing.T) {
	l := newLab(t, 50)
	summaries := rows(l.ok("dawgma ms -x refs.dawg reads.fq --format summary -l 30"))
	for i, row := range rows(l.ok("dawgma ms -x refs.dawg reads.fq")) {
		var longest, sum, covered, end float64
		values := strings.FieldsFunc(row[2], func(c rune) bool { return c == ',' || c == ' ' })
		for at, text := range values {
			value := number(text)
			if longest, sum = max(longest, value), sum+value; value >= 30 {
				covered, end = covered+float64(at)+value-max(end, float64(at)), float64(at)+value
			}
		}
		got, length := summaries[i], float64(len(values))
		if got[0] != row[0] || got[1] != row[1] || number(got[2]) != longest || math.Abs(number(got[3])-sum/length) > 0.006 || math.Abs(number(got[4])-covered/length) > 0.0001 {
			t.Errorf("got %v, want a longest match of %v, a mean of %v and a share of %v", got, longest, sum/length, covered/length)
		}
	}
}

func TestThemistosRowsNumberTheReadsAndTheirBestGenomes(t *testing.T) {
	l := newLab(t, 3000)
	var want strings.Builder
	for i, row := range rows(l.ok("dawgma classify -x refs.dawg reads.fq")) {
		fmt.Fprint(&want, i)
		for _, genome := range regexp.MustCompile(`\d`).FindAllString(row[10], -1) { // The genomes are g0 to g5.
			fmt.Fprint(&want, " ", genome)
		}
		fmt.Fprintln(&want)
	}
	l.prints("dawgma classify -x refs.dawg reads.fq -t 3 --format themisto", want.String())
	l.write("labels.tsv", "path\tcluster\ng1.fa\tB\ng0.fa\tA\n")
	l.prints("dawgma index -o DB labels.tsv; dawgma inspect DB --groups cluster", "A\nB\n")
}
