package cli

import (
	"strings"
	"testing"

	"github.com/dawgma/dawgma/internal/testkit/oracle"
)

const bacillus = "Bacteria;Bacillota;Bacilli;Bacillales;Bacillaceae;Bacillus;"

func TestRecordsTellWhichOfThemMakeAGenome(t *testing.T) {
	l := referenceLab(t, map[string]string{
		"chr1.fa": ">b#1#chr1<A>>ref#chr1<B>>b#2#chr1<C>", "chr2.fa": ">b#2#chr2<A>>b#1#chr2<B>", "hap.fa": ">h#1#a<A>>h#1#b<B>", "lane.fa": ">6678_3#12.1<A>>6678_3#12.2<B>",
		"samples.tsv": "b\ts__Bee\nref\ts__Ref\n",
		"bins.fa":     ">s1<A>>s2<B>>s3<C>", "bins.stb": "s1\tx.fa\ns2\ty.fa\ns3\tx.fa\n", "plain.tsv": "s1\tx\ns2\ty\ns3\tx\n", "numbered.csv": "contig_id,cluster_id\ns1,7\ns2,8\ns3,7\n",
		"gtdbtk.tsv": "user_genome\tclassification\tani\nx\td__B;s__One\t99\ny\td__B;s__Two\t98\n", "taxids.tsv": "x\t562\ny\t564\n",
		"viral.fa":  ">NC_1.1 Alphus virus, complete genome<A>>NC_2.1 Betus virus, complete genome<B>",
		"genes.fa":  ">NR_1.1 Alphus unus strain 1 16S ribosomal RNA<A>>NR_2.1 Betus duo 16S ribosomal RNA<B>",
		"silva.fa":  ">p " + bacillus + "Bacillus a<A>>q " + bacillus + "Bacillus b<B>",
		"plant.fa":  ">NC_1.1 Alphus unus chromosome 1, complete sequence<A>>NC_2.1 Alphus unus chloroplast, complete genome<B>>NC_3.1 Alphus unus mitochondrion, complete genome<C>",
		"mixed.fa":  ">NC_1.1 Alphus unus chromosome 1, complete sequence<A>>NC_2.1 Betus duo chromosome 1, complete sequence<B>",
		"vamb.tsv":  "clustername\tcontigname\nS1__x\ts1\n-1\ts2\nS1__y\ts3\n",
		"some.fa":   ">a#1#x<A>>y<B>",
		"graph.gfa": "H\tVN:Z:1.1\nS\t1\t" + oracle.Random(oracle.Seeded(1), "ACGT", 300) + "\nS\t2\tAC\nP\tx\t1+,2-;2+\t*\nP\tConsensus_0\t1+\t*\nW\tw\t1\ta\t0\t300\t<1\nW\tw\t1\tb\t0\t2\t>2\n",
	})
	l.indexes("chr1.fa chr2.fa", "--seqid2taxid samples.tsv", "b#1:Bee:species b#2:Bee:species ref:Ref:species")
	l.prints("dawgma extract -x x.dawg | grep '>' | xargs", ">b#1#chr1 b#1 >b#1#chr2 b#1 >b#2#chr1 b#2 >b#2#chr2 b#2 >ref#chr1 ref\n")
	l.prints("dawgma extract -x x.dawg 'b#2:b#2#chr2' | tail -n +2 | tr -d '\\n'", strings.Split(l.read("chr2.fa"), "\n")[1])
	l.ok("sed 's/#[ab]$/&2/' hap.fa > more.fa")
	l.indexes("hap.fa lane.fa more.fa", "", "h#1:h#1:genome lane:lane:genome")
	l.indexes("bins.fa", "--seqid2taxid vamb.tsv --skip-unmapped", "S1__x:S1__x:no rank S1__y:S1__y:no rank")
	l.indexes("hap.fa lane.fa plant.fa", "", "hap:hap:genome lane:lane:genome plant:plant:genome")
	l.indexes("chr1.fa viral.fa mixed.fa", "--per-record=false", "chr1:chr1:genome mixed:mixed:genome viral:viral:genome")
	for table, want := range map[string]string{
		"bins.stb": "x:x:no rank y:y:no rank", "plain.tsv": "x:x:no rank y:y:no rank", "numbered.csv": "7:7:no rank 8:8:no rank",
		"bins.stb --seqid2taxid gtdbtk.tsv": "x:One:species y:Two:species", "bins.stb --seqid2taxid taxids.tsv " + withTaxonomy: "x:coli:species y:fergusonii:species",
	} {
		l.indexes("bins.fa", "--seqid2taxid "+table, want)
	}
	l.indexes("viral.fa genes.fa", "", "NC_1.1:NC_1.1:genome NC_2.1:NC_2.1:genome NR_1.1:NR_1.1:genome NR_2.1:NR_2.1:genome")
	l.indexes("silva.fa", "", "p:Bacillus a:species q:Bacillus b:species")
	l.ok("dawgma index -o indexed silva.fa") // The same command again is no other database.
	l.indexes("graph.gfa", "", "w#1:w#1:genome x:x:genome")
	l.fails("dawgma build -o y.dawg mixed.fa", 1, "Alphus unus and Betus duo", "--per-record to", "--per-record=false")
	l.fails("dawgma build -o y.dawg some.fa", 1, "only some", "--per-record=false")
}

func TestHeadersTellOneGenomeFromMany(t *testing.T) {
	const one, many, doubt = "x\n", "NC_1.1 NC_2.1\n", ""
	l := referenceLab(t, map[string]string{"both.fa": ">NC_1.1 first<A>>NC_2.1 second<B>", "named.tsv": "path\tname\nx.fa\tx\n"})
	for want, files := range map[string][][2]string{
		one: {
			{"Alphus unus X circular chromosome, complete genome", "Alphus unus X linear chromosome, complete genome"},
			{"Alphus unus X, complete genome", "Alphus unus X phage P1, complete genome"},
			{"Alphus unus X, complete genome", "Betus duo pB1, complete genome"},
			{"Alphus unus plasmid pA, complete sequence", "Alphus unus plasmid pB, complete sequence"},
		},
		many: {
			{"Alphus unus mitochondrion, complete genome", "Betus duo mitochondrion, complete genome"},
			{"|Candidatus Alphus unus gene, partial cds", "|Candidatus Betus duo gene, partial cds"},
			{"Land/1|EPI_ISL_1|2021", "Land/2|EPI_ISL_2|2021"},
		},
		doubt: {
			{"Alphus phage T4, complete sequence", "Alphus phage T7, complete sequence"},
			{"Alphus virus (A/1) segment 1, complete sequence", "Alphus virus (A/2) segment 1, complete sequence"},
		},
	} {
		for _, descriptions := range files {
			l.write("x.fa", strings.NewReplacer("first", descriptions[0], "second", descriptions[1]).Replace(l.read("both.fa")))
			const genomes = "; dawgma inspect --genomes x.dawg | tail -n +2 | cut -f 1 | xargs"
			if l.prints("dawgma build -o x.dawg named.tsv"+genomes, one); want == doubt {
				l.fails("dawgma build -o y.dawg x.fa", 1, "one genome or many")
			} else {
				l.prints("dawgma build -o x.dawg x.fa"+genomes, want)
			}
		}
	}
}

func TestGapsOfAnAlignmentAreNoBases(t *testing.T) {
	rng := oracle.Seeded(1)
	aligned := oracle.Random(rng, "ACGTACGTN-.", 2_500_000) // It is read in three stretches.
	l := referenceLab(t, map[string]string{"aligned.fa": ">a\n" + aligned + "\n>b\n--A.C\n"})
	l.prints("dawgma extract --min-match auto --ref aligned.fa | grep -v '>' | tr -d '\\n'", strings.NewReplacer("-", "", ".", "").Replace(aligned)+"AC")
}

func TestAPatternChoosesTheFilesThatItsFolderDoes(t *testing.T) {
	const one, two = "ftp/GCF_1.1_A/GCF_1.1_A", "ftp/GCF_2.1_B/GCF_2.1_B"
	l := referenceLab(t, map[string]string{
		one + "_genomic.fna": ">a<A>", one + "_cds_from_genomic.fna": ">c<C>", one + "_pseudo_without_product.fna": ">p<C>", one + "_protein.faa": ">p\nMKVLEEIPQF\n",
		one + "_assembly_structure/Primary_Assembly/chr1.fna": ">a<A>", "ftp/GCF_1.1_A/Gnomon_models/models.fna": ">m<C>", "ftp/GCF_1.1_A/README.txt": "An assembly.\n",
		two + "_genomic.fna": ">b<B>", two + "_assembly_structure/chr1.fna": ">b<B>", "ftp/GCA_2.1_B/GCA_2.1_B_genomic.fna": ">b<B>",
	})
	l.ok("find ftp -name '*.fna' > list.txt; mkdir indexed; touch indexed/.DS_Store")
	l.ok("dawgma index -o indexed ftp")
	for _, sources := range []string{"ftp", "ftp/*", "ftp/*/*", "ftp/*/*.fna", "list.txt"} {
		l.prints("dawgma build -o x.dawg "+sources+"; dawgma inspect --genomes x.dawg | cut -f 1 | xargs", "genome GCF_1.1_A_genomic GCF_2.1_B_genomic\n")
	}
	l.warnsThat("dawgma build -o x.dawg ftp", "left out 5 files of genes, transcripts or pieces")
}

func TestTablesOfGenomes(t *testing.T) {
	l := referenceLab(t, map[string]string{
		"g/a.fa": ">a<A>", "g/b.fa": ">b<B>", "emu.fa": ">7:emu_db:1<A>>8:emu_db:2<B>", "mimt.fa": ">p\tK__Bacteria;G__Alphus;S__One<A>>q\tK__Bacteria;G__Alphus;S__Two<B>",
		"sourmash.csv": "ident,taxid,superkingdom,genus,species,strain\na,7,Bacteria,g__Alphus,One,\nb,8,Bacteria,g__Alphus,Two,NA\n",
		"dada2.csv":    "\"\",\"Kingdom\",\"Genus\",\"Species\"\n\"a.fa\",\"Bacteria\",\"Alphus\",\"One\"\n\"b.fa\",\"Bacteria\",NA,\"Two\"\n",
		"emu.tsv":      "tax_id\tspecies\tgenus\tclade\tsuperkingdom\n7\tOne\tAlphus\t\tBacteria\n8\tTwo\tAlphus\t\tBacteria\n",
		"manifest.csv": "path,Species,class,drug\ng/a.fa,One,,R\ng/b.fa,Two,Primia,S\n", "labels.csv": "path,class,strain\ng/a.fa,x,1\n",
		"poppunk.csv": "Taxon,Cluster\na,1\nother,1\n", "unused.csv": "name,drug\nother,R\n",
		"gisaid.fa": ">v/Upper Land/1<A>>v/Upper Coast/2<B>", "gisaid.tsv": "strain\tlineage\tdate\nv/Upper Land/1\ts__One\t2020\nv/Upper Coast/2\ts__Two\t2021\n", "half.tsv": "v/Upper Land/1\ts__One\n",
		"GCA_1.1_x.fna": ">c<A>", "GCF_2.2_y.fna": ">c<B>", "gtdb.tsv": "RS_GCF_1.1\ts__One\nGB_GCA_2.2\ts__Other\nRS_GCF_2.2\ts__Two\n",
	})
	const both = "a:One:species b:Two:species"
	l.indexes("g", "--seqid2taxid sourmash.csv", both)
	for _, table := range []string{
		"Kingdom\tGenus\tSpecies\na\tBacteria\tAlphus\tOne\nb\tBacteria\tAlphus\tTwo\n",
		"genome\tgtdb\na\td__B;s__One\nb\td__B;s__Two\n",
		"index\tseqName\tlineage\n0\ta\ts__One\n1\tb\ts__Two\n",
		"strain\taccession\tlineage\na\tKX1\ts__One\nb\tKX2\ts__Two\n",
	} {
		l.write("table.tsv", table)
		l.indexes("g", "--seqid2taxid table.tsv", both)
	}
	l.indexes("g", "--seqid2taxid dada2.csv --seqid2taxid poppunk.csv", both)
	l.prints("dawgma inspect --genomes 1.dawg 2.dawg | cut -f 1,7-", "genome\tCluster\na\t1\nb\tNA\n")
	l.indexes("manifest.csv", "", both)
	l.prints("dawgma inspect --genomes x.dawg | cut -f 7- | xargs; dawgma classify -x x.dawg g/b.fa --report - | cut -f 4 | xargs", "drug R S\nU R C S\n")
	l.prints("dawgma build -o x.dawg labels.csv; dawgma inspect --genomes x.dawg | cut -f 6- | xargs", "rank class strain genome x 1\n")
	l.indexes("emu.fa", "--per-record --seqid2taxid emu.tsv", "7:emu_db:1:One:species 8:emu_db:2:Two:species")
	l.indexes("mimt.fa", "", "p:One:species q:Two:species")
	l.indexes("gisaid.fa", "--per-record --seqid2taxid gisaid.tsv", "v/Upper Coast/2:Two:species v/Upper Land/1:One:species")
	l.prints("dawgma inspect --genomes x.dawg | cut -f 7- | xargs", "date 2021 2020\n")
	l.fails("dawgma build -o y.dawg gisaid.fa --per-record --seqid2taxid half.tsv", 1, "record 2")
	l.indexes("GCA_1.1_x.fna GCF_2.2_y.fna", "--seqid2taxid gtdb.tsv", "GCA_1.1_x:One:species GCF_2.2_y:Two:species")
	l.warnsThat("dawgma build -o x.dawg g --seqid2taxid unused.csv", "no row of unused.csv names a genome")
}

func TestKrakensMapIsMadeAgainOnceALibraryIsNewer(t *testing.T) {
	l := referenceLab(t, map[string]string{
		"DB/library/added/a.fna": ">NC_1.1<A>>NC_2.1<B>>own<C>", "DB/library/added/prelim_map_a.txt": "ACCNUM\tNC_1.1\tNC_1\nACCNUM\tNC_2.1\tNC_2\nTAXID\town\t562\n",
		"DB/seqid2taxid.map": "NC_1.1\t562\n", "DB/taxonomy/nucl_gb.accession2taxid": "NC_1\tNC_1.1\t562\t1\nNC_2\tNC_2.1\t564\t2\n",
	})
	l.ok("touch -t 202001010000 DB/seqid2taxid.map")
	l.indexes("DB", "", "NC_1.1:coli:species NC_2.1:fergusonii:species own:coli:species")
}

func TestATaxonThatTwoSourcesNameAlikeIsOne(t *testing.T) {
	l := referenceLab(t, map[string]string{
		"tax/nodes.dmp": "1 | 1 | no rank |\n9 | 1 | no rank |\n2 | 9 | superkingdom |\n3 | 2 | phylum |\n50 | 3 | genus |\n51 | 50 | species |\n",
		"tax/names.dmp": "9 | cellular organisms | | scientific name |\n2 | Bacteria | | scientific name |\n3 | Primota | | scientific name |\n" +
			"50 | Alphus | | scientific name |\n51 | Alphus unus | | scientific name |\n",
		"a.fa": ">a<A>", "b.fa": ">b<B>", "c.fa": ">c<C>", "public.tsv": "path\ttaxid\na.fa\t51\n",
		"own.tsv":   "path\tlineage\nb.fa\td__Bacteria;p__Primota_A;g__Alphus;s__Alphus unus\nc.fa\td__Bacteria;g__Alphus;s__Alphus duo\n",
		"doubt.tsv": "path\tlineage\nb.fa\td__Bacteria;p__Secundota;g__Alphus;s__Alphus tres\n",
		"text.tsv":  "path\tlineage\nb.fa\td__Bacteria;g__Alphus;s__Alphus unus\n",
	})
	const report = "; cat ?.fa | dawgma classify -x $DB --report - | tail -n +3 | cut -f 2,6 | xargs"
	l.ok("dawgma index -o one public.tsv --taxonomy tax")
	l.fails("dawgma index -o one --add doubt.tsv", 1, `"Alphus" in the phylum "Primota"`, `"Secundota"`)
	l.prints("DB=one; dawgma index -o one --add own.tsv"+report, "3 cellular organisms 3 Bacteria 3 Primota 3 Alphus 2 Alphus unus 1 Alphus duo\n")
	l.prints("DB=two; dawgma index -o two text.tsv; dawgma index -o two --add public.tsv --taxonomy tax"+report, "2 Bacteria 2 Alphus 2 Alphus unus\n")
}

func TestFilesOfOtherProgramsAreReadAndOursAreSound(t *testing.T) {
	l := newLab(t, 2)
	l.prints(`{ printf '\37\213\10\30\0\0\0\0\0\3%0600d\0%0700d\0' 1 2; gzip -n < reads.fq | tail -c +11; } | dawgma classify -x refs.dawg -o calls.gz; od -A n -t x1 -j 4 -N 4 calls.gz; gzip -dc calls.gz`,
		" 00 00 00 00\n"+l.ok("dawgma classify -x refs.dawg reads.fq"))
	const withDeltaFilter = `\375\067\172\130\132\000\000\004\346\326\264\106\002\001\003\001\000\041\001\026\171\040\304\356\001\000\002\076`
	l.fails("printf '"+withDeltaFilter+"' | dawgma classify -x refs.dawg", 1, "a form of xz that is not read here")
	l.fails(`printf '\2\41\114\30abcdefgh' | dawgma classify -x refs.dawg`, 1, "legacy form of lz4")

	const names = " | tail -n +2 | cut -f 1 | uniq | xargs"
	l.ok(`for m in 1 2; do sed "s,/$m a comment, $m:N:0:A," r$m.fq > same$m.fq; done; dawgma classify -x refs.dawg -l 200 r1.fq r2.fq --unclassified-out pairs.bam
		dawgma set -o refs.set refs.dawg; dawgma ms -x refs.dawg --set refs.set --partial partial -1 same1.fq -2 same2.fq`)
	for _, command := range []string{"ms -x refs.dawg -1 same1.fq -2 same2.fq", "ms -x refs.dawg -1 r1.fq -2 r2.fq", "ms -x refs.dawg pairs.bam", "merge partial"} {
		l.prints("dawgma "+command+" --format bedgraph"+names, "r0/1 r0/2 r1/1 r1/2\n")
	}
	l.prints("dawgma ms -x refs.dawg same1.fq same2.fq --format bedgraph"+names, "r0/1 r1/1 r0/2 r1/2\n")

	l.write("bracken", "100.00\t1000\t0\tR\t1\troot\n100.00\t1000\t0\tR1\t10239\t  Viruses\n66.67\t666\t666\tS\t101\t    Unus\n33.33\t333\t333\tS\t102\t    Duo\n")
	l.write("uniq", "# KrakenUniq\n\n%\treads\ttaxReads\tkmers\tdup\tcov\ttaxID\trank\ttaxName\n10\t1\t1\t9\t1\tNA\t0\tno rank\tunclassified\n"+
		"90\t9\t0\t7\t1.2\t0.1\t1\tno rank\troot\n90\t9\t0\t7\t1\t0.1\t10239\tsuperkingdom\t  Viruses\n90\t9\t9\t7\t1\t0.1\t101\tspecies\t    Unus\n")
	l.prints("dawgma report -o page.html bracken uniq; dawgma table bracken uniq | tail -n +2 | xargs", "0 unclassified no rank 0 1 1 root no rank 1000 9 10239 Viruses domain 1000 9 101 Unus species 666 9 102 Duo species 333 0\n")
	l.prints("dawgma table --format biom bracken | grep -o k__Viruses | xargs", "k__Viruses k__Viruses\n")
	l.write("genera", "100.00\t1000\t0\tR\t1\troot\n66.67\t666\t0\tG\t11\t  Alphus\n33.33\t333\t0\tG\t12\t  Betus\n")
	l.prints("dawgma table genera | tail -n 2 | xargs", "11 Alphus genus 666 12 Betus genus 333\n")
	l.fails("head -n 2 genera | dawgma table -", 1, "cut short")
	l.fails("head -n 3 bracken | dawgma table -", 1, "cut short")
}
