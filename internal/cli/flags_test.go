package cli

import (
	"testing"
)

func TestEveryUseOfAnOutputFlagCounts(t *testing.T) {
	l := newLab(t, 20)
	for _, command := range []string{
		"build g0.fa", "classify -x refs.dawg reads.fq", "ms -x refs.dawg reads.fq", "mems -x refs.dawg reads.fq", "count -x refs.dawg ACG",
		"locate -x refs.dawg ACGTA", "extract -x refs.dawg g0", "inspect refs.dawg", "set refs.dawg", "list --manifest refs.tsv",
	} {
		l.ok("rm -f a b; dawgma " + command + " -o a --output b -o a; test -s a; cmp a b")
	}
	for _, flag := range []string{"report", "abundance", "cami", "krona", "summary", "classified-out", "unclassified-out"} {
		l.ok("rm -f a; dawgma classify -x refs.dawg reads.fq --" + flag + " a --" + flag + " b.gz; test -s a; gzip -dc b.gz | cmp a -; rm b.gz")
	}
	l.ok("dawgma set -o refs.set refs.dawg; dawgma ms -x refs.dawg --set refs.set --partial p --partial q reads.fq; test -s p; cmp p q")
	l.fails("dawgma ms -x refs.dawg --set refs.set --set other.set --partial r reads.fq", 2, "--set can be given only once", "other.set")
}

func TestLanesOfPairs(t *testing.T) {
	l := newLab(t, 20)
	l.ok("for m in 1 2; do head -n 32 r$m.fq > L1_$m.fq; tail -n +33 r$m.fq > L2_$m.fq; done")
	want := l.ok("dawgma classify -x refs.dawg -1 r1.fq -2 r2.fq")
	l.prints("dawgma classify -x refs.dawg -1 L1_1.fq -2 L1_2.fq --mate1 L2_1.fq -2 L2_2.fq", want)
	l.prints("dawgma classify -x refs.dawg -1 'L?_1.fq' -2 'L?_2.fq'", want)
	l.fails("dawgma classify -x refs.dawg -1 L1_1.fq -1 L2_1.fq -2 L2_2.fq", 2, "-1 and -2")
	l.fails("dawgma classify -x refs.dawg -1 r1.fq -2 ./r1.fq", 1, "the same file")

	l.write("one.csv", "sample,fastq_1,fastq_R2\ns,L1_1.fq,L1_2.fq\n#1,reads.fq,\n")
	l.write("two.csv", "sample,fastq_1,fastq_2\ns,L2_1.fq,L2_2.fq\n")
	l.prints("dawgma classify -x refs.dawg --samples one.csv --samples two.csv --outdir out --classified-out 'c#.fq' -o a -o b; cat out/s.a; cmp out/s.[ab]", want)
	l.prints("head -n 1 out/taxa.tsv; LC_ALL=C; echo out/*.fq", "taxid\tname\trank\ts\t#1\nout/#1.c.fq out/s.c_1.fq out/s.c_2.fq\n")
	l.prints(`dawgma list --samples one.csv --samples two.csv | sed "s|$(pwd -P)/||g"`, `{"sheet":[`+
		`{"sample":"s","paired":true,"reads_1":["L1_1.fq","L2_1.fq"],"reads_2":["L1_2.fq","L2_2.fq"]},`+
		`{"sample":"#1","paired":false,"reads_1":["reads.fq"],"reads_2":[]}]}`+"\n")
}

func TestAFolderIsItsReads(t *testing.T) {
	l := newLab(t, 20)
	l.ok("mkdir barcode01; head -n 32 reads.fq | gzip > barcode01/p_2.fastq.gz; tail -n +33 reads.fq > barcode01/p_10.fastq; echo id > barcode01/log")
	l.prints("dawgma classify -x refs.dawg barcode01/ --summary summary", l.ok("dawgma classify -x refs.dawg reads.fq"))
	l.ok(`grep '"sample": "barcode01"' summary`)
	l.fails("dawgma classify -x refs.dawg barcode01 --classified-out barcode01/p_10.fastq", 1, "also an input")
}

func TestNumbersAreDecimalAndTheLastSettingWins(t *testing.T) {
	l := newLab(t, 200)
	want := l.ok("dawgma mems -x refs.dawg -l 20 reads.fq")
	if want == l.ok("dawgma mems -x refs.dawg -l 16 reads.fq") {
		t.Fatal("the reads do not tell 020 from 16")
	}
	for _, flags := range []string{"-l 020 -t 08", "-l020", "--min-length=+020 --min-quality 09", "-l 16 --min-length 20"} {
		l.prints("dawgma mems -x refs.dawg reads.fq "+flags, want)
	}
}

func TestSuggestions(t *testing.T) {
	l := &lab{T: t, dir: t.TempDir()}
	for arguments, words := range map[string]string{
		"clasify -x a": `did you mean "classify"?`, "classify --reprot r": "did you mean --report?", "ms -threds 2": "did you mean --threads?",
		"classify --unclassified=u": "did you mean --unclassified-out?", "--versoin": "did you mean --version?", //nolint:misspell // The flag is mistyped on purpose.
		"ms --zebra": "unknown flag --zebra\n", "zebra": "unknown command \"zebra\"\n",
	} {
		l.fails("dawgma "+arguments, 2, words)
	}
}

func TestTheVersionLineNamesTheCommit(t *testing.T) {
	defer func() { version, commit = "", "" }()
	version, commit = "1.2.3", "0123456789abcdef"
	if got := versionLine(); got != "dawgma 1.2.3 (commit 0123456789ab)" {
		t.Errorf("got %q", got)
	}
}

func TestTheTableOfReportsIsThatOfTheSamples(t *testing.T) {
	l := newLab(t, 200)
	l.write("sheet.csv", "sample,fastq_1\nall,reads.fq\nfew,few.fq\nnone,/dev/null\n")
	l.ok("head -n 8 r2.fq > few.fq; dawgma classify -x refs.dawg --samples sheet.csv --outdir out")
	l.prints("dawgma table out/*.report.txt | sed 's/\tS1\t/\tstrain\t/'", l.read("out/taxa.tsv"))
	l.prints("dawgma table --name x --name y out/{all,few}.report.txt | sed -n 1p", "taxid\tname\trank\tx\ty\n")
	l.fails("dawgma table --name x out/*.report.txt", 2, "--name")
	l.fails("dawgma table -o t out/all.report.txt out/all.calls.tsv", 1, "all.calls.tsv", "not a Kraken report")
}
