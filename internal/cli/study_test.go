package cli

import (
	"math"
	"strings"
	"testing"
)

// newStudyLab adds HOST, a filter of the other species, and a sheet. Its blank has 30 reads of b1, and 100 of the host.
func newStudyLab(t *testing.T) *lab {
	l := newStrainLab(t)
	l.write("sheet.csv", "sample,fastq_1,negative_control\nmix,mix.fq,no\nwater,water.fq,TRUE\nempty,/dev/null,\n")
	l.ok(`dawgma index --filter-only -o HOST other.fa
		grep --no-group-separator -m 30 -A 3 ^@b1 mix.fq > water.fq; grep --no-group-separator -A 3 ^@other mix.fq >> water.fq`)
	return l
}

func TestAHostIsRemovedAsByFilter(t *testing.T) {
	l := newStudyLab(t)
	const outputs = " --report r --abundance a --unclassified-out u.fq --force; cat r a u.fq"
	want := l.ok("dawgma filter -x HOST mix.fq | dawgma classify -x DB" + outputs)
	l.prints("dawgma classify -x DB --host HOST mix.fq --summary s.json"+outputs, want)
	l.prints(`tr -d ' \n' < s.json | grep -o '"reads":100,"bases":15000}'`, `"reads":100,"bases":15000}`+"\n")
	l.pageShows("dawgma report r s.json", "as the host's</dt><dd><b>100</b>")
	l.prints("dawgma profile -x DB --host HOST mix.fq | grep -v host | cut -f 2-14", l.ok("dawgma filter -x HOST mix.fq | dawgma profile -x DB | cut -f 2-14"))
	l.prints("dawgma profile -x DB --host HOST mix.fq | tail -n 1 | cut -f 2,5,6,15", "host\t100\tNA\t50000.00\n")
	l.prints("grep --no-group-separator -A 3 ^@other mix.fq | dawgma profile -x DB --host HOST | cut -f 2,5", "level\treads\nunknown\t0\nhost\t100\n")
	l.fails("dawgma profile -x DB --host HOST mix.fq -o HOST/manifest.json --force", 1, "also an input")
	l.ok("dawgma filter -x HOST mix.fq -o /dev/null --summary filter.json")
	l.fails("dawgma report r filter.json", 1, "a summary of filter")
}

func TestAHostIsRemovedWhenPartsAreTakenInTurn(t *testing.T) {
	l, least := newDatabaseLab(t, 300)
	l.ok("dawgma index --filter-only -o HOST g4.fa")
	limit := l.ok("dawgma classify -x DB --host HOST reads.fq --max-memory 1M 2>&1 | grep -o -e '--max-memory [0-9]*M' | tail -n 1 || true")
	l.prints("dawgma classify -x DB --host HOST -1 r1.fq -2 r2.fq "+limit, l.ok("dawgma filter -x HOST -1 r1.fq -2 r2.fq | dawgma classify -x DB"))
	l.fails("dawgma classify -x DB reads.fq --every 1s -o calls"+least, exitMemory, "whole database in memory")
}

func TestSamplesAreComparedWithTheirBlanks(t *testing.T) {
	l := newStudyLab(t)
	got := map[string][]string{}
	for _, row := range rows(l.ok("dawgma profile -x DB --host HOST --samples sheet.csv | tee profile.tsv")) {
		got[row[0]+" "+row[2]] = row[14:16]
	}
	l.prints("cut -f 1 profile.tsv | uniq | xargs", "sample mix water empty\n")
	const inBlank = 1e6 * 30 / 130
	for key, want := range map[string][2]float64{"mix Alphus unus": {9e5, 9e5 / inBlank}, "water Alphus unus": {inBlank, 1}, "mix b1": {2e5, 2e5 / inBlank}} {
		if math.Abs(number(got[key][0])/want[0]-1) > 0.1 || math.Abs(number(got[key][1])/want[1]-1) > 0.1 {
			t.Errorf("%s: got %v, want %v", key, got[key], want)
		}
	}
	for _, key := range []string{"mix a1", "mix unknown", "mix host", "empty unknown"} {
		if got[key][1] != "NA" {
			t.Errorf("%s: got %v, though no blank has it", key, got[key])
		}
	}
	l.write("trace.csv", "sample,fastq_1,control\nmix,mix.fq,\ntrace,trace.fq,yes\n")
	l.prints("grep --no-group-separator -m 4 -A 3 ^@a1 mix.fq > trace.fq; dawgma profile -x DB --samples trace.csv | grep 'species.Alphus unus' | cut -f 1,16 | cut -c 1-7", "mix\t0.9\n")
}

func TestThePageSaysWhatEachSampleHas(t *testing.T) {
	l := newStudyLab(t)
	l.pageShows("dawgma profile -x DB --host HOST --samples sheet.csv -o /dev/null --html - | tee page.html | sed \"s/&#39;/'/g\"",
		"<b>mix</b> has Alphus unus (90%) as cluster A (79% of it; drug R) and cluster B (21% of it; drug R). Of the bases in its 2,000 reads, 5.0% is the host's and 5.0% is unknown.",
		"A blank also has Alphus unus (this sample has 3.90 times as much).", "<b>water</b> is a blank, and has Alphus unus (30 reads)", "<b>empty</b> has no reads.",
		`<b class="host" style="--share:76.9%"`, "nearest to the genome a1", "<time>")
	if marks := strings.Count(l.read("page.html"), "<mark>also in a blank"); marks != 2 {
		t.Errorf("%d rows are marked, want the species and one strain", marks)
	}
	// classify draws the same page, and the page of one sample knows of the blank that follows it in the sheet.
	l.prints("dawgma classify -x DB --host HOST --samples sheet.csv --outdir out --html page.html; grep -v '<time>' out/page.html", l.ok("grep -v '<time>' page.html"))
	l.pageShows("cat out/mix.page.html", "<h1>mix</h1>", "A blank also has")

	l.ok(`awk -F '\t' -v OFS='\t' 'NR > 1 && $3 != "" { $2 = $2 ";t__<i>lineage " $3 } { print $1, $2 }' refs.tsv > lineages.tsv`)
	l.pageShows("dawgma classify --ref lineages.tsv mix.fq --html -", "as &lt;i&gt;lineage A (79% of it) and &lt;i&gt;lineage B (21% of it)")
}
