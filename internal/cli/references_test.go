package cli

import (
	"archive/zip"
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"github.com/dawgma/dawgma/internal/testkit/fixture"
	"github.com/dawgma/dawgma/internal/testkit/oracle"
)

// referenceLab returns a lab with the given files, and a taxonomy in DB/taxonomy.
// In the files, <A>, <B> and <C> stand for three unrelated sequences.
func referenceLab(t *testing.T, files map[string]string) *lab {
	t.Helper()
	t.Parallel()
	l := &lab{T: t, dir: t.TempDir()}
	rng := oracle.Seeded(2)
	var pairs []string
	for _, mark := range []string{"<A>", "<B>", "<C>"} {
		pairs = append(pairs, mark, "\n"+oracle.Random(rng, "ACGT", 400)+"\n")
	}
	files["DB/taxonomy/nodes.dmp"] = "1 | 1 | no rank |\n2 | 1 | domain |\n562 | 2 | species |\n564 | 2 | species |\n"
	files["DB/taxonomy/names.dmp"] = "2 | Bacteria | | scientific name |\n562 | coli | | scientific name |\n564 | fergusonii | | scientific name |\n"
	archives := map[string]map[string]string{}
	for name, text := range files {
		text = strings.NewReplacer(pairs...).Replace(text)
		if archive, member, isMember := strings.Cut(name, "!"); isMember {
			if archives[archive] == nil {
				archives[archive] = map[string]string{}
			}
			archives[archive][member] = text
			continue
		}
		fixture.Must(0, os.MkdirAll(filepath.Join(l.dir, filepath.Dir(name)), 0o700))
		l.write(name, text)
	}
	for name, members := range archives {
		var data bytes.Buffer
		w := zip.NewWriter(&data)
		for member, text := range members {
			fixture.Must(fixture.Must(w.Create(member)).Write([]byte(text)))
		}
		fixture.Must(0, w.Close())
		l.write(name, data.String())
	}
	return l
}

// indexes checks the genomes, as "name:taxon:rank", that build makes of sources,
// whole and in two shards, and that index and --ref take the same.
func (l *lab) indexes(sources, flags, want string) {
	l.Helper()
	const genomes = ` | tail -n +2 | cut -f 1,5,6 | tr '\t\n' ': '`
	l.prints(fmt.Sprintf("dawgma build -o x.dawg %s %s; dawgma inspect --genomes x.dawg", sources, flags)+genomes, want+" ")
	l.prints(fmt.Sprintf("dawgma index --force -o indexed %s %s; dawgma inspect --genomes indexed", sources, flags)+genomes, want+" ")
	l.prints(fmt.Sprintf("dawgma extract --ref %s %s", strings.ReplaceAll(sources, " ", " --ref "), flags), l.ok("dawgma extract -x x.dawg"))
	l.prints(fmt.Sprintf(`dawgma shard --shards 2 --outdir plan -o plan.tsv %s %s
		for n in 1 2; do dawgma build -o $n.dawg --manifest plan/shard_00$n.tsv %[2]s; done
		dawgma inspect --genomes 1.dawg 2.dawg`, sources, flags)+genomes, want+" ")
}

// warnsThat checks that a script succeeds with the given words on stderr.
func (l *lab) warnsThat(script, words string) {
	l.Helper()
	if _, stderr, code := l.run(script); code != 0 || !strings.Contains(stderr, words) {
		l.Errorf("%s: exit %d with %q, want %q", script, code, stderr, words)
	}
}

func TestKrakenDatabase(t *testing.T) {
	l := referenceLab(t, map[string]string{
		"DB/library/bacteria/library.fna":        ">kraken:taxid|562|NC_1.1 x<A>>NC_3.1 unmapped<C>",
		"DB/library/bacteria/library.fna.masked": "",
		"DB/library/added/xQ1.fna":               ">mine<B>",
		"DB/seqid2taxid.map":                     "mine\t564\n",
	})
	l.fails("dawgma build -o x.dawg DB", 1, `record 2 ("NC_3.1") has no taxid`, "--skip-unmapped")
	l.indexes("DB", "--skip-unmapped", "kraken:taxid|562|NC_1.1:coli:species mine:fergusonii:species")
	l.warnsThat("dawgma build -q -o x.dawg --skip-unmapped --manifest DB", `skipped DB/library/bacteria/library.fna: record 2 ("NC_3.1")`)
	l.warnsThat("dawgma build -o x.dawg --per-record DB/library/*/library.fna", "DB/library/added are left out")
	l.prints("dawgma list --manifest DB | grep -o 'library/[a-z]*/'", "library/added/\nlibrary/bacteria/\n")

	l.ok(`rm DB/seqid2taxid.map; printf 'NC_3\tNC_3.2\t564\t1\nmine\tmine.1\t562\t2\n' > DB/taxonomy/nucl_gb.accession2taxid`)
	l.indexes("DB", "", "NC_3.1:fergusonii:species kraken:taxid|562|NC_1.1:coli:species mine:coli:species")
}

func TestNCBIDownloads(t *testing.T) {
	files := map[string]string{
		"ftp/assembly_summary.txt": "# See the README.\n#assembly_accession\tbioproject\tnote\tspecies_taxid\ttaxid\torganism_name\n" +
			"GCF_1.1\tP\t\t2\t562\tE. coli\nGCF_2.1\tP\t\"x\t2\t564\tE. fergusonii\nGCF_3.1\tP\t\t2\t9\tOther\n",
		"ftp/GCF_1.1_A_genomic.fna":                     ">c<A>",
		"ftp/all/GCF_2.1_B_genomic.fna":                 ">c<B>",
		"ftp/all/GCF_2.1_B_cds_from_genomic.fna":        ">c<C>",
		"virus.zip!ncbi_dataset/data/genomic.fna":       ">NC_1.1 x<A>>NC_2.1 y<B>",
		"virus.zip!ncbi_dataset/data/cds.fna":           ">NC_1.1:1-9<C>",
		"virus.zip!ncbi_dataset/data/data_report.jsonl": `{"accession":"NC_1.1","virus":{"taxId":562}}` + "\n" + `{"accession":"NC_2.1","virus":{"taxId":564}}`,
	}
	for _, root := range []string{"package/", "package.zip!"} {
		data := root + "ncbi_dataset/data/"
		files[data+"GCF_1.1/GCF_1.1_A_genomic.fna"] = ">c<A>"
		files[data+"GCF_1.1/rna.fna"] = ">c<C>"
		files[data+"GCF_1.1/protein.faa"] = ">p\nMKVLE\n"
		files[data+"GCF_2.1/GCF_2.1_B_genomic.fna"] = ">c<B>"
		files[data+"assembly_data_report.jsonl"] = `{"accession":"GCF_1.1","organism":{"organismName":"E. coli","taxId":562}}` + "\n" +
			`{"assemblyInfo":{"assemblyAccession":"GCF_2.1"},"organismName":"E. fergusonii","taxId":564}` + "\n"
	}
	l := referenceLab(t, files)
	for _, source := range []string{"package", "package.zip", "ftp", "ftp/assembly_summary.txt"} {
		l.indexes(source, "--taxonomy DB/taxonomy", "GCF_1.1:coli:species GCF_2.1:fergusonii:species")
	}
	l.indexes("package.zip", "", "GCF_1.1:E. coli:no rank GCF_2.1:E. fergusonii:no rank")
	l.indexes("virus.zip", "--taxonomy DB/taxonomy", "NC_1.1:coli:species NC_2.1:fergusonii:species")
	l.indexes("ftp/GCF_1.1_A_genomic.fna ftp/all/GCF_2.1_B_genomic.fna", "--taxonomy DB/taxonomy --seqid2taxid ftp/assembly_summary.txt",
		"GCF_1.1_A_genomic:coli:species GCF_2.1_B_genomic:fergusonii:species")
	l.prints("dawgma list --manifest package.zip | grep -o 'package[^\"]*'", "package.zip\n")
	l.fails("dawgma build -o package.zip package.zip", 1, "package.zip")
}

func TestFoldersAndListsOfGenomes(t *testing.T) {
	l := referenceLab(t, map[string]string{
		"g/a.fa": ">c<A>", "g/more/b.fasta": ">c<B>", "g/more/b.ffn": ">gene<C>", "g/._a.fa": "\x00", "g/README": "Genomes.",
		"lists/here.txt": "g/a.fa\n\ng/more/b.fasta\n", "g/beside.txt": "a.fa\r\nmore\r\n",
	})
	l.ok("ln -s .. g/more/loop")
	for _, source := range []string{"g", "lists/here.txt"} {
		l.indexes(source, "", "a:a:genome b:b:genome")
	}
	l.ok("rm g/more/loop")
	l.indexes("g/beside.txt", "", "a:a:genome b:b:genome")
	l.warnsThat("ls g/a.fa g/more/b.fasta | dawgma build -o x.dawg --manifest -", "indexed 2 genomes")
	l.prints("dawgma list --manifest lists/here.txt | grep -o '[ab].fa'", "a.fa\nb.fa\n")
}

func TestMapsOfAccessions(t *testing.T) {
	const header = "accession\taccession.version\ttaxid\tgi\n"
	l := referenceLab(t, map[string]string{
		"abc.fa": ">NC_1.1 older<A>>gi|7|ref|NC_2.1| x<B>>NC_3.1<C>",
		"gb":     header + "NC_1\tNC_1.2\t562\t1\nNC_2\tNC_2.1\t564\t7\n",
		"wgs":    "NC_3.1\t564\tEscherichia fergusonii\t400\n",
		"comma":  "NC_1.1\t562\nNC_2.1\t564\nNC_3.1\t198,112\n",
		"other":  "NC_1.2\t564\n",
	})
	const flags = "--per-record --taxonomy DB/taxonomy --seqid2taxid "
	l.indexes("abc.fa", flags+"gb --seqid2taxid wgs", "NC_1.1:coli:species NC_3.1:fergusonii:species gi|7|ref|NC_2.1|:fergusonii:species")
	l.fails("dawgma build -o y.dawg abc.fa "+flags+"comma", 1, `comma: line 3: the taxid "198,112"`)
	l.fails("dawgma build -o y.dawg abc.fa "+flags+"gb --seqid2taxid other", 1, "other: line 1", "gb: line 2")
	l.fails("dawgma build -o y.dawg abc.fa --taxonomy DB "+flags+"gb", 2, "--taxonomy takes one folder")
}

func TestRecordsThatShareAName(t *testing.T) {
	l := referenceLab(t, map[string]string{
		"a.fa": ">Acropora loripes 1<A>>Acropora loripes 2<B>", "b.fa": ">Acropora\x01other<C>", "map": "Acropora\t562\n",
	})
	l.prints("dawgma extract --ref a.fa | grep '>'", ">Acropora a\n>Acropora#2 a\n")
	l.indexes("a.fa b.fa", "--per-record --taxonomy DB/taxonomy --seqid2taxid map", "Acropora:coli:species Acropora#2:coli:species Acropora#3:coli:species")
}

func TestLineagesOfMarkerGenes(t *testing.T) {
	const genus = "Bacteria;Bacillota;Bacilli;Bacillales;Bacillaceae;Bacillus;"
	const table = "Feature ID\tTaxon\nA1.1.9\td__Bacteria; p__Bacillota\nA2.1.9\td__Bacteria; p__X\n"
	l := referenceLab(t, map[string]string{
		"silva.fa": ">A1.1.9 " + genus + "Bacillus a<A>>A2.1.9 " + genus + "Bacillus b<B>",
		"q.tsv":    table, "q.qza!uuid/data/taxonomy.tsv": table,
		"a.fa": ">a<A>", "b.fa": ">b<B>",
		"plain.tsv": "path\tlineage\na.fa\t" + genus + "Bacillus a;\nb.fa\t" + genus + "\n",
		"gg.tsv":    "path\tlineage\na.fa\tk__Bacteria; p__Firmicutes; s__subtilis\nb.fa\tk__Bacteria; p__; s__\n",
	})
	l.indexes("silva.fa", "--per-record", "A1.1.9:Bacillus a:species A2.1.9:Bacillus b:species")
	l.prints("dawgma classify -x x.dawg silva.fa --report - | grep -w G | cut -f 2", "2\n")
	l.indexes("silva.fa", "--per-record --seqid2taxid q.tsv", "A1.1.9:Bacillota:phylum A2.1.9:X:phylum")
	l.indexes("silva.fa", "--per-record --seqid2taxid q.qza", "A1.1.9:Bacillota:phylum A2.1.9:X:phylum")
	l.indexes("plain.tsv", "", "a:Bacillus a:species b:Bacillus:genus")
	l.prints("dawgma classify -x x.dawg a.fa --present-only=false --abundance - | grep ^species | cut -f 2", "Bacillus a\n")
	l.prints("dawgma classify -x x.dawg a.fa --present-only=false --cami - | grep -vc @", "7\n")
	l.indexes("gg.tsv", "", "a:subtilis:species b:Bacteria:domain")
	l.prints("dawgma classify -x x.dawg a.fa --report - | grep Bacteria | cut -f 4", "D\n")
	l.prints("dawgma classify -x x.dawg a.fa --present-only=false --cami - | sed -n 5p | cut -f 2", "superkingdom\n")
}

func TestTaxdumpNamesTheLocalTaxids(t *testing.T) {
	l := newLab(t, 0)
	l.ok(`dawgma inspect --taxdump tax/dump refs.dawg; dawgma inspect --taxdump tax/dump refs.dawg
		dawgma inspect --genomes refs.dawg | awk -F '\t' -v 'OFS=\t' 'NR == 1 { print "path", "taxid"; next } { print $1 ".fa", $4 }' > again.tsv
		dawgma build -o again.dawg --manifest again.tsv --taxonomy tax/dump`)
	l.prints("dawgma inspect --genomes again.dawg", l.ok("dawgma inspect --genomes refs.dawg"))
	l.write("tax/dump/merged.dmp", "7\t|\t2\t|\n")
	l.fails("dawgma inspect --taxdump tax/dump refs.dawg", 1, "merged.dmp", "--force")
}

func TestMemoryGuardHeedsTheAddressSpaceLimit(t *testing.T) {
	if runtime.GOOS != "linux" {
		t.Skip("only Linux enforces ulimit -v")
	}
	l := referenceLab(t, map[string]string{"a.fa": ">a\n" + oracle.Random(oracle.Seeded(3), "ACGT", 10_000_000)})
	// The limit leaves the program 600 MB more than it takes before it builds.
	l.ok("mkfifo wait")
	size := l.ok(`dawgma build -t 1 -o x.dawg wait & exec 3> wait; awk '/VmSize/ { print $2 }' /proc/$!/status; exec 3>&-; wait`)
	var kibibytes int
	fixture.Must(fmt.Sscan(size, &kibibytes))
	if kibibytes > 100<<20 {
		t.Skip("the race detector needs more address space than any limit")
	}
	l.fails(fmt.Sprintf("ulimit -v %d; dawgma build -t 1 -o x.dawg a.fa || exit 1", kibibytes+600<<10), 1, "would run out of memory")
}
