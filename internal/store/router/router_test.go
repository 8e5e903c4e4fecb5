package router

import (
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/dawgma/dawgma/internal/store/dna"
	"github.com/dawgma/dawgma/internal/store/indexfile"
	"github.com/dawgma/dawgma/internal/store/succinct"
	"github.com/dawgma/dawgma/internal/testkit/oracle"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

// write returns the file of a router for the keys of each part.
func write(t testing.TB, shape Shape, keys [][]Key) *indexfile.File {
	path := filepath.Join(t.TempDir(), "router")
	file := must(os.Create(path))
	out, packer := must(shape.NewWriter(file)), shape.NewPacker()
	for number := range shape.Slices() {
		for part := range keys {
			for _, key := range keys[part] {
				if slice, slot := shape.Slot(key); slice == number {
					packer.Add(uint32(part), []uint32{slot})
				}
			}
		}
		must(0, out.Add(must(packer.Pack(number))))
	}
	header := must(out.Close())
	must(0, file.Close())
	parsed := must(indexfile.Parse(must(os.ReadFile(path))))
	must(0, parsed.Verify(func(string) bool { return true }, nil))
	if parsed.Checksum() != header.Checksum() {
		t.Fatal("the writer tells another checksum than its file has")
	}
	return parsed
}

func TestHoldersAreThePartsWithTheSameSlot(t *testing.T) {
	for seed, shape := range []Shape{{Parts: 1, Buckets: 1}, {Parts: 3, Buckets: 40}, {Parts: 300, Buckets: 700}, {Parts: 17, Buckets: 1<<bucketBits + 9000}} {
		rng := oracle.Seeded(seed)
		shape.Scheme = NewScheme(23, RoutingSpacing)
		shape.FingerprintBits = mostFingerprintBits - seed
		type place struct {
			slice int
			slot  uint32
		}
		placeOf := func(key Key) place {
			slice, slot := shape.Slot(key)
			return place{slice, slot}
		}
		keys, asked, want := make([][]Key, shape.Parts), []Key{0, ^Key(0)}, map[place][]uint32{}
		for range min(shape.Buckets*entriesPerBucket, 20_000) {
			key := rng.Uint64()
			asked = append(asked, key, rng.Uint64())
			// A few seeds are in hundreds of parts, as those of ribosomal genes are.
			for range 1 + rng.IntN(2) + rng.IntN(100)/99*500 {
				part := rng.IntN(shape.Parts)
				keys[part] = append(keys[part], key)
				want[placeOf(key)] = append(want[placeOf(key)], uint32(part))
			}
		}
		finder := Finder{Router: must(New(write(t, shape, keys)))}
		got := make([][]uint32, len(asked))
		for _, holder := range finder.AppendHolders(nil, asked) {
			got[holder.Key] = append(got[holder.Key], holder.Part)
		}
		for i, key := range asked {
			if parts := slices.Compact(slices.Sorted(slices.Values(want[placeOf(key)]))); !slices.Equal(got[i], parts) {
				t.Fatalf("%+v: key %d is in %v, want %v", shape, i, got[i], parts)
			}
		}
	}
}

func batchOf(reads ...string) *dna.Batch {
	batch := new(dna.Batch)
	for _, read := range reads {
		batch.Add([]byte(read), nil)
	}
	return batch
}

func keysOf(scheme Scheme, seq string) []Key {
	seeder := scheme.NewSeeder()
	seeder.Load(batchOf("ACGTN", seq))
	return seeder.AppendKeys(nil, 1)
}

func TestSeedsDependOnTheKmerAlone(t *testing.T) {
	rng := oracle.Seeded(1)
	seq := oracle.Random(rng, "ACGT", 1500) + "NN" + oracle.Random(rng, "ACGT", 1500)
	for _, k := range []int{13, 23, 29, 31} {
		scheme := NewScheme(k, RoutingSpacing)
		var want []Key
		for at := range len(seq) - k + 1 {
			want = append(want, keysOf(scheme, seq[at:at+k])...)
		}
		opposite := keysOf(scheme, oracle.ReverseComplement(seq))
		slices.Reverse(opposite)
		if got := keysOf(scheme, seq); !slices.Equal(got, want) || !slices.Equal(opposite, want) {
			t.Errorf("K %d: %d seeds, %d on the other strand, and %d of single K-mers", k, len(got), len(opposite), len(want))
		}
		if spacing := float64(len(seq)) / float64(len(want)*scheme.Spacing()); spacing < 0.85 || spacing > 1.2 {
			t.Errorf("K %d: seeds are %.2f times as far apart as planned", k, spacing)
		}
		for _, unit := range []string{"G", "AC", "TTAGGG"} {
			if got := keysOf(scheme, strings.Repeat(unit, 100)); len(got) == 0 || unit == "G" && len(got) > 1 {
				t.Errorf("K %d: a repeat of %s has %d seeds", k, unit, len(got))
			}
		}
	}
}

// routerOf has a part for each sequence. It is so roomy that it names no part falsely.
func routerOf(t *testing.T, scheme Scheme, parts ...string) (*Router, [][]Key) {
	var keys [][]Key
	for _, seq := range parts {
		keys = append(keys, keysOf(scheme, seq))
	}
	return must(New(write(t, Shape{Scheme: scheme, Parts: len(parts), Buckets: 1 << 20, FingerprintBits: 14}, keys))), keys
}

// naiveRoute is the rule that Route describes.
func naiveRoute(parts [][]Key, keys []Key) (chosen []uint32) {
	var sample []Key
	for i, key := range keys {
		if nearer := min(i, len(keys)-1-i); nearer%sampleStride == 0 && 2*i+1 != len(keys) {
			sample = append(sample, key)
		}
	}
	votes := func(keys []Key) (counts []int, all int) {
		for _, held := range parts {
			count := len(slices.DeleteFunc(slices.Clone(keys), func(key Key) bool { return !slices.Contains(held, key) }))
			counts = append(counts, count)
			all += count
		}
		return counts, all
	}
	if counts, all := votes(sample); slices.Max(counts) == all && all >= 2 && sampleStride*all >= len(sample) {
		return []uint32{uint32(slices.Index(counts, all))}
	}
	counts, _ := votes(keys)
	for part, count := range counts {
		if count > 0 && 2*count+1 >= slices.Max(counts) {
			chosen = append(chosen, uint32(part))
		}
	}
	return chosen
}

func mixedReads(rng *rand.Rand, parts []string) (reads []string) {
	for range 1500 {
		read := oracle.Random(rng, "ACGT", rng.IntN(30))
		for range rng.IntN(4) {
			read += oracle.Mutate(rng, parts[rng.IntN(len(parts))][rng.IntN(1000):][:rng.IntN(1<<(4+rng.IntN(6)))], rng.IntN(8))
		}
		reads = append(reads, read)
	}
	return reads
}

func TestRoutesFollowTheRule(t *testing.T) {
	rng, scheme := oracle.Seeded(3), NewScheme(21, RoutingSpacing)
	var parts []string
	for _, genome := range append(oracle.Family(rng, 3, 2000, 40), oracle.Family(rng, 2, 2000, 5)...) {
		parts = append(parts, genome.Contigs[0])
	}
	router, held := routerOf(t, scheme, parts...)
	reads := mixedReads(rng, parts)
	for mates := 1; mates <= 2; mates++ {
		first, sizes := 0, map[int]bool{}
		router.NewVoter(make([]int, router.Parts)).Route(batchOf(reads...), mates, func(got []uint32, seeded bool) {
			var keys []Key
			for _, read := range reads[first : first+mates] {
				keys = append(keys, keysOf(scheme, read)...)
			}
			if want := naiveRoute(held, keys); !slices.Equal(got, want) || seeded != (len(keys) > 0) {
				t.Fatalf("read %d with %d seeds goes to %v, want %v", first, len(keys), got, want)
			}
			sizes[len(got)] = true
			first += mates
		})
		if first != len(reads) || !sizes[0] || !sizes[1] || !sizes[3] {
			t.Errorf("it routed %d reads, to these numbers of parts: %v", first, sizes)
		}
	}
}

func TestAPolyGTailDoesNotOutvoteARead(t *testing.T) {
	rng, tail := oracle.Seeded(4), strings.Repeat("G", 90)
	genome := oracle.Random(rng, "ACGT", 500)
	router, _ := routerOf(t, NewScheme(23, RoutingSpacing), genome, oracle.Random(rng, "ACGT", 100)+tail)
	router.NewVoter(make([]int, router.Parts)).Route(batchOf(genome[:70]+tail), 1, func(parts []uint32, _ bool) {
		if !slices.Contains(parts, 0) {
			t.Errorf("it goes to %v", parts)
		}
	})
}

// A section is replaced, so that the fuzzer reaches what New parses.
func FuzzNew(f *testing.F) {
	file := write(f, Shape{Scheme: NewScheme(23, RoutingSpacing), Parts: 2, Buckets: 3, FingerprintBits: 14}, [][]Key{{1 << 60, 1 << 63}, {5}})
	for i, section := range file.Sections {
		f.Add(uint8(i), section.Data)
	}
	f.Fuzz(func(t *testing.T, section uint8, data []byte) {
		sections := slices.Clone(file.Sections)
		sections[int(section)%len(sections)].Data = data
		if router, err := New(indexfile.New(indexfile.DatabaseVersion, sections)); err == nil && len(router.slices) != router.Slices() {
			t.Errorf("%+v has %d slices", router.Shape, len(router.slices))
		}
	})
}

func TestAFilterHasEveryKmerOnlyIfItStaysSmallerThanAHumans(t *testing.T) {
	const humanSeeds = 390_000_000
	sparse := NewScheme(25, FilterSpacing)
	for seeds, spacing := range map[int]int{0: 1, 1000: 1, mostDenseKmers / FilterSpacing: 1, mostDenseKmers/FilterSpacing + 1: FilterSpacing, humanSeeds: FilterSpacing} {
		shape := NewFilterShape(sparse, seeds)
		if entries := seeds * FilterSpacing / spacing; shape.Spacing() != spacing || shape.Buckets != entries/entriesPerBucket+1 || entries > humanSeeds {
			t.Errorf("%d seeds get %+v", seeds, shape)
		}
	}
}

func TestChanceRateIsThatOfRandomReads(t *testing.T) {
	rng := oracle.Seeded(5)
	const bases = 200_000
	shape := NewFilterShape(NewScheme(15, FilterSpacing), bases/FilterSpacing)
	keysOf := func(length int) (all []Key) {
		shape.NewSeeder().EachKeyIn(dna.SequenceOf([]byte(oracle.Random(rng, "ACGT", length))), func(keys []Key) { all = append(all, keys...) })
		return all
	}
	finder := Finder{Router: must(New(write(t, shape, [][]Key{keysOf(bases)})))}
	asked := keysOf(10 * bases)
	holders, neighbours := finder.AppendHolders(nil, asked), 0
	for i := 1; i < len(holders); i++ {
		neighbours += succinct.Bit(holders[i].Key == holders[i-1].Key+1)
	}
	for distance, rate := range map[int]float64{shape.K: float64(len(holders)) / float64(len(asked)), 1: float64(neighbours) / float64(len(holders))} {
		if want := shape.ChanceRate(distance); rate < 0.8*want || rate > 1.2*want {
			t.Errorf("at a distance of %d the rate is %v, want %v", distance, rate, want)
		}
	}
}
