package references

import (
	"crypto/md5"
	"fmt"
	"strings"
	"testing"

	"github.com/dawgma/dawgma/internal/testkit/errtest"
)

func TestIncompleteDownloadsAreRefused(t *testing.T) {
	const (
		data   = "p/ncbi_dataset/data/"
		first  = data + "GCF_000000001.1/GCF_000000001.1_x_genomic.fna"
		second = data + "GCF_000000002.1/GCF_000000002.1_x_genomic.fna"
		chr1   = data + "GCF_000000001.1/chr1.fna"
		chr2   = data + "GCF_000000001.1/chr2.fna"
		whole  = ">c\nACGTACGT\n"
		cut    = ">c\nACGTA"
	)
	assembly := func(number int, stats string) string {
		return fmt.Sprintf(`{"accession":"GCF_00000000%d.1",%s"organism":{"organismName":"O","taxId":7}}`+"\n", number, stats)
	}
	sums := func(paths ...string) (list string) {
		for _, path := range paths {
			list += fmt.Sprintf("%x  %s\n", md5.Sum([]byte(whole)), strings.TrimPrefix(path, "p/"))
		}
		return list
	}
	const report, eight = data + genomeReport, `"assemblyStats":{"totalSequenceLength":"8"},`
	const viruses = `{"accession":"c","length":8,"virus":{"taxId":7}}` + "\n" + `{"accession":"d","length":8,"virus":{"taxId":7}}` + "\n"
	for _, test := range []struct {
		name     string
		files    files
		want     []string // The error has these words. Without any, the package is whole.
		skipping int      // It is the number of genomes with SkipUnmapped.
	}{
		{"whole", files{first: whole, report: assembly(1, eight), "p/md5sum.txt": sums(first)}, nil, 1},
		{"masked and wrapped", files{first: ">c\r\nACGT\r\nacNN\r\n", report: assembly(1, eight), "p/md5sum.txt": sums(first)}, nil, 1},
		{"short by the report only", files{first: whole, report: assembly(1, strings.Replace(eight, "8", "9", 1)), "p/md5sum.txt": sums(first)}, nil, 1},
		{"one chromosome of several", files{chr1: cut, report: assembly(1, eight)}, nil, 1},
		{"cut", files{first: cut, report: assembly(1, eight)}, []string{"GCF_000000001.1 is shorter than its report says", "delete " + first, "rehydrate"}, 0},
		{"cut, by its checksum", files{first: cut, report: assembly(1, ""), "p/md5sum.txt": sums(first)}, []string{"checksum", first}, 0},
		{"a cut chromosome", files{chr1: whole, chr2: cut, report: assembly(1, eight), "p/md5sum.txt": sums(chr1, chr2)}, []string{"checksum", chr2}, 0},
		{"a missing chromosome", files{chr1: whole, report: assembly(1, eight), "p/md5sum.txt": sums(chr1, chr2)}, []string{chr2 + " is missing"}, 1},
		{"a missing assembly", files{first: whole, report: assembly(1, "") + assembly(2, ""), "p/md5sum.txt": sums(first, second)},
			[]string{"1 in all", "GCF_000000002.1 is missing", "rehydrate", "--skip-unmapped"}, 1},
		{"all viruses", files{data + "genomic.fna": whole + ">d\nAAAACCCC\n", data + virusReport: viruses}, nil, 2},
		{"cut viruses", files{data + "genomic.fna": whole, data + virusReport: viruses}, []string{"8 bases of 16"}, 0},
	} {
		t.Run(test.name, func(t *testing.T) {
			enter(t, test.files)
			_, _, err := load(Options{Paths: []string{"p"}})
			if test.want == nil && err != nil {
				t.Error(err)
			}
			errtest.Want(t, err, test.want...)
			genomes, _, err := load(Options{Paths: []string{"p"}, SkipUnmapped: true})
			if (err == nil) != (test.skipping > 0) || err == nil && len(genomes) != test.skipping {
				t.Errorf("skipping gave %q and %v", genomes, err)
			}
		})
	}
}

func TestARowThatStartsWithAHashIsNeverLostUnseen(t *testing.T) {
	enter(t, files{
		"#12.fa": ">c\nACGT\n", "by-path": "path\na.fa\n#12.fa\n", "by-name": "name,path\na,a.fa\n#12,in/b.FNA.gz\n",
		"quoted": "path\na.fa\n\"#12.fa\"\n", "comments": "path\na.fa\n#in/b.FNA.gz\n# #12.fa\n",
	})
	for _, manifest := range []string{"by-path", "by-name"} {
		_, _, err := load(Options{Manifests: []string{manifest}})
		errtest.Want(t, err, manifest+": line 3", "double quotes", "--skip-unmapped")
		if genomes, _, err := load(Options{Manifests: []string{manifest}, SkipUnmapped: true}); err != nil || len(genomes) != 1 {
			t.Errorf("%s: skipping gave %q and %v", manifest, genomes, err)
		}
	}
	for manifest, want := range map[string]int{"quoted": 2, "comments": 1} {
		if genomes, warnings, err := load(Options{Manifests: []string{manifest}}); err != nil || len(genomes) != want || warnings != nil {
			t.Errorf("%s: got %q, %q and %v", manifest, genomes, warnings, err)
		}
	}
}
