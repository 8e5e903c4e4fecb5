package cli

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/dawgma/dawgma/internal/testkit/fixture"
	"github.com/dawgma/dawgma/internal/testkit/oracle"
)

// newStrainLab has the database DB of three labelled lineages and another species. mix.fq has 1,400 reads
// of a1, 400 of b1, 100 of the other species and 100 of nothing, which are named after their sources.
func newStrainLab(t *testing.T) *lab {
	t.Helper()
	t.Parallel()
	rng, l := oracle.Seeded(1), &lab{T: t, dir: t.TempDir()}
	ancestor, sequences := oracle.Random(rng, "ACGT", 8000), map[string]string{}
	manifest := "path\tlineage\tcluster\tdrug\n"
	for _, cluster := range []string{"a", "b", "c"} {
		founder := oracle.Mutate(rng, ancestor, 40)
		for member, drug := range []string{"S", "R"} {
			name := fmt.Sprint(cluster, member)
			sequences[name] = oracle.Mutate(rng, founder, 5)
			manifest += fmt.Sprintf("%s.fa\td__Bacteria;s__Alphus unus\t%s\t%s\n", name, strings.ToUpper(cluster), drug)
		}
	}
	sequences["other"], manifest = oracle.Random(rng, "ACGT", 3000), manifest+"other.fa\td__Bacteria;s__Betus duo\t\t\n"
	for name, seq := range sequences {
		l.write(name+".fa", ">chr\n"+seq+"\n")
	}
	sequences["none"] = oracle.Random(rng, "ACGT", 8000)
	var reads strings.Builder
	for i := range 2000 {
		source := slices.Concat(slices.Repeat([]string{"a1"}, 14), []string{"b1", "b1", "b1", "b1", "other", "none"})[i%20]
		seq := sequences[source]
		fmt.Fprintf(&reads, "@%s.%d\n%s\n+\n%s\n", source, i, seq[rng.IntN(len(seq)-149):][:150], strings.Repeat("I", 150))
	}
	l.write("refs.tsv", manifest)
	l.write("mix.fq", reads.String())
	l.ok("dawgma index -q -o DB --manifest refs.tsv")
	return l
}

func number(text string) float64 { return fixture.Must(strconv.ParseFloat(text, 64)) }

func TestProfileNamesStrainsWithTheirLabels(t *testing.T) {
	l := newStrainLab(t)
	l.prints("dawgma profile -x DB mix.fq | tee profile.tsv | cut -f 1-3,13,14,17-", "sample\tlevel\tname\tverdict\talso\tcluster\tcluster_support\tdrug\tdrug_support\n"+
		"mix\tspecies\tAlphus unus\tpresent\tNA\tNA\tNA\tNA\tNA\nmix\tstrain\ta1\tpresent\tNA\tA\t1.00\tR\t1.00\nmix\tstrain\tb1\tpresent\tNA\tB\t1.00\tR\t1.00\n"+
		"mix\tspecies\tBetus duo\tpresent\tNA\tNA\tNA\tNA\tNA\nmix\tstrain\tother\tpresent\tNA\tNA\tNA\tNA\tNA\nmix\tunknown\tunknown\tNA\tNA\tNA\tNA\tNA\tNA\n")
	for i, row := range rows(l.read("profile.tsv")) {
		want := []float64{0.9, 0.7, 0.2, 0.05, 0.05, 0.05}[i]
		if math.Abs(number(row[5])-want) > 0.03 || number(row[6]) > want || number(row[7]) < want {
			t.Errorf("got %v, want a share of %v", row, want)
		}
	}
	want := l.read("profile.tsv")
	l.prints("gzip -c mix.fq | dawgma profile -x DB --sample-name mix -t 3", want)
	l.prints("dawgma index -o PARTS --parts 2 --manifest refs.tsv; dawgma profile -x PARTS mix.fq --exhaustive", want)
	l.prints("head -4 refs.tsv > first.tsv; sed 2,4d refs.tsv > rest.tsv; dawgma index -o ADDED first.tsv; dawgma index -o ADDED --add rest.tsv; dawgma profile -x ADDED mix.fq", want)
	l.prints("dawgma index -o ADDED --remove c0; dawgma inspect --genomes ADDED | cut -f 1,7- | sed -n '1p;4p'", "genome\tcluster\tdrug\nb0\tB\tS\n")
	l.prints("dawgma profile --ref refs.tsv mix.fq | cut -f 3,17", l.ok("cut -f 3,17 profile.tsv"))

	// The tables of classify are views of the same model.
	l.prints(`dawgma classify -x DB mix.fq -o /dev/null --abundance - | awk '$1 == "genome" { printf "%s %.0f\n", $2, $4 }'`, l.ok(`awk '$2 == "strain" { print $3, $5 }' profile.tsv`))
}

func TestProfileSumsStrainsByALabel(t *testing.T) {
	l := newStrainLab(t)
	l.prints("dawgma profile -x DB mix.fq --by drug | cut -f 2,3,5 | head -3", "level\tname\treads\nspecies\tAlphus unus\t1800\nstrain\tR\t1800\n")
	l.fails("dawgma profile -x DB mix.fq --by serotype -o profile.tsv", 1, `"serotype"`, "cluster")
}

func TestProfileOfASheet(t *testing.T) {
	l := newStrainLab(t)
	l.write("sheet.csv", "sample,fastq_1\nmix,mix.fq\nblank,empty.fq\npure,pure.fq\n")
	l.ok("touch empty.fq; grep --no-group-separator -A 3 ^@b1 mix.fq > pure.fq")
	l.prints("dawgma profile -x DB --samples sheet.csv -o profile.tsv --html page.html; grep -v ^mix profile.tsv | cut -f 1-3,5",
		"sample\tlevel\tname\treads\nblank\tunknown\tunknown\t0\npure\tspecies\tAlphus unus\t400\npure\tstrain\tb1\t400\npure\tunknown\tunknown\t0\n")
	l.prints("grep -v -e ^blank -e ^pure profile.tsv", l.ok("dawgma profile -x DB mix.fq"))
	l.pageShows("cat page.html", "Alphus unus")
	l.write("pure.fq", "@cut\nACGT\n")
	l.fails("dawgma profile -x DB --samples sheet.csv -o new.tsv --html new.html", 1, "sample pure", "pure.fq")
}

func TestABinHasTheReadsOfItsStrain(t *testing.T) {
	l := newStrainLab(t)
	l.prints("dawgma profile -x DB mix.fq --bins bins -o /dev/null; ls bins", "mix.a1.fq\nmix.b1.fq\nmix.other.fq\n")
	bin := l.read("bins/mix.b1.fq")
	// A read of a1 covers a site that tells the two apart about three times in four.
	if own, others := strings.Count(bin, "@b1."), strings.Count(bin, "@a1."); own < 396 || others > 700 || strings.Count(bin, "@") != own+others {
		t.Errorf("the bin has %d of its own 400 reads, and %d of the other strain's", own, others)
	}
	for _, taxon := range []string{"b1", "cluster=B"} {
		selected := l.ok("dawgma classify -x DB -o /dev/null --taxon " + taxon + " --taxon-out - < mix.fq")
		if all := strings.Count(selected, "@"); strings.Count(selected, "@b1.") < 396 || all > 1000 {
			t.Errorf("--taxon %s gives %d reads", taxon, all)
		}
	}
	l.fails("dawgma profile -x DB mix.fq --bins bins", 1, "mix.a1.fq", "--force")
	l.fails("dawgma classify -x DB mix.fq --taxon cluster=Z --taxon-out z.fq", 1, "cluster=Z")
}

func TestMoreStrainsThanTheLimitAreWarnedOf(t *testing.T) {
	t.Parallel()
	rng, l := oracle.Seeded(1), &lab{T: t, dir: t.TempDir()}
	ancestor, manifest := oracle.Random(rng, "ACGT", 20000), "path\tlineage\n"
	var reads strings.Builder
	for strain := range 9 {
		seq := oracle.Mutate(rng, ancestor, 100)
		l.write(fmt.Sprint(strain, ".fa"), ">chr\n"+seq+"\n")
		manifest += fmt.Sprintf("%d.fa\td__Bacteria;s__Alphus unus\n", strain)
		for start := 0; start+150 <= len(seq); start += 10 {
			fmt.Fprintf(&reads, ">%d_%d\n%s\n", strain, start, seq[start:start+150])
		}
	}
	l.write("refs.tsv", manifest)
	l.write("reads.fasta", reads.String())
	l.warns("dawgma profile -q --ref refs.tsv reads.fasta -o profile.tsv", "Alphus unus has the limit of 8 strains")
	// The alleles of many equal strains must not pass for errors.
	l.prints("grep --no-group-separator -A 1 '^>[0-5]' reads.fasta | dawgma profile --ref refs.tsv | grep strain | cut -f 3 | sort | xargs", "0 1 2 3 4 5\n")
}
