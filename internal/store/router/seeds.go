package router

import (
	"math/bits"
	"slices"

	"github.com/dawgma/dawgma/internal/store/dictionary"
	"github.com/dawgma/dawgma/internal/store/dna"
	"github.com/dawgma/dawgma/internal/store/minimizer"
	"github.com/dawgma/dawgma/internal/store/succinct"
)

const (
	// RoutingSpacing is how many K-mers there are for each seed. With half as many
	// seeds, short reads of other strains than the indexed ones lose 3% of their calls.
	RoutingSpacing = 15
	// FilterSpacing is the same for a host filter. No search follows a filter's answer, so its seeds must be dense
	// enough to fall among the few K-mers of a noisy read that have no error.
	FilterSpacing = 7
	// mostDenseKmers is the most K-mers that a host may have for its filter to make all of them seeds. That many take a
	// little less room than the filter of a human genome does at FilterSpacing.
	mostDenseKmers = 350_000_000
	// shortestT is a lower bound on T, which keeps ties between hashes rare. Only a tiny collection has so small a K
	// that the bound applies.
	shortestT = 7
)

// A Scheme says which K-mers are seeds: the open syncmers with these lengths. Its
// JSON form is part of the router's file.
type Scheme struct {
	K int `json:"k"`
	T int `json:"t"`
}

// NewScheme returns the scheme for the K of a dictionary, and an odd spacing.
func NewScheme(k, spacing int) Scheme { return Scheme{K: k, T: max(k-spacing+1, min(k, shortestT))} }

// Spacing returns about how many K-mers there are for each seed.
func (s Scheme) Spacing() int { return s.K - s.T + 1 }

func (s Scheme) isValid() bool {
	return 1 <= s.T && s.T <= s.K && s.K <= minimizer.MaxK && s.K%2 == 1 && s.T%2 == 1
}

// A Key is the hash of a seed, which both strands share.
type Key = uint64

// A Seeder finds the seeds of a batch. It is not for concurrent use.
type Seeder struct {
	k        int
	mask     uint64
	syncmers *minimizer.Syncmers

	// These describe the batch that was loaded last. firstOpposite is where the reverse complement of the K-mer at
	// position 0 starts, so that of the K-mer at p starts at firstOpposite-p.
	batch         *dna.Batch
	bases         dna.Packed
	firstOpposite int
	marks         succinct.Bitmap
	places        []int32

	// own is the batch into which references are copied to find their seeds, and keys has the result.
	own  dna.Batch
	keys []Key
}

// NewSeeder returns a seeder for s.
func (s Scheme) NewSeeder() *Seeder {
	return &Seeder{k: s.K, mask: dna.Mask(min(s.K, dna.WindowBases)), syncmers: minimizer.NewSyncmers(s.K, s.T)}
}

// Load finds the seeds of a batch, which the Append methods and Key then refer to. The batch must not change while they
// are used.
func (s *Seeder) Load(batch *dna.Batch) {
	text := batch.Duplex()
	s.batch = batch
	s.bases = text.Bases
	s.firstOpposite = text.Opposite(0, s.k)
	s.marks = s.syncmers.Find(text)
}

// AppendPlaces appends the positions at which the seeds of read i start, in order.
func (s *Seeder) AppendPlaces(dst []int32, i int) []int32 {
	for _, run := range s.batch.Runs(i) {
		end := run.End - s.k + 1
		for from := run.Start; from < end; from += 64 {
			for marks := window(s.marks, from, end); marks != 0; marks &= marks - 1 {
				dst = append(dst, int32(from+bits.TrailingZeros64(marks)))
			}
		}
	}
	return dst
}

// AppendAllPlaces appends the positions at which any K-mer of read i starts, in order.
func (s *Seeder) AppendAllPlaces(dst []int32, i int) []int32 {
	for _, run := range s.batch.Runs(i) {
		kmers := max(run.End-run.Start-s.k+1, 0)
		dst = slices.Grow(dst, kmers)
		places := dst[len(dst):][:kmers]
		for j := range places {
			places[j] = int32(run.Start + j)
		}
		dst = dst[:len(dst)+kmers]
	}
	return dst
}

// Key returns the key of the seed at a position. K may exceed the bases of one window, so it hashes the first window of
// each strand, and those two cover the whole K-mer.
func (s *Seeder) Key(at int32) Key {
	return dictionary.Hash(s.bases.Window(int(at))&s.mask, s.bases.Window(s.firstOpposite-int(at))&s.mask)
}

// AppendKeys appends the keys of the seeds of read i, in order. It leaves out a key that equals the one before it, so
// that a poly-G tail or a short tandem repeat counts once.
func (s *Seeder) AppendKeys(dst []Key, i int) []Key {
	first := len(dst)
	s.places = s.AppendPlaces(s.places[:0], i)
	for _, at := range s.places {
		if key := s.Key(at); len(dst) == first || key != dst[len(dst)-1] {
			dst = append(dst, key)
		}
	}
	return dst
}

// window returns the bits of marks at the positions [from, end), or the first 64 of them.
func window(marks succinct.Bitmap, from, end int) uint64 {
	return marks.Window(from) & (^uint64(0) >> (max(64-(end-from), 0) & 63))
}

// batchBases is how many K-mers of a reference are taken at a time.
const batchBases = 1 << 16

// EachKeyIn calls visit with the keys of all the seeds of a sequence, some at a time.
func (s *Seeder) EachKeyIn(seq *dna.Sequence, visit func([]Key)) {
	for run := range seq.Runs() {
		s.addKmers(seq.Bases, run.Start, run.End-s.k+1, visit)
	}
	s.flush(visit)
}

// addKmers adds to the seeder's own batch the K-mers of text that start in [start, end).
func (s *Seeder) addKmers(text dna.Packed, start, end int, visit func([]Key)) {
	for from := start; from < end; from += batchBases {
		s.own.AddCopy(text, from, min(batchBases, end-from)+s.k-1)
		if s.own.Strands.Len() >= batchBases {
			s.flush(visit)
		}
	}
}

// flush gives visit the keys of the seeder's own batch, and empties that.
func (s *Seeder) flush(visit func([]Key)) {
	s.Load(&s.own)
	s.keys = s.keys[:0]
	for i := range s.own.Reads {
		s.keys = s.AppendKeys(s.keys, i)
	}
	visit(s.keys)
	s.own.Reset()
}

// EachKeyOf calls visit with the keys of all the seeds of a pruned graph, some at a time. It reads the unitigs of the
// graph's dictionary, which have each K-mer once, so the sequence that relatives share is read only once.
func (s *Seeder) EachKeyOf(d *dictionary.Dictionary, text dna.Packed, visit func([]Key)) {
	for joined := range d.Stretches(0, d.Unitigs) {
		s.addKmers(text, joined.Start, joined.End, visit)
	}
	s.flush(visit)
}
