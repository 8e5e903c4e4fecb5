package references

import (
	"errors"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/dawgma/dawgma/internal/store/dna"
	"github.com/dawgma/dawgma/internal/testkit/errtest"
)

type files = map[string]string

var commonFiles = files{
	"a.fa":             ">chr first\nACGT\n>plasmid\nGG\n",
	"in/b.FNA.gz":      ">chr\nTTTT\n",
	"tax/nodes.dmp":    "1 | 1 | no rank |\n2 | 1 | domain |\n562 | 2 | species |\n666 | 2 | species |\n",
	"tax/names.dmp":    "2 | Bacteria | | scientific name |\n562 | coli | | scientific name |\n666 | cholerae | | scientific name |\n",
	"tax/merged.dmp":   "10 | 562 |\n",
	"tax/delnodes.dmp": "13 |\n",
}

// enter moves to a new folder with commonFiles and the extra ones.
func enter(t *testing.T, extra files) {
	t.Helper()
	t.Chdir(t.TempDir())
	all := maps.Clone(commonFiles)
	maps.Copy(all, extra)
	for path, content := range all {
		if err := errors.Join(os.MkdirAll(filepath.Dir(path), 0o755), os.WriteFile(path, []byte(content), 0o644)); err != nil {
			t.Fatal(err)
		}
	}
}

// A transcript shows each genome as "name[lineage] id=SEQUENCE ...".
type transcript []string

func (tr *transcript) AddGenome(genome Genome) error {
	var names []string
	for _, taxon := range genome.Lineage {
		names = append(names, taxon.Name)
	}
	*tr = append(*tr, fmt.Sprint(genome.Name, names))
	return nil
}

func (tr *transcript) AddSequence(name string, seq *dna.Sequence) error {
	(*tr)[len(*tr)-1] += fmt.Sprintf(" %s=%s", name, seq.AppendLetters(nil, 0, seq.Length))
	return nil
}

func load(o Options) (genomes transcript, warnings []string, err error) {
	o.Warn = func(message string) { warnings = append(warnings, message) }
	set, err := Resolve(o)
	if err == nil {
		err = set.Load(&genomes)
	}
	return genomes, warnings, err
}

var (
	oneFile      = Options{Paths: []string{"x.fa"}}
	perRecord    = Options{Paths: []string{"x.fa"}, PerRecord: true}
	manifest     = Options{Manifests: []string{"in/m"}}
	withTaxonomy = Options{Manifests: []string{"in/m"}, TaxonomyDir: "tax"}
	mapped       = Options{Paths: []string{"a.fa"}, TaxonomyDir: "tax", Maps: []string{"map"}}
)

func TestLoad(t *testing.T) {
	const a, b = " chr=ACGT plasmid=GG", " chr=TTTT"
	ambiguous := strings.Repeat("N", 5000) + "RYKMSWBDHVACGT"
	for _, test := range []struct {
		name    string
		options Options
		files   files
		want    transcript
		warning string
	}{
		{"one contig name in two genomes", Options{Paths: []string{"a.fa", "in/b.FNA.gz"}}, nil, transcript{"a[]" + a, "b[]" + b}, ""},
		{"an empty record", oneFile, files{"x.fa": ">e\n>f\nAC\n"}, transcript{"x[] e= f=AC"}, ""},
		{"IUPAC codes", oneFile, files{"x.fa": ">n\n" + ambiguous + "\n>r\nRYKMSW"}, transcript{"x[] n=" + ambiguous + " r=RYKMSW"}, ""},
		{"a repeated contig", oneFile, files{"x.fa": ">c 1\nA\n>c 2\nC\n>c#2\nG\n>c\nT"}, transcript{"x[] c=A c#2=C c#2#2=G c#3=T"}, `now "c#2"`},
		{"a repeated record", perRecord, files{"x.fa": ">c\nA\n>c\nC\n"}, transcript{"c[] c=A", "c#2[] c#2=C"}, "record 2"},
		{"a row that is commented out", manifest, files{"in/m": "path\n# a note\n#old.fa\nb.FNA.gz\n"}, transcript{"b[]" + b}, ""},
		{"a list of paths", manifest, files{"in/m": "# mine\r\nb.FNA.gz\r\n\r\n./a.fa\r\n"}, transcript{"b[]" + b, "a[]" + a}, ""},
		{"a map of files", mapped, files{"map": "a\t666\n"}, transcript{"a[Bacteria cholerae]" + a}, ""},
		{"a table of lineages", Options{Paths: []string{"a.fa"}, PerRecord: true, Maps: []string{"map"}, SkipUnmapped: true},
			files{"map": "chr\tk__Bacteria; p__X\n"}, transcript{"chr[Bacteria X] chr=ACGT"}, `skipped a.fa: record 2 ("plasmid")`},
		{"an unknown taxid, skipped", Options{Paths: []string{"a.fa"}, TaxonomyDir: "tax", Maps: []string{"map"}, SkipUnmapped: true},
			files{"map": "chr\t13\nplasmid\t562\n"}, transcript{"a[Bacteria coli] plasmid=GG"}, "map: line 1: taxid 13 was deleted"},
		{"lineages in one file", oneFile, files{"x.fa": ">p Bacteria;A\nA\n>q Bacteria;B\nC\n"}, transcript{"p[Bacteria A] p=A", "q[Bacteria B] q=C"}, ""},
		{"a faulty lineage in a header", perRecord, files{"x.fa": ">p Bacteria;\xeb\nA\n"}, transcript{"p[] p=A"}, "UTF-8"},
		{"commas", perRecord, files{"x.fa": ">p,1\nA\n>q,2\nC\n"}, transcript{"p_1[] p,1=A", "q_2[] q,2=C"}, "commas"},
		{"taxids, one merged", withTaxonomy, files{"in/m": "Path;Name;TaxID\r\n..\\a.fa;K-12;10\r\nb.FNA.gz;;666.0\r\n"},
			transcript{"K-12[Bacteria coli]" + a, "b[Bacteria cholerae]" + b}, ""},
		{"taxids without a taxonomy", manifest, files{"in/m": "path,taxid\n../a.fa,562\nb.FNA.gz,666\n"},
			transcript{"a[taxid 562]" + a, "b[taxid 666]" + b}, ""},
		{"GTDB lineages", manifest, files{"in/m": "path,lineage\n../a.fa,d__Bacteria;p__;s__E coli\nb.FNA.gz,NA\n"},
			transcript{"a[Bacteria E coli]" + a, "b[]" + b}, ""},
		{"a map that covers more", mapped, files{"map": "chr\t562\nplasmid\t10\nother\t99\n"}, transcript{"a[Bacteria coli]" + a}, ""},
		{"the manifest before the map", Options{Manifests: []string{"in/m"}, TaxonomyDir: "tax", Maps: []string{"map"}},
			files{"in/m": "path,taxid\n../a.fa,562\nb.FNA.gz,\n", "map": "chr\t666\n"},
			transcript{"a[Bacteria coli]" + a, "b[Bacteria cholerae]" + b}, ""},
		{"taxids in names", Options{Paths: []string{"x.fa"}, PerRecord: true, TaxonomyDir: "tax"},
			files{"x.fa": ">p|kraken:taxid|562\nA\n>kraken:taxid|666|q\nC\n"},
			transcript{"p|kraken:taxid|562[Bacteria coli] p|kraken:taxid|562=A", "kraken:taxid|666|q[Bacteria cholerae] kraken:taxid|666|q=C"}, ""},
	} {
		t.Run(test.name, func(t *testing.T) {
			enter(t, test.files)
			got, warnings, err := load(test.options)
			if err != nil || !slices.Equal(got, test.want) {
				t.Errorf("got %q, %v, want %q", got, err, test.want)
			}
			if len(warnings) != min(len(test.warning), 1) || !strings.Contains(fmt.Sprint(warnings), test.warning) {
				t.Errorf("got warnings %q, want %q", warnings, test.warning)
			}
		})
	}
}

func TestRefusals(t *testing.T) {
	var many strings.Builder
	for i := range mostProblemsListed + 5 {
		fmt.Fprintf(&many, ">s%d\nA\n", i)
	}
	for _, test := range []struct {
		name    string
		options Options
		files   files
		want    []string
	}{
		{"nothing", Options{}, nil, []string{"no references"}},
		{"protein", oneFile, files{"x.fa": ">d\nACGT\n>p\nMKVLAAGIVGLNLGGKEQ\n"}, []string{`x.fa: record 2 ("p")`, "protein"}},
		{"reads", oneFile, files{"x.fa": "@r\nACGT\n+\nIIII\n"}, []string{"x.fa", "reads"}},
		{"GenBank", oneFile, files{"x.fa": "LOCUS       NC_000913  4641652 bp    DNA\n"}, []string{"x.fa", "GenBank"}},
		{"an empty file", oneFile, files{"x.fa": ""}, []string{"x.fa holds no sequence"}},
		{"only headers", oneFile, files{"x.fa": ">a\n>b\n"}, []string{"x.fa holds no sequence"}},
		{"a file given twice", Options{Paths: []string{"a.fa", "./a.fa"}, PerRecord: true}, nil, []string{"given twice"}},
		{"a repeated genome", Options{Paths: []string{"a.fa"}, Manifests: []string{"in/m"}}, files{"in/m": "path,name\nb.FNA.gz,a"},
			[]string{`named "a", from a.fa and from in/b.FNA.gz (in/m: line 2)`}},
		{"a tab in a name", manifest, files{"in/m": "path,name\nb.FNA.gz,a\tb"}, []string{"line 2", "tab"}},
		{"an empty manifest", manifest, files{"in/m": "path\n"}, []string{"lists no references"}},
		{"missing files", manifest, files{"in/m": "path\na.fa\nc.fa\n"}, []string{"2 in all", "line 2", "in/a.fa", "in/c.fa"}},
		{"a name as taxid", manifest, files{"in/m": "path,taxid\nb.FNA.gz,coli"}, []string{`line 2: the taxid "coli"`}},
		{"bad taxids", withTaxonomy, files{"in/m": "path,taxid\n../a.fa,13\nb.FNA.gz,99\n"},
			[]string{"line 2: taxid 13 was deleted", "line 3: taxid 99 is not in"}},
		{"a lineage with a taxonomy", withTaxonomy, files{"in/m": "path,lineage\nb.FNA.gz,d__Bacteria\n"}, []string{"needs a taxid", "in/b.FNA.gz"}},
		{"a map alone", Options{Paths: []string{"a.fa"}, Maps: []string{"map"}}, files{"map": "chr\t562\n"}, []string{"needs --taxonomy"}},
		{"a bad first row", mapped, files{"map": "chr\t5.62e2\nplasmid\t562\n"}, []string{`map: line 1: the taxid "5.62e2"`}},
		{"lineages with a taxonomy", mapped, files{"map": "chr\td__Bacteria\n"}, []string{"line 1", "without --taxonomy"}},
		{"a folder without genomes", Options{Paths: []string{"tax"}}, nil, []string{"tax holds no FASTA file"}},
		{"a dehydrated package", Options{Paths: []string{"p"}}, files{"p/ncbi_dataset/fetch.txt": ""}, []string{"rehydrate"}},
		{"only a Kraken hash", Options{Paths: []string{"p"}}, files{"p/hash.k2d": ""}, []string{"without its library"}},
		{"mixed taxids", mapped, files{"map": "chr\t562\nplasmid\t666\n"}, []string{"562", "666", "--per-record"}},
		{"unmapped and unknown", mapped, files{"map": "chr\t99\n"}, []string{"taxid 99 is not in", `record 2 ("plasmid")`}},
		{"many unmapped", mapped, files{"a.fa": many.String(), "map": "s0\t562\n"}, []string{"24 in all", `"s1"`, "and 4 more"}},
	} {
		t.Run(test.name, func(t *testing.T) {
			enter(t, test.files)
			_, _, err := load(test.options)
			errtest.Want(t, err, test.want...)
		})
	}
}

func TestFiles(t *testing.T) {
	enter(t, files{"in/m": "path\nb.FNA.gz\n", "map": "chr\t562\n"})
	set, err := Resolve(Options{Paths: []string{"a.fa"}, Manifests: []string{"in/m"}, TaxonomyDir: "tax", Maps: []string{"map"}})
	if err != nil {
		t.Fatal(err)
	}
	want := slices.AppendSeq([]string{"in/m", "map"}, maps.Keys(commonFiles))
	if got := set.Files(); !slices.Equal(slices.Sorted(slices.Values(got)), slices.Sorted(slices.Values(want))) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestPathsAreToldByContent(t *testing.T) {
	enter(t, files{"m.fa": "\ufeffReferences\npath\na.fa\n", "r.tsv": "\n>path\nACGT\n", "odd": "file,name\na.fa,a\n"})
	set, err := Resolve(Options{Paths: []string{"m.fa", "r.tsv", os.DevNull, "in"}})
	if err != nil {
		t.Fatal(err)
	}
	if want := []string{"a.fa", "r.tsv", os.DevNull, "in/b.FNA.gz"}; !slices.Equal(set.SequenceFiles(), want) {
		t.Errorf("got %q, want %q", set.SequenceFiles(), want)
	}
	_, err = Resolve(Options{Paths: []string{"odd"}})
	errtest.Want(t, err, "odd", `"path" column`)
	_, err = Resolve(Options{Paths: []string{"absent"}})
	errtest.Want(t, err, "absent")
}

func TestWrittenManifestReadsBack(t *testing.T) {
	enter(t, files{"#c.fa": "", "deep/er/keep": "",
		"in/m": "path,name,taxid,lineage\n../a.fa,\"\"\"K\"\" 12\",562,\nb.FNA.gz,NA,,d__B;s__x y\n../#c.fa,,,\n" + os.DevNull})
	if err := os.Symlink("deep/er", "link"); err != nil {
		t.Fatal(err)
	}
	entriesOf := func(path string) []Entry {
		set, err := Resolve(Options{Manifests: []string{path}})
		if err != nil {
			t.Fatal(err)
		}
		return set.Entries()
	}
	want := entriesOf("in/m")
	for _, dir := range []string{".", "in", "link", "link/not/yet"} {
		var text strings.Builder
		path := filepath.Join(dir, "written.tsv")
		err := errors.Join(WriteManifest(&text, dir, want, 0), os.MkdirAll(dir, 0o755), os.WriteFile(path, []byte(text.String()), 0o644))
		if err != nil {
			t.Fatal(err)
		}
		if got := entriesOf(path); !reflect.DeepEqual(got, want) {
			t.Errorf("in %s: got %v, want %v", dir, got, want)
		}
	}
}
