package cli

import "testing"

func TestHTMLIsOneMoreOutput(t *testing.T) {
	l := newPresenceLab(t)
	l.ok("dawgma classify -q -x refs.dawg sample.fq -o calls")
	l.pageShows("dawgma classify -q -x refs.dawg sample.fq --html page.html.gz | cmp - calls; gzip -dc page.html.gz",
		"<h1>sample</h1>", "<b>sample</b> has Species 0 (80%). Of the bases in its 250 reads, 20% is unknown.")
	l.pageShows("dawgma classify -q -x refs.dawg sample.fq --present-only=false --html -", "Reads cover only a part of its genome.")
	l.fails("head -n 6 sample.fq | dawgma classify -x refs.dawg --html cut.html", 1, "stdin")
	l.fails("dawgma classify -x refs.dawg sample.fq --html sample.fq", 1, "also an input")
}

func TestHTMLOfAMerge(t *testing.T) {
	l := newPresenceLab(t)
	l.ok(`dawgma set -o refs.set refs.dawg
		dawgma classify -q -x refs.dawg --set refs.set --partial matches sample.fq
		dawgma classify -q -x refs.dawg --set refs.set --partial sample --matches matches --for-presence sample.fq`)
	const figures = " --amplicon --html - | grep -v -e '<time>' -e '^<dt>'"
	l.prints("dawgma merge -q sample"+figures, l.ok("dawgma classify -q -x refs.dawg sample.fq"+figures))
}

func TestHTMLOfASheet(t *testing.T) {
	l := newPresenceLab(t)
	l.write("empty.fq", "")
	l.write("sheet.csv", "sample,fastq_1\nz.1,sample.fq\nblank,empty.fq\nz.report,reads.fq\n")
	const classify = "dawgma classify -q -x refs.dawg --samples sheet.csv "
	l.ok(classify + "--outdir out --abundance abundance.tsv --presence presence.tsv --html page.html")
	l.pageShows("cat out/page.html", "<h1>3 samples</h1>", "<b>blank</b> has no reads.", "<b>Species 0</b></td><td>2</td>")
	l.pageShows("cat out/z.1.page.html", "<h1>z.1</h1>", "<dd>sample.fq</dd>")
	l.pageShows("dawgma report out", "<dt>Samples</dt><dd><b>3</b> 1 without reads")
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
