package reporting

import (
	"errors"
	"fmt"
	"io"
	"math"
	"strings"
	"testing"

	"github.com/dawgma/dawgma/classify"
	"github.com/dawgma/dawgma/internal/testkit/fixture"
	"github.com/dawgma/dawgma/internal/testkit/oracle"
	"github.com/dawgma/dawgma/refindex"
)

// The places of the taxa of toyIndex.
const (
	bacteria = 1 + iota
	genus
	speciesA
	strain
	speciesB
)

func toyIndex() *refindex.Index {
	top := []refindex.Taxon{{ID: 2, Name: "Bacteria", Rank: "superkingdom"}, {ID: 10, Name: "Genus", Rank: "genus"}}
	var b refindex.Builder
	fixture.Must(0, errors.Join(
		b.AddGenome("=a", append(top[:2:2], refindex.Taxon{ID: 11, Name: "A", Rank: "species"}, refindex.Taxon{ID: 12, Name: "=a", Rank: "strain"})),
		b.AddSequence("c", []byte("ACGT")),
		b.AddGenome("b", append(top[:2:2], refindex.Taxon{ID: 13, Name: "B|<b>", Rank: "species"})),
		b.AddSequence("c", []byte("ACGTACGTACGT")),
	))
	return fixture.Must(b.Build(refindex.BuildOptions{}))
}

// sampleOf returns one whose genomes have the given reads and shares of copies, and that has so many reads without a call.
func sampleOf(unclassified int, genomes ...abundance) *Sample {
	s := &Sample{Name: "s", Reads: unclassified, Composition: new(classify.Composition), KeepsAbsent: true, Warn: func(string) {}}
	for g, a := range genomes {
		strain := classify.Organism{Genome: g, Reads: a.reads, CopyShare: a.copyShare, Records: map[int]float64{g: 1}}
		s.Composition.Species = append(s.Composition.Species, classify.Organism{Reads: a.reads, Strains: []classify.Organism{strain}})
		s.Reads, s.Classified = s.Reads+int(a.reads), s.Classified+int(a.reads)
	}
	return s
}

func expect(t *testing.T, got []byte, want string) {
	t.Helper()
	if string(got) != want {
		t.Errorf("got\n%s\nwant\n%s", got, want)
	}
}

func written(write func(io.Writer) error) []byte {
	var out strings.Builder
	fixture.Must(0, write(&out))
	return []byte(out.String())
}

func TestRowsOfCalls(t *testing.T) {
	f := fixture.Must(NewFormatter(toyIndex().Catalog(), Options{}))
	pair := &classify.Call{Node: genus, Score: 1200, SecondScore: 7, Genomes: []uint32{0, 1}, Mates: []classify.Mate{
		{Length: 150, Hits: []classify.Hit{{Start: 5, End: 40, Node: strain}, {Start: 30, End: 70, Node: strain}, {Start: 60, End: 100, Node: genus}}},
		{Length: 0},
	}}
	expect(t, f.AppendCall(nil, []byte("@p"), pair), "'@p\tC\t10\tGenus\tgenus\t150\t1200\t7\t40\t95\t'=a,b\n")
	expect(t, f.AppendKraken(nil, []byte("@p"), pair), "C\t@p\t10\t150|0\t0:5 12:65 10:30 0:50 |:| 0:0\n")
	none := &classify.Call{Node: classify.Unclassified, Mates: []classify.Mate{{Length: 9}}}
	expect(t, f.AppendCall(nil, []byte("r"), none), "r\tU\t0\tunclassified\tno rank\t9\t0\t0\t0\t0\t\n")
	expect(t, f.AppendKraken(nil, []byte("r"), none), "U\tr\t0\t9\t0:9\n")
}

func TestRowsOfMatches(t *testing.T) {
	f, at := fixture.Must(NewFormatter(toyIndex().Catalog(), Options{})), refindex.Occurrence{Genome: "b", Contig: "c", Start: 3, End: 8, Reverse: true}
	expect(t, f.AppendMEM(nil, []byte("r"), &MEM{1, 6, 2, []uint32{1}, 0, []refindex.Occurrence{at, {Genome: "b", Contig: "d"}}}), "r\t1\t6\t2\tb\tb:c:3:-,b:d:0:+\n")
	expect(t, AppendOccurrence(nil, []byte("p"), 4, at), "c\t3\t8\tp\t4\t-\tb\n")
	expect(t, AppendMS(nil, []byte("r"), nil, nil), "r\t0\t\n")
	expect(t, AppendSPUMONI(nil, []byte("r"), []int32{2, 1, 0}, nil), ">r\n2 1 0 \n")
}

func TestNumeralsEqualFmt(t *testing.T) {
	rng := oracle.Seeded(1)
	values := []int32{math.MaxInt32, 999, 1000, 1023, 1024, 9999, 10_000, 99_999_999, 100_000_000}
	for range 3000 {
		values = append(values, rng.Int32()>>rng.IntN(31))
	}
	want := strings.ReplaceAll(strings.Trim(fmt.Sprint(values), "[]"), " ", ",")
	expect(t, AppendMS([]byte("x"), []byte("r"), values, nil), fmt.Sprintf("xr\t%d\t%s\n", len(values), want))
}

func TestTablesOfASample(t *testing.T) {
	index := toyIndex()
	f, profile := fixture.Must(NewFormatter(index.Catalog(), Options{})), classify.NewCounts(index.Catalog())
	a, b := classify.Call{Node: strain, Genomes: []uint32{0}}, classify.Call{Node: speciesB, Genomes: []uint32{1}}
	profile.Add([]classify.Call{a, b, b, b, {Node: classify.Unclassified}})
	expect(t, written(func(w io.Writer) error { return f.writeKrakenReport(w, profile) }), ` 20.00	1	1	U	0	unclassified
 80.00	4	0	R	1	root
 80.00	4	0	D	2	  Bacteria
 80.00	4	0	G	10	    Genus
 60.00	3	3	S	13	      B|<b>
 20.00	1	0	S	11	      A
 20.00	1	1	S1	12	        =a
`)
	sample := sampleOf(1, abundance{1, 0.5}, abundance{3, 0.5})
	expect(t, written(func(w io.Writer) error { return f.writeAbundances(w, sample) }), `level	name	taxid	reads	read_share	copy_share
genome	'=a	12	1.00	0.25000000	0.50000000
genome	b	13	3.00	0.75000000	0.50000000
species	A	11	1.00	0.25000000	0.50000000
species	B|<b>	13	3.00	0.75000000	0.50000000
`)
	expect(t, written(func(w io.Writer) error { return f.writeCAMI(w, sample) }), `@SampleID:s
@Version:0.10.0
@Ranks:superkingdom|phylum|class|order|family|genus|species|strain
@@TAXID	RANK	TAXPATH	TAXPATHSN	PERCENTAGE
2	superkingdom	2	Bacteria	100.000000
10	genus	2|||||10	Bacteria|||||Genus	100.000000
11	species	2|||||10|11	Bacteria|||||Genus|A	50.000000
13	species	2|||||10|13	Bacteria|||||Genus|B_<b>	50.000000
12	strain	2|||||10|11|12	Bacteria|||||Genus|A|=a	50.000000
`)
	expect(t, written(func(w io.Writer) error { return f.writeKrona(w, sample) }), "1\tunclassified\n1\tBacteria\tGenus\tA\t'=a\n3\tBacteria\tGenus\tB|(b)\tb\n")

	var table SampleTable
	only := classify.NewCounts(index.Catalog())
	only.Add([]classify.Call{{Node: bacteria}, {Node: speciesA}})
	table.Add("+s", only)
	table.Add("empty", classify.NewCounts(index.Catalog()))
	expect(t, written(func(w io.Writer) error { return table.Write(w, index.Catalog()) }), `taxid	name	rank	'+s	empty
0	unclassified	no rank	0	0
1	root	no rank	2	0
2	Bacteria	superkingdom	2	0
10	Genus	genus	1	0
11	A	species	1	0
`)
}

func BenchmarkAppendMS(b *testing.B) {
	ms := make([]int32, 150)
	for i := range ms {
		ms[i] = int32(len(ms) - i)
	}
	var row []byte
	b.SetBytes(int64(len(ms)))
	for b.Loop() {
		row = AppendMS(row[:0], []byte("read"), ms, nil)
	}
}

func BenchmarkAppendCall(b *testing.B) {
	f := fixture.Must(NewFormatter(toyIndex().Catalog(), Options{}))
	call := &classify.Call{Node: genus, Score: 135, Genomes: []uint32{0, 1}, Mates: []classify.Mate{{Length: 150, Hits: []classify.Hit{{End: 150, Node: genus}}}}}
	var row []byte
	for b.Loop() {
		row = f.AppendCall(row[:0], []byte("read"), call)
	}
}

func ExampleAppendMS() {
	fmt.Print(MSHeader, string(AppendMS(nil, []byte("read1"), []int32{3, 2, 1}, nil)))
	// Output:
	// read_id	length	ms
	// read1	3	3,2,1
}
