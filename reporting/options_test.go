package reporting

import (
	"fmt"
	"io"
	"slices"
	"strings"
	"testing"

	"github.com/dawgma/dawgma/internal/index"
	"github.com/dawgma/dawgma/internal/testkit/fixture"
	"github.com/dawgma/dawgma/internal/testkit/oracle"
)

func namesOnly(genomes []index.Genome) *Formatter {
	return &Formatter{genomes: genomes, names: newNameTable(genomes)}
}

func TestGenomeCellsEqualJoinedNames(t *testing.T) {
	rng := oracle.Seeded(1)
	for range 500 {
		genomes := make([]index.Genome, 1+rng.IntN(300))
		longest := 1 + rng.IntN(70)
		density := 1.3 * rng.Float64()
		var numbers []uint32
		var names []string
		for g := range genomes {
			genomes[g].Name = oracle.Random(rng, "abcdef", 1+rng.IntN(longest))
			if rng.Float64() < density {
				numbers = append(numbers, uint32(g))
				names = append(names, genomes[g].Name)
			}
		}
		f := namesOnly(genomes)
		expect(t, f.appendGenomes([]byte("x"), numbers, 0), "x"+strings.Join(names, ","))
		limit := 1 + rng.IntN(len(names)+2)
		if limit < len(names) {
			names = append(names[:limit], fmt.Sprint("+", len(names)-limit))
		}
		f.options.MaxGenomes = limit
		expect(t, f.appendGenomes(nil, numbers, 0), strings.Join(names, ","))
		expect(t, f.appendGenomes(nil, numbers[:min(limit, len(numbers))], max(len(numbers)-limit, 0)), strings.Join(names, ","))
	}
}

func TestARowNames20OfOver1000Genomes(t *testing.T) {
	genomes := slices.Repeat([]index.Genome{{Name: "g"}}, 1001)
	f, numbers := namesOnly(genomes), make([]uint32, len(genomes))
	expect(t, f.appendGenomes(nil, numbers[:1000], 0), strings.Repeat("g,", 999)+"g")
	expect(t, f.appendGenomes(nil, numbers, 0), strings.Repeat("g,", 20)+"+981")
	f.options.MaxGenomes = 1001
	expect(t, f.appendGenomes(nil, numbers, 0), strings.Repeat("g,", 1000)+"g")
}

func TestAbundancesAtOtherRanks(t *testing.T) {
	index := toyIndex()
	table := func(ranks ...string) []byte {
		f := fixture.Must(NewFormatter(index.Catalog(), Options{AbundanceRanks: ranks}))
		return written(func(w io.Writer) error {
			return f.writeAbundances(w, sampleOf(0, abundance{1, 0.5}, abundance{3, 0.5}))
		})
	}
	expect(t, table("strain", "species", "Genus", "genome", "strain"), string(table())+
		"strain\t'=a\t12\t1.00\t0.25000000\t0.50000000\ngenus\tGenus\t10\t4.00\t1.00000000\t1.00000000\n")
	_, err := NewFormatter(index.Catalog(), Options{AbundanceRanks: []string{"tribe"}})
	expect(t, fmt.Append(nil, err), `the index's taxonomy has no rank "tribe"; its ranks are: superkingdom, genus, species, strain, genome`)
}

func TestBedGraphMergesRuns(t *testing.T) {
	expect(t, AppendBedGraph(nil, []byte("@r"), []int32{0, 0, 1200, 7, 7, 7, 0}, nil), "@r\t0\t2\t0\n@r\t2\t3\t1200\n@r\t3\t6\t7\n@r\t6\t7\t0\n")
	expect(t, AppendBedGraph(nil, []byte("r"), nil, nil), "")
	expect(t, AppendBedGraph(nil, nil, []int32{1}, nil), "unnamed\t0\t1\t1\n")
}

func BenchmarkAppendGenomes(b *testing.B) {
	rng := oracle.Seeded(1)
	genomes := make([]index.Genome, 600)
	sets := make([][]uint32, 100)
	for g := range genomes {
		genomes[g].Name = fmt.Sprintf("%06d", g)
		for s := range sets {
			if rng.IntN(2) == 0 {
				sets[s] = append(sets[s], uint32(g))
			}
		}
	}
	f := namesOnly(genomes)
	var rows []byte
	for b.Loop() {
		rows = rows[:0]
		for _, set := range sets {
			rows = f.appendGenomes(rows, set, 0)
		}
	}
	b.SetBytes(int64(len(rows)))
}
