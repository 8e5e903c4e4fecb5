package lineages

import (
	"strings"
	"testing"
)

// outline shows a lineage as names, each with the first letter of its rank.
func outline(t *testing.T, text string) string {
	t.Helper()
	lineage, err := Parse(text)
	if err != nil {
		t.Fatal(err)
	}
	var steps []string
	for _, taxon := range lineage {
		steps = append(steps, taxon.Rank[:1]+":"+taxon.Name)
	}
	return strings.Join(steps, ",")
}

func TestLineagesInHeaders(t *testing.T) {
	for header, want := range map[string]string{
		"A1.1.9 Bacteria;P;C;O;F;G;G sp. 7":                 "d:Bacteria,p:P,c:C,o:O,f:F,g:G,s:G sp. 7",
		"A1.1.9 Bacteria;P;C;Chloroplast;metagenome":        "d:Bacteria,p:P,c:C,o:Chloroplast,s:metagenome",
		"A1.1.9 Eukaryota;A;B;C;D;E;E x":                    "d:Eukaryota,n:A,n:B,n:C,n:D,n:E,s:E x",
		"Archaea;P;C;O;F;uncultured;":                       "d:Archaea,p:P,c:C,o:O,f:F,g:uncultured",
		"A1\t100\tBacteria;P;":                              "d:Bacteria,p:P",
		"A1 D_0__Bacteria;D_1__P":                           "d:Bacteria,p:P",
		"G_x|A1|SH1.09FU|refs|k__Fungi;p__P;s__G_x":         "k:Fungi,p:P,s:G_x",
		"A1|k__Fungi;p__P;s__G_x|SH1.09FU":                  "k:Fungi,p:P,s:G_x",
		"4 A1 soil clone k__Bacteria; p__P; g__; otu_12":    "d:Bacteria,p:P",
		"RS_GCF_1.1~c d__Bacteria;s__[G] x [location=1..9]": "d:Bacteria,s:[G] x",
		"A1;tax=d:Bacteria,p:P,s:G_x;size=2":                "d:Bacteria,p:P,s:G_x",
		"A1 16S gene, partial; tRNA-Ile gene; and 23S gene": "",
		"A1 Bacteria sp. 7; plasmid":                        "",
		"read;size=3":                                       "",
	} {
		if got := outline(t, InHeader(header)); got != want {
			t.Errorf("%q: got %q, want %q", header, got, want)
		}
	}
}

func TestPlainLineagesAreRankedTogether(t *testing.T) {
	table := map[string]string{
		"Bacteria;P;C;O;F;G;G x;":     "d:Bacteria,p:P,c:C,o:O,f:F,g:G,s:G x",
		"root;Bacteria;P;;O":          "d:Bacteria,p:P,o:O",
		"Bacteria;P;C;O;F;G;G x;K-12": "d:Bacteria,p:P,c:C,o:O,f:F,g:G,s:G x,s:K-12",
		"Archaea;P;C;O;F;G":           "d:Archaea,p:P,c:C,o:O,f:F,g:G",
		"Viruses;Phage x":             "n:Viruses,n:Phage x",
		"Eukaryota;A;B;C;D;E;F":       "n:Eukaryota,n:A,n:B,n:C,n:D,n:E,n:F",
		"Eukaryota;A;B;C;D;E;F;G;H":   "n:Eukaryota,n:A,n:B,n:C,n:D,n:E,n:F,n:G,n:H",
	}
	var ranker Ranker
	for text := range table {
		ranker.Observe(text)
	}
	for text, want := range table {
		ranked := ranker.Rank(text)
		var alone Ranker // A shard's manifest may have no other row.
		alone.Observe(ranked)
		if got, again := outline(t, ranked), outline(t, alone.Rank(ranked)); got != want || again != want {
			t.Errorf("%q: got %q, then %q, want %q", text, got, again, want)
		}
	}
}

func FuzzInHeader(f *testing.F) {
	for _, header := range []string{"a Bacteria;P;;x y", "a;tax=d:B,p:C", "a|k__Fungi;p__A|b", "Root;Fungi;a;b;c;d;e;e f;g",
		"a|Eukaryota|B|C|D|E|F|G|G_h", "Bacteria;;P;C;O;F;G;", "Archaea;Xati;P", "Lineage=Root;rootrank;B;domain;C"} {
		f.Add(header)
	}
	f.Fuzz(func(t *testing.T, header string) {
		var ranker Ranker
		ranker.Observe(header)
		for _, text := range []string{InHeader(header), ranker.Rank(header), ranker.RankWithEnds(header)} {
			if lineage, err := Parse(text); err == nil {
				checkMakesATree(t, lineage)
			}
		}
	})
}
