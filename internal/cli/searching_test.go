package cli

import (
	"strings"
	"testing"

	"github.com/dawgma/dawgma/internal/testkit/oracle"
)

func TestRegionsAsInSamtools(t *testing.T) {
	long := oracle.Random(oracle.Seeded(4), "ACGT", 400_010)
	l := referenceLab(t, map[string]string{"g.fa": ">c\nGATTACA\n>c:2\nCCG\n>empty\n", "long.fa": ">l\n" + long})
	for region, want := range map[string]string{
		"c:5-": "c:5-7 g\nACA", "c:5": "c:5-7 g\nACA", "g:c:6-1,000": "c:6-7 g\nCA", "c:-2": "c:1-2 g\nGA", "c:7-1.5k": "c:7-7 g\nA",
		"c:2": "c:2 g\nCCG", "{c}:2": "c:2-7 g\nATTACA", "c:2:3": "c:2:3-3 g\nG", "empty": "empty g",
	} {
		l.prints("dawgma extract --ref g.fa '"+region+"'", ">"+want+"\n")
	}
	l.fails("dawgma extract --ref g.fa c:8-", 1, "not within 1-7")
	l.fails("dawgma extract --ref g.fa c:5-4", 1, "ends before it starts")
	l.prints("dawgma extract --ref long.fa", ">l long\n"+l.ok("tail -n 1 long.fa | fold -w 80")+"\n")
}

func TestDoubtfulPatterns(t *testing.T) {
	l := referenceLab(t, map[string]string{"g.fa": ">c\nGGATTACATTGGACTACAC\n", "dna": ">p\nGAYTAC\n", "p.fq": "@q\nGATTAC\n+\nIIIIII\n"})
	l.warnsThat("dawgma count --ref g.fa dna", "write ./dna for the file")
	l.prints("dawgma count --ref g.fa --degenerate=false ./dna", "pattern\tcount\np\t0\n")
	l.fails("dawgma locate --ref g.fa --order frequency GAYTAC -o places.bed", 1, "GAYTAC", "IUPAC")
	l.prints("dawgma count --ref g.fa ./dna gtartc GRNTACA - < p.fq", "pattern\tcount\np\t2\ngtartc\t2\nGRNTACA\t2\nq\t1\n")
	l.prints("dawgma locate --ref g.fa GAYTAC | tail -n +2 | cut -f 2,4,5", "11\tGAYTAC\t2\n1\tGAYTAC\t2\n")
	l.prints("dawgma locate --ref g.fa --top 1 GAYTAC | tail -n +2 | cut -f 2", "11\n")
	l.prints("dawgma count --ref g.fa NNNNNNNN | cut -f 2", "count\n24\n")
	l.fails("dawgma count --ref g.fa "+strings.Repeat("N", 9), 1, "limit of 65536")
}

func TestAPipeOfPatternsIsAnsweredWhileItIsOpen(t *testing.T) {
	l := referenceLab(t, map[string]string{"g.fa": ">c\nGATTACA\n"})
	l.prints(`mkfifo in out; dawgma count --ref g.fa < in > out & exec 3> in 4< out
		printf '>p\nGATT\n>q' >&3; read -t 60 header <&4; read -t 60 row <&4; echo $row; exec 3>&-; cat <&4`, "p 1\nq\t0\n")
}
