package cli

import (
	"encoding/json"
	"reflect"
	"testing"
)

func TestMetaPhlAnProfileHasEveryRank(t *testing.T) {
	l := newLab(t, 0)
	l.write("one.fq", fastq([]string{l.genomes[5].Contigs[0]}, ""))
	l.prints(`dawgma classify -x refs.dawg one.fq --present-only=false --mpa - | sed -n '3,4p;10p'`,
		"#clade_name\tNCBI_tax_id\trelative_abundance\tadditional_species\nk__Bacteria\t1956680795\t100.00000\t\n"+
			"k__Bacteria|p__Bacteria_unclassified|c__Bacteria_unclassified|o__Bacteria_unclassified|f__Bacteria_unclassified|"+
			"g__Bacteria_unclassified|s__Species_1\t1956680795||||||758925073\t100.00000\t\n")
	l.prints(`dawgma classify -x refs.dawg reads.fq --mpa - | tail -n 1`, "UNCLASSIFIED\t-1\t100.00000\t\n")
}

func TestBIOMCountsEachClassifiedReadOnce(t *testing.T) {
	l := newLab(t, 0)
	l.write("a.report", "10\t1\t1\tU\t0\tunclassified\n90\t9\t2\tR\t1\troot\n70\t7\t3\tS\t5\t  Alphus unus\n40\t4\t4\tS1\t6\t    K-1\n")
	l.write("b.report", "100\t8\t0\tR\t1\troot\n100\t8\t8\tS\t9\t  Betus duo\n")
	var table struct {
		Rows []struct{ ID string }
		Data [][]int
	}
	if err := json.Unmarshal([]byte(l.ok("dawgma table -o t.biom.gz a.report b.report; gzip -dc t.biom.gz")), &table); err != nil {
		t.Fatal(err)
	}
	if !reflect.DeepEqual(table.Data, [][]int{{0, 0, 2}, {1, 0, 7}, {2, 1, 8}}) || table.Rows[1].ID != "5" || table.Rows[2].ID != "9" {
		t.Errorf("got %+v", table)
	}
	l.fails("dawgma table --format tsv -o u.biom a.report", exitFailure, "u.biom")
}

func TestNoTableStartsACellWithAFormula(t *testing.T) {
	l := newLab(t, 50)
	l.write("odd.tsv", "path\tname\tlineage\ng0.fa\t=g0\t-a;b\ng1.fa\t@g1\t-a;c\ng4.fa\t+g4\t=d\ng5.fa\t''-g5\t=d\n")
	l.ok(`mkdir out; sed -i.old 's/^@r/@=r/' reads.fq
		dawgma shard --manifest odd.tsv --shards 1 --outdir out -o out/plan.tsv
		dawgma build --manifest out/shard_001.tsv -o odd.dawg
		dawgma classify -x odd.dawg reads.fq -o out/calls.tsv --abundance out/abundance.tsv --presence out/presence.tsv --report report
		dawgma table --name =s report -o out/taxa.tsv
		dawgma inspect -x odd.dawg --genomes -o out/genomes.tsv
		dawgma mems -x odd.dawg --positions 1 reads.fq -o out/mems.tsv
		dawgma ms -x odd.dawg reads.fq -o out/ms.tsv`)
	l.prints(`cat out/*.tsv | tr '\t' '\n' | grep '^[=+@-].' || true`, "")
	l.prints(`tail -n +2 out/genomes.tsv | cut -f 1 | LC_ALL=C sort | tr '\n' ' '`, "'+g4 '-g5 '=g0 '@g1 ")
}
