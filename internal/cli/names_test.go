package cli

import (
	"fmt"
	"strings"
	"testing"
)

func TestANameOfAnotherFormatIsRefusedBeforeAnyWork(t *testing.T) {
	l := newLab(t, 1)
	l.write("bad", "damaged\n")
	l.write("sheet.csv", "sample,fastq_1\ns,reads.fq\n")
	for command, names := range map[string]string{
		"classify -x bad reads.fq --unclassified-out":               "x.sam x.CRAM x.sam.gz x.bam.gz x.fq.zip x.tar.gz x.tsv",
		"classify -x bad reads.fq -o":                               "x.bam x.fq.gz x.csv x.json",
		"classify -x bad reads.fq --abundance":                      "x.xlsx x.html",
		"classify -x bad reads.fq --summary":                        "x.tsv",
		"classify -x bad reads.fq --html":                           "x.pdf",
		"classify -x bad --samples sheet.csv --outdir out --report": "csv",
		"ms -x bad reads.fq --set bad --partial":                    "x.gz",
		"mems -x bad reads.fq -o":                                   "x.paf",
		"filter -x bad reads.fq -o":                                 "x.cram",
		"set refs.dawg -o":                                          "x.tsv",
		"count -x bad ACGT -o ok.tsv -o":                            "x.csv",
		"extract -x bad -o":                                         "x.fq",
		"build g0.fa -o":                                            "x.dawg.gz",
		"report bad -o":                                             "x.pdf x.tsv",
		"table bad -o":                                              "x.xlsx",
	} {
		for name := range strings.FieldsSeq(names) {
			l.fails("dawgma "+command+" "+name, 1, name+": the name says a format")
		}
	}
	l.prints("dawgma list --samples sheet.csv -o list.json; head -c 1 list.json", "{")
	l.prints("dawgma set refs.dawg -o set.json; head -c 1 set.json", "{")
}

func TestReadsTakeTheFormatOfTheirName(t *testing.T) {
	l := newHostLab(t, 1)
	l.write("a.fq", "@a one\nACGT\n+\n+III\n")
	l.write("b.fa", ">b two\nAC\nGT\n")
	l.writeBAM("c.bam", samHeader+samRecord("c", 4, "GG"))
	l.write("sheet.csv", "sample,fastq_1\ns,a.fq\ns,b.fa\ns,c.bam\n")
	for name, want := range map[string]string{
		"fa": ">a one\nACGT\n>b two\nAC\nGT\n>c\nGG\n",
		"fq": "@a one\nACGT\n+\n+III\n@b two\nACGT\n+\n\"\"\"\"\n@c\nGG\n+\nII\n",
	} {
		l.prints(fmt.Sprintf("dawgma filter -x HOST a.fq b.fa c.bam -o x.%s.bgz; gzip -dc < x.%[1]s.bgz", name), want)
		l.prints(fmt.Sprintf("dawgma classify -x refs.dawg --samples sheet.csv --outdir . --unclassified-out %s; cat s.%[1]s", name), want)
	}
}

func TestABAMHeaderClaimsOnlyAnOrderThatHolds(t *testing.T) {
	l := newHostLab(t, 1)
	const sorted, reference = "@HD\tVN:1.6\tSO:coordinate\tGO:reference\tSS:coordinate:MI\n", "@SQ\tSN:chr\tLN:99\n"
	const pair = "p\t163\tchr\t5\t9\t2M\t=\t9\t6\tAC\tII\np\t83\tchr\t9\t9\t2M\t=\t5\t-6\tAC\tII\n"
	const firstMateFirst = "p\t83\tchr\t9\t9\t2M\t=\t5\t-6\tAC\tII\np\t163\tchr\t5\t9\t2M\t=\t9\t6\tAC\tII\n"
	l.writeBAM("a.bam", sorted+reference+pair)
	for _, command := range []string{"classify -x refs.dawg --unclassified-out", "filter -x HOST --force -o"} {
		l.ok(fmt.Sprintf("dawgma %s one.bam a.bam; dawgma %[1]s two.bam a.bam <(cat a.bam)", command))
		l.holdsBAM("one.bam", sorted+reference+pair)
		l.holdsBAM("two.bam", "@HD\tVN:1.6\tSO:unsorted\n"+reference+firstMateFirst+firstMateFirst)
	}
}
