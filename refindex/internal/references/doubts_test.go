package references

import (
	"strings"
	"testing"
)

func TestDoubtfulLineagesAreWarnedOfOnce(t *testing.T) {
	const (
		bacillus = "Bacteria;Bacillati;Bacillota;Bacilli;Bacillales;Bacillaceae;Bacillus;"
		taxmap   = "primaryAccession\tstart\tstop\tpath\torganism_name\ttaxid\n"
	)
	headers := Options{Paths: []string{"x.fa"}, PerRecord: true}
	mapped := Options{Paths: []string{"a.fa"}, PerRecord: true, Maps: []string{"map"}}
	manifest := Options{Manifests: []string{"m"}}
	for _, test := range []struct {
		name    string
		options Options
		files   files
		want    []string
	}{
		{"known levels", headers, files{"x.fa": ">p " + bacillus + "\nA\n>q Eukaryota;\nA\n>r 18S; ITS1; 5.8S; ITS2; 28S; end\nA\n"}, nil},
		{"each domain", headers, files{"x.fa": ">p Eukaryota;SAR;A a\nA\n>q Eukaryota;SAR;B b\nA\n>r Bacteria;Vibrionaceae\nA\n"},
			[]string{`x.fa: record 1 ("p"): the ranks of "Eukaryota;SAR;A a" cannot be told`, "record 3"}},
		{"an unknown top", headers, files{"x.fa": ">p Life;A;B;C;D;E\nA\n>q Life;A;B;C;D;F\nA\n"}, []string{"no known domain"}},
		{"a table", mapped, files{"map": "chr\tUnassigned\nplasmid\tA;B\n"}, []string{"map: line 2: the ranks"}},
		{"a semicolon in an organism's name", Options{Paths: []string{"x.fa"}, PerRecord: true, Maps: []string{"map"}},
			files{"x.fa": ">A.1.9\nA\n", "map": taxmap + "A\t1\t9\t" + bacillus + "\tbacterium 1;2\t7\n"}, nil},
		{"a manifest", manifest, files{"m": "path\tlineage\na.fa\tA;B\nin/b.FNA.gz\tC;D\n"}, []string{"m: line 2"}},
		{"a name below a species", manifest, files{"m": "path\tlineage\na.fa\td__A;s__B c;K-12\n"}, nil},
	} {
		t.Run(test.name, func(t *testing.T) {
			enter(t, test.files)
			_, warnings, err := load(test.options)
			if err != nil || len(warnings) != len(test.want) {
				t.Fatalf("got %q and %v, want %q", warnings, err, test.want)
			}
			for i, want := range test.want {
				if !strings.Contains(warnings[i], want) {
					t.Errorf("got %q, want %q", warnings[i], want)
				}
			}
		})
	}
}
