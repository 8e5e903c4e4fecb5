package references

import (
	"maps"
	"strings"
	"testing"

	"github.com/dawgma/dawgma/internal/testkit/errtest"
)

// taxidsOf returns the taxid of every key that the map knows.
func taxidsOf(m *seqMap) map[string]uint32 {
	taxids := map[string]uint32{}
	for _, rows := range []map[string]*mapping{m.byAccession, m.byID} {
		for key, row := range rows {
			taxids[key] = row.taxid
		}
	}
	return taxids
}

func parseMap(text string) (map[string]uint32, error) {
	m := newSeqMap(false)
	err := m.read(strings.NewReader(text), "map")
	return taxidsOf(m), err
}

func TestParseLineageTables(t *testing.T) {
	for text, want := range map[string]string{
		"Feature ID\tTaxon\tConfidence\n#q2:types\tcategorical\tnumeric\nA.1.9\td__B; p__C\t0.9\n":  "d__B; p__C",
		"A.1.9\tBacteria;C;\nb\tUnassigned\n":                                                       "Bacteria;C;",
		"A.1.9   Bacteria;C d\n":                                                                    "Bacteria;C d",
		"id,taxid,lineage\nA.1.9,5,\"d__B;s__c, d\"\n":                                              "d__B;s__c, d",
		"primaryAccession\tstart\tstop\tpath\torganism_name\ttaxid\nA\t1\t9\tBacteria;C;\tC d\t7\n": "Bacteria;C;C d",
	} {
		m := newSeqMap(true)
		err := m.read(strings.NewReader(text), "map")
		if found := m.find("A.1.9"); err != nil || found == nil || found.lineage != want {
			t.Errorf("%q: got %v, %v", text, found, err)
		}
	}
}

func TestAccessionsAreFoundWithinIDs(t *testing.T) {
	for id, want := range map[string]string{
		"NC_1.2": "NC_1", "NC_1": "NC_1", "gi|1|ref|NZ_CP01.2|": "NZ_CP01", "ENA|AB1|AB1.1": "AB1", "NC_1.2:5-9": "NC_1", "AB1.5.9": "AB1",
		"contig.1": "", "contig_1": "", "NODE_1_length_9": "", "12.1": "", "AB1.x": "",
	} {
		if _, bare := accessionIn(id); bare != want {
			t.Errorf("%s: got %q, want %q", id, bare, want)
		}
	}
}

func TestParseMap(t *testing.T) {
	plain := map[string]uint32{"a.1": 562, "b": 666}
	for text, want := range map[string]map[string]uint32{
		"a.1\t562\nb\t666\nb\t666":                                              plain,
		"# made by hand\r\na.1  562\r\n\r\nb 666\r\n":                           plain,
		"Title,\nid,taxid\n\"a.1\",562.0,\n,,\nb, 666\n":                        plain,
		"a.1\t562\tE. coli, K-12\t7\nb\t666\t\t1\n":                             plain,
		"name,length,Tax ID,accession\n\"x, y\",9,562,a.1\nz,8,666,b\nw,1,,c\n": {"a.1": 562, "b": 666, "x, y": 562, "z": 666},
		"taxid\tsequence\n562\ta.1\n666\tb\n":                                   plain,
		"TAXID\ta.1\t562\nACCNUM\tc\tc\nTAXID\tb\t666\n":                        plain,
		"a\ta.1\t562\n":                    {"a": 562, "a.1": 562},
		"a.1;562,0\nb;666\n":               plain,
		">a.1 strain K 12\t562\n>b\t666\n": {"a.1": 562, "a.1 strain K 12": 562, "b": 666},
		"accession\taccession.version\ttaxid\tgi\na\ta.1\t562\t7\nc\tc.1\t0\tna\n": {"a": 562, "a.1": 562},
	} {
		if got, err := parseMap(text); err != nil || !maps.Equal(got, want) {
			t.Errorf("%q: got %v, %v, want %v", text, got, err, want)
		}
	}
	for text, want := range map[string]string{
		"":                   "no line holds",
		">a\nACGT\n":         "no line holds",
		"a\t562\nb\tcoli":    `line 2: the taxid "coli"`,
		"a\t562\nb":          "line 2: expected",
		"a\t562\nb\t198,112": `line 2: the taxid "198,112"`,
		"a 562\nb 198,112":   `line 2: the taxid "198,112"`,
		"a,562\nb,198,112":   `line 2: the taxid "198,112"`,
		"a\t562\na\t666\n":   `line 2: "a" has taxid 666 here and 562 earlier`,
	} {
		_, err := parseMap(text)
		errtest.Want(t, err, want)
	}
}

func TestLargeMapKeepsOnlyTheReferencesRows(t *testing.T) {
	enter(t, files{"map": "early\t666\nchr\t562\nother\t666\nplasmid\t562\nlate\t666\n"})
	options := mapped
	options.MaxMemory = 8 * 5 * bytesPerRow / 2 // The third row makes the map large.
	set, err := Resolve(options)
	if err != nil {
		t.Fatal(err)
	}
	if want := map[string]uint32{"chr": 562, "plasmid": 562}; !maps.Equal(taxidsOf(set.seqMap), want) {
		t.Errorf("got %v, want %v", taxidsOf(set.seqMap), want)
	}
}

func FuzzParseMap(f *testing.F) {
	f.Add("GCF_1.1\tP\tS\t\tna\t562\t2\tE. coli\n")
	f.Add("TAXID\ta\t562\tx\ty\nACCNUM\tb.1\tb\t\ty\n")
	f.Add("primaryAccession\tstart\tstop\tpath\ttaxid\nA\t1\t2\tB;\t3\n")
	f.Add("id,taxid\n\"a\",562.0\nb\tb.1\t666\t7\n")
	f.Fuzz(func(t *testing.T, text string) {
		_ = newSeqMap(true).read(strings.NewReader(text), "map") // It must only not panic.
		taxids, _ := parseMap(text)
		for id, taxid := range taxids {
			if id == "" || taxid == 0 {
				t.Errorf("%q has taxid %d", id, taxid)
			}
		}
	})
}

func FuzzDatasetsReport(f *testing.F) {
	f.Add(`{"accession":"GCF_1.1","organism":{"taxId":562,"organismName":"x"}}` + "\n" + `{"accession":"NC_1.1","virus":{"tax_id":"7"}}`)
	f.Fuzz(func(t *testing.T, text string) {
		c := &collection{organisms: newSeqMap(false), lengths: map[string]int{}}
		err := c.readDatasetsReport(strings.NewReader(text), "report")
		if err == nil && len(c.organisms.byID) > len(c.lengths) {
			t.Errorf("%d rows for %v", len(c.organisms.byID), c.lengths)
		}
	})
}
