package cli

import (
	"encoding/json"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/dawgma/dawgma/internal/testkit/fixture"
	"github.com/dawgma/dawgma/internal/testkit/oracle"
	"github.com/dawgma/dawgma/reporting"
)

func TestMSAndMEMsEqualTheOracle(t *testing.T) {
	l := newLab(t, 60)
	text, ms, lengths, mems := oracle.NewText(l.genomes), reporting.MSHeader, "", reporting.MEMsHeader
	for i, read := range l.reads {
		values := strings.Trim(fmt.Sprint(text.MS(read)), "[]")
		ms += fmt.Sprintf("r%d\t%d\t%s\n", i, len(read), strings.ReplaceAll(values, " ", ","))
		lengths += fmt.Sprintf(">r%d\n%s \n", i, values)
		for _, mem := range text.MEMs(read, 25) {
			bases := read[mem[0]:mem[1]]
			names := strings.ReplaceAll(strings.Trim(fmt.Sprint(text.Genomes(bases)), "[]"), " ", ",g")
			mems += fmt.Sprintf("r%d\t%d\t%d\t%d\tg%s\n", i, mem[0], mem[1], len(text.Occurrences(bases)), names)
		}
	}
	l.prints("dawgma ms -x refs.dawg reads.fq", ms)
	l.prints("dawgma ms --format spumoni --ref refs.tsv < reads.fq", lengths)
	l.prints("dawgma mems reads.fq -l25 --index=refs.dawg", mems)
}

func TestSameBytesOnAnyThreadsStoreAndInput(t *testing.T) {
	l := newLab(t, 6000)
	l.ok("dawgma build -o grammar.dawg --labels grammar --manifest refs.tsv; gzip -k reads.fq")
	for _, query := range []string{"ms", "mems --positions 3", "classify", "classify --format kraken"} {
		want := l.ok("dawgma " + query + " -x refs.dawg -t 1 reads.fq")
		for _, variant := range []string{
			"dawgma %s -x refs.dawg -t7 reads.fq", "dawgma %s -x grammar.dawg reads.fq.gz",
			"sed 's/$/\r/' reads.fq | dawgma %s -x refs.dawg -o out.gz --force -; gzip -dc out.gz",
		} {
			l.prints(fmt.Sprintf(variant, query), want)
		}
	}
}

func TestClassifyCallsAndTables(t *testing.T) {
	l := newLab(t, 500)
	calls := rows(l.ok("dawgma classify -x refs.dawg reads.fq --report report --summary summary --abundance abundance --cami cami --krona krona"))
	text := oracle.NewText(l.genomes)
	for i, row := range calls {
		if foreign := i%5 == 4; (row[1] == "U") != foreign {
			t.Fatalf("read %d is %v", i, row)
		}
		if holders := text.Genomes(l.reads[i]); len(holders) > 0 && (strings.Count(row[10], "g") != len(holders) || row[9] != "100") {
			t.Fatalf("read %d is %v, but is in genomes %v", i, row, holders)
		}
	}
	if report := l.read("report"); !strings.HasPrefix(report, " 20.00\t100\t100\tU\t0\tunclassified\n 80.00\t400\t0\tR\t1\troot\n 80.00\t400\t0\tD\t1956680795\t  Bacteria\n") {
		t.Errorf("report:\n%s", report)
	}
	var summary reporting.Summary
	fixture.Must(0, json.Unmarshal([]byte(l.read("summary")), &summary))
	if c := summary.Counts; c.Reads != 500 || c.Bases != 50_000 || c.Classified != 400 || summary.Sample != "reads" || summary.Parameters.MinLength != 16 ||
		!strings.Contains(l.ok("dawgma inspect refs.dawg"), "checksum\t"+summary.Index.Checksum+"\n") {
		t.Errorf("summary: %+v", summary)
	}
	if strings.Count(l.read("abundance"), "\nspecies\t") != 2 || !strings.Contains(l.read("cami"), "\t100.000000\n") || !strings.HasPrefix(l.read("krona"), "100\tunclassified\n") {
		t.Errorf("estimates:\n%s%s%s", l.read("abundance"), l.read("cami"), l.read("krona"))
	}
}

func TestEmptyInputsAndEmptyReads(t *testing.T) {
	l := newLab(t, 1)
	l.ok("touch empty; gzip -k empty")
	for _, input := range []string{"empty", "empty.gz", "< /dev/null"} {
		l.prints("dawgma classify -x refs.dawg --report r --summary s --abundance a --cami c --krona k --classified-out out.gz "+input, reporting.CallsHeader)
		l.prints("cat r k; gzip -dc out.gz", "  0.00\t0\t0\tU\t0\tunclassified\n  0.00\t0\t0\tR\t1\troot\n0\tunclassified\n")
		if all := l.ok("cat s a c"); strings.Contains(all, "NaN") || strings.Contains(all, "Inf") || !json.Valid([]byte(l.read("s"))) {
			t.Errorf("%s gave\n%s", input, all)
		}
	}
	l.write("zero.fq", fastq([]string{"", l.genomes[5].Contigs[0][:60]}, ""))
	l.prints("dawgma classify -x refs.dawg --format kraken zero.fq | cut -f1,2,4", "U\tr0\t0\nC\tr1\t60\n")
}

func TestMinQualityMakesPoorBasesAmbiguous(t *testing.T) {
	l := newLab(t, 1)
	l.write("poor.fq", "@r\n"+l.genomes[0].Contigs[0][:6]+"\n+\nII45II\n")
	l.prints("dawgma ms -x refs.dawg --min-quality 20 poor.fq", reporting.MSHeader+"r\t6\t2,1,0,3,2,1\n")
}

func TestPairsGetOneCallAndStayTogether(t *testing.T) {
	l := newLab(t, 3000)
	want := l.ok("dawgma classify -x refs.dawg --format kraken -1 r1.fq -2 r2.fq --classified-out 'c#.fq' --unclassified-out u.fq")
	if first, _, _ := strings.Cut(want, "\n"); strings.Count(want, "\n") != 3000 || !strings.HasPrefix(first, "C\tr0\t") || !strings.Contains(first, "\t100|") || !strings.Contains(first, " |:| ") {
		t.Errorf("the first of %d rows is %q", strings.Count(want, "\n"), first)
	}
	var both, unclassified string
	var classified [2]string
	mates := [2][]string{strings.SplitAfter(l.read("r1.fq"), "\n"), strings.SplitAfter(l.read("r2.fq"), "\n")}
	for i, row := range rows("\n" + want) {
		for m := range mates {
			record := strings.Join(mates[m][4*i:4*i+4], "")
			if both += record; row[0] == "C" {
				classified[m] += record
			} else {
				unclassified += record
			}
		}
	}
	l.write("both.fq", both)
	l.prints("dawgma classify -x refs.dawg --format kraken --interleaved both.fq", want)
	l.prints("cat c_1.fq c_2.fq u.fq", classified[0]+classified[1]+unclassified)
	l.prints(`mkfifo f_1 f_2; paste f_1 f_2 > pasted & dawgma classify -x refs.dawg -1 r1.fq -2 r2.fq --classified-out 'f#' -o /dev/null; wait; cut -f2 pasted`, classified[1])
}

func TestExtractionByTaxon(t *testing.T) {
	l := newLab(t, 300)
	var selected, others string
	records := strings.SplitAfter(l.read("reads.fq"), "\n")
	for i, row := range rows(l.ok("dawgma classify -x refs.dawg reads.fq")) {
		if record := strings.Join(records[4*i:4*i+4], ""); slices.Contains([]string{"Species 1", "g4", "g5"}, row[3]) {
			selected += record
		} else {
			others += record
		}
	}
	l.prints("dawgma classify -x refs.dawg --taxon 'Species 1' --taxon-out selected --other-out - < reads.fq; cat selected", others+selected)
	l.fails("dawgma classify -x refs.dawg --taxon Nessie --taxon-out x reads.fq", 1, "Nessie")
}

func TestSampleSheet(t *testing.T) {
	l := newLab(t, 100)
	l.write("sheet.csv", "\ufeffSample;FASTQ_1;fastq_2\r\nsingle;reads.fq;\r\npaired;r1.fq;r2.fq\r\n;;\r\nblank;empty;\r\n")
	l.ok("touch empty; dawgma classify -x refs.dawg --samples sheet.csv --outdir out --abundance abundance.tsv --unclassified-out 'rest#.fq'")
	l.prints("cat out/paired.calls.tsv out/paired.report.txt out/paired.abundance.tsv", l.ok("dawgma classify -x refs.dawg -1 r1.fq -2 r2.fq --report r --abundance a; cat r a"))
	l.prints("head -3 out/taxa.tsv; ls out/*.fq", "taxid\tname\trank\tsingle\tpaired\tblank\n0\tunclassified\tno rank\t20\t20\t0\n1\troot\tno rank\t80\t80\t0\n"+
		"out/blank.rest.fq\nout/paired.rest_1.fq\nout/paired.rest_2.fq\nout/single.rest.fq\n")
}

func TestLookups(t *testing.T) {
	l := newLab(t, 1)
	l.write("a.fa", ">x:1\nGATTACANNrYTGTAAG\n>y\nttacc\n")
	l.write("b.fa", ">y\nTTACC\n")
	l.write("patterns.fa", ">p\nTTAC\n>n\nCAN\n")
	for _, store := range []string{"packed", "grammar"} {
		l.ok("dawgma build a.fa b.fa -o toy.dawg --labels " + store)
		l.prints("dawgma inspect toy.dawg | grep -E '^(labels|bases|sequences|verified)'", "verified\tok\nlabels\t"+store+"\nsequences\t3\nbases\t23\n")
		l.prints("dawgma inspect -x toy.dawg --genomes", "genome\tlength\tsequences\ttaxid\tname\trank\na\t22\t2\t1352974332\ta\tgenome\nb\t5\t1\t699899788\tb\tgenome\n")
		l.prints("dawgma count -x toy.dawg uuaca patterns.fa", "pattern\tcount\nuuaca\t2\np\t4\nn\t0\n")
		l.prints("dawgma locate -x toy.dawg TTACA", reporting.OccurrencesHeader+"x:1\t2\t7\tTTACA\t2\t+\ta\nx:1\t11\t16\tTTACA\t2\t-\ta\n")
		l.prints("dawgma locate -x toy.dawg --top 1 --order frequency AC", reporting.OccurrencesHeader+"x:1\t4\t6\tAC\t4\t+\ta\n")
		l.prints("dawgma extract -x toy.dawg", ">x:1 a\nGATTACANNRYTGTAAG\n>y a\nTTACC\n>y b\nTTACC\n")
		l.prints("dawgma extract -x toy.dawg b x:1:7-12 a:y:2-3 b:1-1", ">y b\nTTACC\n>x:1:7-12 a\nANNRYT\n>y:2-3 a\nTA\n>y:1-1 b\nT\n")
		l.prints("dawgma maws -x toy.dawg --max-length 2 | sort", "CG\nGC\n")
	}
	l.fails("dawgma extract -x toy.dawg y", 1, "GENOME:CONTIG")
	l.fails("dawgma extract -x toy.dawg b:y:6-7 -o out.fa", 1, "not within 1-5")
}

func TestHelpAndCompletion(t *testing.T) {
	l := newLab(t, 1)
	for _, command := range newApp(newSession()).Commands {
		short, all := l.ok("dawgma "+command.Name+" --help"), l.ok("dawgma "+command.Name+" --help-all")
		if !command.Hidden && strings.Count(short, "dawgma "+command.Name+" ") < 2 {
			t.Errorf("the help of %s has no example", command.Name)
		}
		if flags := regexp.MustCompile(`(?m)^  (-\w,|   ) --`).FindAllString(short, -1); len(flags) > 12 {
			t.Errorf("the help of %s has %d flags", command.Name, len(flags))
		}
		for _, flag := range command.VisibleFlags() {
			if heads := regexp.MustCompile(`(?m)^  (-\w,|   ) --`+flag.Names()[0]+` `).FindAllString(all, -1); len(heads) != 1 {
				t.Errorf("all the help of %s explains --%s %d times", command.Name, flag.Names()[0], len(heads))
			}
		}
		if wide := regexp.MustCompile(`.{101,}`).FindString(all); wide != "" {
			t.Errorf("the help of %s has the line %q", command.Name, wide)
		}
	}
	l.prints(`dawgma --help | awk '/^  [a-z]/ {printf "%s ", $1}' | cut -d ' ' -f 1-4`, "index profile classify filter\n")
	const complete = `eval "$(dawgma completion bash)"; COMP_WORDS=(%s); COMP_CWORD=$((${#COMP_WORDS[@]}-1)); _dawgma; echo "${COMPREPLY[@]}"`
	l.prints(fmt.Sprintf(complete, "dawgma cl"), "classify\n")
	l.prints(fmt.Sprintf(complete, "dawgma classify --ab"), "--abundance --abundance-rank\n")
	l.prints("dawgma --version", "dawgma "+Version()+"\n")
}
