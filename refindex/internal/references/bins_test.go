package references

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/dawgma/dawgma/internal/testkit/errtest"
)

const threeContigs = ">s1\nA\n>s2\nC\n>s3\nG\n"

func TestUnbinnedContigsAreNoGenome(t *testing.T) {
	const zeroWarning = "its bin 0 is taken for a genome"
	withoutZero, withZero := transcript{"1[1] s1=A s3=G"}, transcript{"1[1] s1=A s3=G", "0[0] s2=C"}
	for _, test := range []struct {
		name, file, table string
		want              transcript
		warns             bool
	}{
		{"MetaBAT", "map", "ContigName\tClusterId\ns1\t1\ns2\t0\ns3\t1\n", withoutZero, false},
		{"MetaBAT's header, added with commas", "map", metaBATHeader + "\ns1\t1\ns2\t0\ns3\t1\n", withoutZero, false},
		{"MetaBAT's header in an stb file", "map.stb", metaBATHeader + "\ns1\t1\ns2\t0\ns3\t1\n", withoutZero, false},
		{"MetaBAT's files", "map.stb", "s1\tb.1.fa\ns2\tb.unbinned.fa\ns3\tb.tooShort.fa\n", transcript{"b.1[b.1] s1=A"}, false},
		{"MaxBin's files", "map", "s1\tb.001\ns2\tb.noclass\ns3\tb.tooshort\n", transcript{"b.001[b.001] s1=A"}, false},
		{"a missing value", "map", "s1\tb\ns2\tNA\ns3\tb\n", transcript{"b[b] s1=A s3=G"}, false},
		{"CONCOCT", "map", "contig_id,cluster_id\ns1,1\ns2,0\ns3,1\n", withZero, false},
		{"SemiBin", "map", "contig\tbin\ns1\t1\ns2\t0\ns3\t-1\n", transcript{"1[1] s1=A", "0[0] s2=C"}, false},
		{"an unknown binner", "map", "contig\tbin\ns1\t1\ns2\t0\ns3\t1\n", withZero, true},
	} {
		t.Run(test.name, func(t *testing.T) {
			enter(t, files{"x.fa": threeContigs, test.file: test.table})
			got, warnings, err := load(Options{Paths: []string{"x.fa"}, Maps: []string{test.file}, SkipUnmapped: true})
			if err != nil || !slices.Equal(got, test.want) {
				t.Errorf("got %q, %v, want %q", got, err, test.want)
			}
			if strings.Contains(fmt.Sprint(warnings), zeroWarning) != test.warns {
				t.Errorf("got the warnings %q", warnings)
			}
		})
	}
}

func TestATableWithTheBinFirstIsToldToGetAHeader(t *testing.T) {
	shared, apart := transcript{"p[p] s1=A s2=C", "q[q] s3=G"}, transcript{"p[p] s1=A", "q[q] s2=C", "r[r] s3=G"}
	for _, test := range []struct {
		name, file, table, fault string
		want                     transcript
	}{
		{"tabs", "map", "p\ts1\np\ts2\nq\ts3\n", `line 2: "p" is put in the bin "s2" here, and in "s1" earlier`, shared},
		{"commas", "map", "p,s1\np,s2\nq,s3\n", `found "p,s1"`, shared},
		{"an stb file", "map.stb", "p\ts1\np\ts2\nq\ts3\n", `line 2: "p" is put in the bin "s2"`, shared},
		{"one contig in each bin", "map", "p\ts1\nq\ts2\nr\ts3\n", `("s1") has no bin or lineage, but is itself named as a bin (map: line 1)`, apart},
	} {
		t.Run(test.name, func(t *testing.T) {
			options := Options{Paths: []string{"x.fa"}, Maps: []string{test.file}}
			enter(t, files{"x.fa": threeContigs, test.file: test.table})
			_, _, err := load(options)
			errtest.Want(t, err, test.fault, "add the first line bin,contig")

			enter(t, files{"x.fa": threeContigs, test.file: "bin,contig\n" + test.table})
			if got, _, err := load(options); err != nil || !slices.Equal(got, test.want) {
				t.Errorf("with the header: got %q, %v, want %q", got, err, test.want)
			}
		})
	}
	enter(t, files{"x.fa": threeContigs, "map": "p\ts1\np\ts2\nq\ts3\n"})
	_, _, err := load(Options{Paths: []string{"x.fa"}, Maps: []string{"map"}, TaxonomyDir: "tax"})
	errtest.Want(t, err, `the taxid "s1"`, "add the first line bin,contig")
}
