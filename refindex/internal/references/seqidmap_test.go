package references

import (
	"maps"
	"strings"
	"testing"
)

func TestParseMap(t *testing.T) {
	plain := map[string]uint32{"a.1": 562, "b": 666}
	for text, want := range map[string]map[string]uint32{
		"a.1\t562\nb\t666\nb\t666":                                                 plain,
		"# made by hand\r\na.1  562\r\n\r\nb 666\r\n":                              plain,
		"Title,\nid,taxid\n\"a.1\",562.0,\n,,\nb, 666\n":                           plain,
		"a.1;562,0\nb;666\n":                                                       plain,
		">a.1 strain K 12\t562\n>b\t666\n":                                         plain,
		"accession\taccession.version\ttaxid\tgi\na\ta.1\t562\t7\nc\tc.1\t0\tna\n": {"a": 562, "a.1": 562},
	} {
		if got, err := parseMap(strings.NewReader(text), nil); err != nil || !maps.Equal(got, want) {
			t.Errorf("%q: got %v, %v, want %v", text, got, err, want)
		}
	}
	for text, want := range map[string]string{
		"":                 "no line holds",
		">a\nACGT\n":       "no line holds",
		"a\t562\nb\tcoli":  "line 2: expected",
		"a\t562\na\t666\n": `line 2: "a" has taxid 666 here and 562 earlier`,
	} {
		_, err := parseMap(strings.NewReader(text), nil)
		wantError(t, err, want)
	}
}

func TestLargeMapKeepsOnlyTheReferencesRows(t *testing.T) {
	defer func(size int64) { largeMapBytes = size }(largeMapBytes)
	largeMapBytes = 0
	enter(t, files{"map": "chr\t562\nother\t666\nplasmid\t562\n"})
	set, err := Resolve(mapped)
	if err != nil {
		t.Fatal(err)
	}
	if want := map[string]uint32{"chr": 562, "plasmid": 562}; !maps.Equal(set.taxids, want) {
		t.Errorf("got %v, want %v", set.taxids, want)
	}
}

func FuzzParseMap(f *testing.F) {
	f.Add("id,taxid\n\"a\",562.0\nb\tb.1\t666\t7\n")
	f.Fuzz(func(t *testing.T, text string) {
		taxids, _ := parseMap(strings.NewReader(text), nil)
		for id, taxid := range taxids {
			if id == "" || taxid == 0 {
				t.Errorf("%q has taxid %d", id, taxid)
			}
		}
	})
}
