package cli

import "testing"

func TestHTMLIsThePageOfTheTables(t *testing.T) {
	l := newPresenceLab(t)
	for _, flags := range []string{"", "--present-only", "--amplicon"} {
		classify := "dawgma classify -q -x refs.dawg < sample.fq " + flags
		l.ok(classify + " -o calls --report r --abundance a --presence p --summary s")
		l.prints(classify+" --presence p --html -", l.ok("dawgma report r a p s"))
	}
	l.prints(`grep -c '"amplicon": true' s`, "1\n")
	l.pageShows("dawgma classify -q -x refs.dawg sample.fq --html page.html.gz | cmp - calls; gzip -dc page.html.gz",
		"<h1>sample</h1>", `Species 0 <small class="yes">present</small></td><td>200</td>`)
	l.fails("head -n 6 sample.fq | dawgma classify -x refs.dawg --html cut.html", 1, "stdin")
	l.fails("dawgma classify -x refs.dawg sample.fq --html sample.fq", 1, "also an input")
}

func TestHTMLOfAMerge(t *testing.T) {
	l := newPresenceLab(t)
	l.ok(`dawgma set -o refs.set refs.dawg
		dawgma classify -q -x refs.dawg --set refs.set --partial matches sample.fq
		dawgma classify -q -x refs.dawg --set refs.set --partial scores --matches matches --for-presence sample.fq
		dawgma merge -q scores --amplicon -o calls --report r --abundance a --presence p --summary s
		dawgma classify -q -x refs.dawg sample.fq --amplicon --presence - | cmp - p`)
	l.prints("dawgma merge -q scores --amplicon --presence p --html -", l.ok("dawgma report r a p s"))
}

func TestHTMLOfASheet(t *testing.T) {
	l := newPresenceLab(t)
	l.write("empty.fq", "")
	l.write("sheet.csv", "sample,fastq_1\nz.1,sample.fq\nblank,empty.fq\nz.report,reads.fq\n")
	const classify = "dawgma classify -q -x refs.dawg --samples sheet.csv "
	l.ok(classify + "--outdir tables --abundance abundance.tsv --presence presence.tsv")
	l.ok(classify + "--outdir out --presence presence.tsv --html page.html")
	l.prints("cat out/page.html", l.ok("dawgma report tables"))
	l.prints("cat out/z.1.page.html", l.ok("dawgma report tables/z.1.{report.txt,abundance.tsv,presence.tsv,summary.json}"))
	l.pageShows("cat out/page.html", "<dt>Samples</dt><dd><b>3</b> 1 without reads")
	l.fails(classify+"--outdir out --html -", 2, "--html is the end of each sample's file name")

	l.write("reads.fq", "@cut\nACGT\n")
	l.prints("! "+classify+"--outdir failed --html page.html; ls failed | grep html", "blank.page.html\nz.1.page.html\n")
}

func TestWhatIsPassedOnNamesNoFolder(t *testing.T) {
	l := newLab(t, 20)
	l.ok(`dawgma index -o DB g0.fa; mkdir -p Jane/out John/out; cp reads.fq Jane; cp reads.fq John
		for who in Jane John; do
			dawgma classify -x DB "$PWD/$who/reads.fq" --sample-name "S${who:1:1}" --html $who/out/direct.html \
				-o $who/out/calls.tsv --report $who/out/report.txt --summary $who/out/summary.json
			dawgma mems -x DB reads.fq -o $who/out/mems.tsv
		done
		dawgma filter -x DB Jane/reads.fq --summary filter.json -o /dev/null; dawgma report -o study.html "$PWD"/J*/out
		sed 's,"reads.fq,"Jane/reads.fq,' Jane/out/summary.json > stored.json; dawgma report -o stored.html stored.json`)
	l.prints("grep -l -e Jane -e John *.html *.json J*/out/*; grep -c reads.fq filter.json stored.html", "stored.json\nfilter.json:1\nstored.html:1\n")
}

func TestNoCellOfAProfileIsAFormula(t *testing.T) {
	l := newLab(t, 20)
	l.write("m.tsv", "path\tname\tlineage\ng0.fa\t&g\td__=1+1;s__@Alphus unus\n")
	l.ok("dawgma classify --ref m.tsv reads.fq --krona krona --cami cami --mpa mpa --sample-name=-2+2")
	l.prints(`grep -c "'[=-]" krona cami mpa; grep -c $'\t[-=+@]' krona cami mpa || true`, "krona:1\ncami:2\nmpa:1\nkrona:0\ncami:0\nmpa:0\n")
}
