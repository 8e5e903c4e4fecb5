package cli

import (
	"fmt"
	"os"
	"regexp"
	"strings"
	"testing"

	"github.com/dawgma/dawgma/internal/testkit/fixture"
)

const withTaxonomy = "--taxonomy DB/taxonomy"

// endsWith is saysAll for both build and index.
func (l *lab) endsWith(sources string, words ...string) {
	l.Helper()
	for _, command := range []string{"dawgma build -o x.dawg ", "rm -rf indexed; dawgma index -o indexed "} {
		l.saysAll(command+sources, words...)
	}
}

// saysAll checks that a script says each of the words once, and warns only if they hold "warning".
func (l *lab) saysAll(script string, words ...string) {
	l.Helper()
	_, stderr, code := l.run(script)
	isRight := code == 0 && strings.Contains(stderr, "warning") == strings.Contains(fmt.Sprint(words), "warning")
	for _, word := range words {
		isRight = isRight && strings.Count(stderr, word) == 1
	}
	if !isRight {
		l.Errorf("%s: exit %d with %q, want %q", script, code, stderr, words)
	}
}

func datasetsLine(accession string, taxid int) string {
	return fmt.Sprintf(`{"accession":%q,"organism":{"organismName":"Organism %d","taxId":%[2]d}}`+"\n", accession, taxid)
}

func summaryLine(accession string, taxid int) string {
	return fmt.Sprintf("%s\tPRJNA1\tSAMN1\t\tna\t%d\t2\tOrganism %[2]d\tstrain=K\t\tlatest\n", accession, taxid)
}

func TestTheManualIndexesEachDownload(t *testing.T) {
	const genus = "Bacteria;Bacillota;Bacilli;Bacillales;Bacillaceae;Bacillus;"
	const refseq, gtdb, human = "refseq/ncbi_dataset/data/", "gtdb_genomes_reps_r226/database/", "human.zip!ncbi_dataset/data/"
	l := referenceLab(t, map[string]string{
		refseq + "GCF_1.1/GCF_1.1_A_genomic.fna":             ">a<A>",
		refseq + "GCF_2.1/GCF_2.1_B_genomic.fna":             ">b<B>",
		refseq + "assembly_data_report.jsonl":                datasetsLine("GCF_1.1", 562) + datasetsLine("GCF_2.1", 564),
		"refseq/ncbi_dataset/fetch.txt":                      "",
		gtdb + "GCF/000/000/001/GCF_000000001.1_genomic.fna": ">a<A>",
		gtdb + "GCA/000/000/002/GCA_000000002.1_genomic.fna": ">b<B>",
		"bac120_taxonomy.tsv":                                "RS_GCF_000000001.1\td__Bacteria;s__One\nGB_GCA_000000003.1\td__Bacteria;s__One\n",
		"ar53_taxonomy.tsv":                                  "GB_GCA_000000002.1\td__Archaea;s__Two\n",
		"SILVA_138.2_SSURef_NR99_tax_silva.fasta":            ">A1.1.9 " + genus + "Bacillus a<A>>A2.1.9 " + genus + "Bacillus b<B>",
		human + "GCF_9.40/GCF_9.40_GRCh38.p14_genomic.fna":   ">1<A>>2<B>",
		human + "assembly_data_report.jsonl":                 datasetsLine("GCF_9.40", 9606),
	})
	l.ok("mv DB/taxonomy tax; gzip -r gtdb_* *.tsv SILVA_*")
	_, section, _ := strings.Cut(string(fixture.Must(os.ReadFile("../../docs/references.md"))), "## Downloads")
	section, _, _ = strings.Cut(section, "\n## ")
	commands := regexp.MustCompile(`(?m)^dawgma .*`).FindAllString(section, -1)
	const two = " has 2 genomes (800 bases) of 2 species"
	want := []string{"REFSEQ" + two, "GTDB" + two, "SILVA" + two, "HOST has 1 genome (800 bases)"}
	if len(commands) != len(want) {
		t.Fatalf("the manual has the commands %q", commands)
	}
	for i, command := range commands {
		l.saysAll(command, want[i])
	}
}

func TestFolderOfTheK2Script(t *testing.T) {
	l := referenceLab(t, map[string]string{
		"DB/library/bacteria/library.fna":                       ">kraken:taxid|562|NC_1.1<A>",
		"DB/library/bacteria/genomes/all/GCF_1.1_A_genomic.fna": ">kraken:taxid|562|NC_1.1<A>",
		"DB/library/plasmid/library.fna":                        ">NC_2.1<B>",
		"DB/library/plasmid/plasmid.1.1.genomic.fna":            ">NC_2.1<B>",
		"DB/library/added/mine_0a.fna":                          ">564 mine<C>",
		"prelim_map.txt":                                        "# prelim_map\nTAXID\tNC_2.1\t562\tplasmid, complete\ta.gz\nACCNUM\tNC_3.1\tNC_3\t\tb.gz\n",
	})
	l.ok("gzip -k DB/library/plasmid/plasmid*.fna DB/library/added/*.fna")
	l.indexes("DB", "--seqid2taxid prelim_map.txt", "564:fergusonii:species NC_2.1:coli:species kraken:taxid|562|NC_1.1:coli:species")
	l.endsWith("DB --skip-unmapped", "warning", "2 genomes (800 bases) of 2 species", "left out 4 files from which Kraken 2", "1 record without a known taxon")
	l.fails("dawgma build -o y.dawg --per-record DB/library/added/mine_0a.fna "+withTaxonomy, 1, `("564") has no taxid`)
}

func TestDatasetsPackageWithSplitAndPairedAssemblies(t *testing.T) {
	files := map[string]string{}
	for _, data := range []string{"p/ncbi_dataset/data/", "p.zip!ncbi_dataset/data/"} {
		files[data+"GCF_1.2/chr1.fna"] = ">1<A>"
		files[data+"GCF_1.2/unplaced.scaf.fna"] = ">2<B>"
		files[data+"GCF_1.2/rna.fna"] = ">r<C>"
		files[data+"GCA_1.1/GCA_1.1_A_genomic.fna"] = ">1<A>>2<B>"
		files[data+"GCA_2.1/GCA_2.1_B_genomic.fna"] = ">1<C>"
		files[data+"GCA_2.1/chr1.fna"] = ">1<C>"
		files[data+"GCA_2.1/cds_from_genomic.fna"] = ">c<C>"
		files[data+"assembly_data_report.jsonl"] = datasetsLine("GCF_1.2", 562) + datasetsLine("GCA_1.1", 562) + datasetsLine("GCA_2.1", 564)
	}
	l := referenceLab(t, files)
	for _, source := range []string{"p", "p.zip"} {
		l.indexes(source, withTaxonomy, "GCA_2.1:fergusonii:species GCF_1.2:coli:species")
		l.endsWith(source+" "+withTaxonomy, "warning", "GCA_1.1 and GCF_1.2", "2 genomes (1200 bases) of 2 species",
			"left out 2 files of genes", "1 file of GenBank", "1 record repeated")
	}
	l.ok("dawgma shard --shards 1 --outdir one p")
	for _, manifest := range []string{"p", "one/shard_001.tsv"} {
		l.prints("dawgma list --manifest "+manifest+" | grep -o 'GCF_1.2/[a-z]*'", "GCF_1.2/chr\nGCF_1.2/unplaced\n")
	}
	l.saysAll("dawgma index --plan -o PLAN p "+withTaxonomy+" 2> log; dawgma index --from-plan PLAN -o planned", "left out 2 files of genes")
	l.saysAll("cd p/*/*/GCF_1.2; dawgma build -o ../x.dawg .", "warning", "1 genome (800 bases)", "left out 1 file of genes")
	l.endsWith("p/*/*/*/*_genomic.fna", "warning", "left out 1 file of genes", "2 genomes")
	l.endsWith("p/*/*/GC?_1.?/[Gcu]*", "warning: the list of files", "GCA_1.1 and GCF_1.2", "1 genome (800 bases)")
}

func TestSnapshotsOfGenomeUpdater(t *testing.T) {
	l := referenceLab(t, map[string]string{
		"out/v1/assembly_summary.txt":        summaryLine("GCF_1.1", 564) + summaryLine("GCF_2.1", 562),
		"out/v1/files/GCF_1.1_A_genomic.fna": ">a<A>",
		"out/v1/files/GCF_2.1_B_genomic.fna": ">b<B>",
		"out/v2/assembly_summary.txt":        summaryLine("GCF_1.1", 562) + summaryLine("GCF_3.1", 564),
		"out/v2/files/GCF_3.1_C_genomic.fna": ">c<C>",
	})
	l.ok("ln -s ../../v1/files/GCF_1.1_A_genomic.fna out/v2/files; ln -s v2/assembly_summary.txt out; mkdir above; cp -RL out above/copy")
	for _, source := range []string{"out", "out/v2", "out/assembly_summary.txt", "above"} {
		l.indexes(source, withTaxonomy, "GCF_1.1:coli:species GCF_3.1:fergusonii:species")
	}
	l.indexes("out/v1", "", "GCF_1.1:Organism 564:no rank GCF_2.1:Organism 562:no rank")
	l.endsWith("out "+withTaxonomy, "left out 1 snapshot besides the current one, such as out/v1")
	l.saysAll("cd out; dawgma build -o ../x.dawg . --taxonomy ../DB/taxonomy", "2 genomes")
	l.endsWith("out/v2/files --seqid2taxid out/assembly_summary.txt "+withTaxonomy, "2 genomes (800 bases) of 2 species")

	l.endsWith("out/v2/files/*", "warning: NCBI assemblies such as GCF_1.1 have no taxa", "assembly_summary.txt", "of no known species")
	l.saysAll("dawgma index -o host --filter-only out/v2/files", "2 genomes")
	l.saysAll("dawgma extract --ref out/v2/files")
}

func TestAFileWithSeveralPathsIsIndexedOnce(t *testing.T) {
	l := referenceLab(t, map[string]string{
		"g/b.fa": ">b<A>", "g/c.fa": ">c<B>", "two.tsv": "path\tlineage\ng/a.fa\ts__One\ng/b.fa\ts__Two\n",
	})
	l.ok("ln -s b.fa g/a.fa; ln g/c.fa g/d.fa; ls g/* > list.txt")
	for _, sources := range []string{"g", "g/a.fa g/b.fa g/c.fa g/d.fa", "list.txt"} {
		l.indexes(sources, "", "b:b:genome c:c:genome")
		l.endsWith(sources+" --per-record", "2 genomes", "left out 2 links")
	}
	l.endsWith("two.tsv", "warning", "identical but of different species")
}
