package lineages

import (
	"strings"
	"testing"

	"github.com/dawgma/dawgma/internal/index/taxonomy"
)

// codes returns the report codes of a lineage's steps, and its last name.
func codes(t *testing.T, text string) string {
	t.Helper()
	lineage, err := Parse(text)
	if err != nil || lineage == nil {
		t.Fatalf("%q: got %v, %v", text, lineage, err)
	}
	tree, _, err := taxonomy.New([]taxonomy.Lineage{lineage})
	if err != nil {
		t.Fatal(err)
	}
	summary := strings.Join(tree.RankCodes()[1:], " ") + ": " + lineage[len(lineage)-1].Name
	if LacksRanks(lineage) {
		return summary + "?"
	}
	return summary
}

const (
	bacillus    = "Bacillota;Bacilli;Bacillales;Bacillaceae;Bacillus;"
	gymnodinium = "Dinoflagellata;Dinophyceae;Gymnodiniales;Gymnodiniaceae;Gymnodinium;Gymnodinium_catenatum"
)

func TestReleasesHaveTheSameRanksInHeadersAndTables(t *testing.T) {
	for release, lineages := range map[string]map[string]string{
		"SILVA 138": {
			"Bacteria;" + bacillus + "Bacillus cereus":                                       "D P C O F G S: Bacillus cereus",
			"Bacteria;" + bacillus + "metagenome":                                            "D P C O F G S: metagenome",
			"Bacteria;" + bacillus + "cereus;":                                               "D P C O F G S: Bacillus cereus",
			"Bacteria;Firmicutes;Clostridia;Clostridia vadinBB60 group;":                     "D P C O: Clostridia vadinBB60 group",
			"Bacteria;SAR324 clade(Marine group B);":                                         "D P: SAR324 clade(Marine group B)",
			"Bacteria;Chloroflexi;Dehalococcoidia;Dehalococcoidia bacterium":                 "D P C S: Dehalococcoidia bacterium",
			"Bacteria;P;C;Oscillospirales;Oscillospirales;G;uncultured Bacillales":           "D P C O F G S: uncultured Bacillales",
			"Bacteria;P;C;O;F;Clostridium sensu stricto 1":                                   "D P C O F G: Clostridium sensu stricto 1",
			"Bacteria;Incertae Sedis;Incertae Sedis;Incertae Sedis;Incertae Sedis;Gus;Gus a": "D P C O F G S: Gus a",
		},
		"SILVA 144": {
			"Bacteria;Bacillati;" + bacillus + "Bacillus cereus":           "D K P C O F G S: Bacillus cereus",
			"Bacteria;Bacillati;" + bacillus + "Bacillus_cereus;":          "D K P C O F G S: Bacillus_cereus",
			"Bacteria;Bacillati;" + bacillus + "cereus;":                   "D K P C O F G S: Bacillus cereus",
			"Bacteria;Bacillati--other;" + bacillus:                        "D K P C O F G: Bacillus",
			"Bacteria;" + bacillus + "Bacillus cereus":                     "D P C O F G S: Bacillus cereus",
			"Archaea;Thermoproteati;Thermoproteota;uncultured archaeon":    "D K P S: uncultured archaeon",
			"Bacteria;Incertae Sedis;Chloroflexota;":                       "D K P: Chloroflexota",
			"Bacteria;Incertae Sedis;WPS-2;C;O;F;G;":                       "D K P C O F G: G",
			"Bacteria;Incertae Sedis;WPS-2;C;O;F;G;uncultured bacterium":   "D K P C O F G S: uncultured bacterium",
			"Bacteria;Bacillati;" + bacillus + "Bacillus a group;Bacillus": "D D1 D2 D3 D4 D5 D6 D7 D8: Bacillus?",
		},
		"SILVA's eukaryotes": {
			"Eukaryota;Amorphea;Obazoa;Opisthokonta;Holozoa;Ichthyosporea;Gus a": "D D1 D2 D3 D4 D5 S: Gus a?",
			"Eukaryota;Archaeplastida;Chloroplastida;A;B;Gus;":                   "D D1 D2 D3 D4 D5: Gus?",
		},
		"SILVA's eukaryotes at PR2's depth": {
			"Eukaryota;SAR;Alveolata;" + gymnodinium: "D D1 D2 D3 D4 D5 D6 D7 D8: Gymnodinium_catenatum?",
			"Eukaryota;Discoba;A;B;C;D;E;Gus;Gus a":  "D D1 D2 D3 D4 D5 D6 D7 S: Gus a?",
		},
		"PR2 4": {
			"Eukaryota;Alveolata;" + gymnodinium + ";":                   "D D1 D2 C O F G S: Gymnodinium_catenatum",
			"Bacteria;Terrabacteria;A;A_X;A_XX;A_XXX;A_XXXX;A_XXXX_sp.;": "D D1 D2 C O F G S: A_XXXX_sp.",
		},
		"PR2 5": {
			"Eukaryota;TSAR;Alveolata;" + gymnodinium + ";":                                 "D D1 D2 D3 C O F G S: Gymnodinium_catenatum",
			"Eukaryota;TSAR;Alveolata;" + gymnodinium:                                       "D D1 D2 D3 C O F G S: Gymnodinium_catenatum",
			"Eukaryota|TSAR|A|B|C|O|F|G|Other_name":                                         "D D1 D2 D3 C O F G S: Other_name",
			"Eukaryota:plas;TSAR:plas;A:plas;B:plas;C:plas;O:plas;F:plas;G:plas;G_sp.:plas": "D D1 D2 D3 C O F G S: G_sp.:plas",
		},
		"levels that names contradict": {
			"Bacteria;" + bacillus:                          "D P C O F G: Bacillus",
			"Bacteria;Terrabacteria group;" + bacillus:      "D D1 D2 D3 D4 D5 D6: Bacillus?",
			"Bacteria;Bacillaceae;Bacillus":                 "D D1 D2: Bacillus?",
			"Bacteria;Bacillus;Bacillus cereus":             "D D1 S: Bacillus cereus?",
			"Bacteria;P;C;Acidimicrobidae;Acidimicrobiales": "D D1 D2 D3 D4: Acidimicrobiales?",
		},
	} {
		var ranker Ranker
		for text := range lineages {
			ranker.Observe(text)
		}
		for text, want := range lineages {
			for _, ranked := range []string{InHeader(text), InHeader("A1.1.9 " + text), ranker.RankWithEnds(text)} {
				if got := codes(t, ranked); got != want {
					t.Errorf("%s, %q: got %q, want %q", release, text, got, want)
				}
			}
		}
	}
}

func TestHeadersOfReleases(t *testing.T) {
	for header, want := range map[string]string{
		"A1.1.9_U|18S_rRNA|nucleus|strain 7;b|Eukaryota|TSAR|A|B|C|O|F|G|G_x":             "D D1 D2 D3 C O F G S: G_x",
		"A1.1.9_U||Eukaryota:mito|A|B|C|O|F|G|G_x:mito":                                   "D D1 D2 C O F G S: G_x:mito",
		"A1.1.9_U;tax=k:Eukaryota:plas,d:TSAR:plas,p:A-B,c:C,o:O,f:F,g:G,s:G_x:plas":      "D D1 P C O F G S: G_x:plas",
		"A1|k__Fungi;p__P;g__G;s__G_x;sh__SH1.10FU":                                       "K P G S S1: SH1.10FU",
		"7 k__Bacteria; f__F; g__[Ruminococcus]; s__gnavus":                               "D F G S: [Ruminococcus] gnavus",
		"G1 d__Bacteria; g__Blautia_A_141781; s__Blautia_A_141781 obeum":                  "D G S: Blautia_A_141781 obeum",
		"A1 d__Bacteria; ks__X; g__uncultured; s__coli":                                   "D D1 G S: coli",
		"S1 G x; T\tLineage=Root;rootrank;Bacteria;domain;C;class;D;subclass;\"G\";genus": "D C C1 G: G",
		"S1 x\tLineage=Root;rootrank;Bacteria;domain;P;phylum;unclassified_P;":            "D P P1: unclassified_P",
		"A1\tG x str. 7\tdomain__Bacteria; phylum__P; genus__G":                           "D P G: G",
		"A1|S1\tRoot;Bacteria;\"Armatimonadetes\"":                                        "D P: Armatimonadetes",
		"A1\u00a0\ufeffBacteria\u200b;Bacillati\u2003;P":                                  "D K P: P",
		"A1 Bacteria;Incertae Sedis;WPS-2;":                                               "D D1 D2: WPS-2?",
	} {
		if got := codes(t, InHeader(header)); got != want {
			t.Errorf("%q: got %q, want %q", header, got, want)
		}
	}
	for _, header := range []string{"gi|7|ref|NC_1.1| Vibrio", "A1|Bacteria|soil|2019"} {
		if got := InHeader(header); got != "" {
			t.Errorf("%q: got %q, want no lineage", header, got)
		}
	}
}

func TestATableTellsWhatAPlaceholderStandsFor(t *testing.T) {
	for other, want := range map[string]string{"Bacteria;" + bacillus: "D P C: A", "Bacteria;Bacillati;" + bacillus: "D K P: A"} {
		var ranker Ranker
		ranker.Observe(other)
		if got := codes(t, ranker.Rank("Bacteria;Incertae Sedis;A;")); got != want {
			t.Errorf("beside %q: got %q, want %q", other, got, want)
		}
	}
}

func TestNamesThatLookTheSameAreOneTaxon(t *testing.T) {
	const want = "Iso\u00ebtes una"
	for _, name := range []string{
		"Iso\u00ebtes\u00a0una", "Iso\u00ebtes \u202f una\u3000", "Iso\u00ebtes\u2028una", "Iso\u00ebtes\u2800una", "Isoe\u0308tes  una",
		"\ufeffIso\u00ad\u00ebtes \u200bu\u2060na\u200e", "Iso\u00ebtes una\ufe0f\u3164",
	} {
		if got := codes(t, "\u200bs__"+name); got != "S: "+want {
			t.Errorf("%+q: got %+q", name, got)
		}
		tree, leaves, _ := taxonomy.New([]taxonomy.Lineage{{{Name: want, Rank: "species"}}})
		if node, err := tree.Find(name); err != nil || node != leaves[0] {
			t.Errorf("Find(%+q) = %d, %v", name, node, err)
		}
	}
}
