// Package strains finds the strains of one species in a sample, and their shares. It looks only at the sites where the
// species' genomes differ, and takes the sequence that a genome lacks as unknown. So runs of N, breaks between contigs
// and plasmids count neither for a genome nor against it.
//
// sites.go finds the sites, and finder.go counts the reads' alleles there. panel.go says which genomes have each
// allele, and model.go joins the two. mixture.go fits a mixture of some genomes to them, and search.go chooses those
// genomes. docs/calls.md has a worked example.
//
// In this package, a genome is a whole assembly, and is named by its place in its group. A marker is a minor allele,
// and has nothing to do with the markers of package sample.
package strains

import (
	"math"
	"math/bits"
	"slices"
	"sync"

	"github.com/dawgma/dawgma/classify/internal/organisms"
	"github.com/dawgma/dawgma/internal/store/dna"
	"github.com/dawgma/dawgma/internal/store/mem"
	"github.com/dawgma/dawgma/internal/store/radix"
)

// A site is a (K−1)-mer, read on one strand, that the genomes continue with different bases. Each of
// those K-mers is an allele. So a SNP makes two sites, one on either side.
//
// The key of a (K−1)-mer is its lesser strand, moved to the top of a word and multiplied by mixer.
// The key of an allele adds 4 if it continues the greater strand, and then its last base.
const (
	mixer, unmixer = 0x9e3779b97f4a7c15, 0xf1de83e19937733d // Their product is 1.
	alleleBits     = 7

	// A read shows an allele only if it matches some genome for flank bases more, and for leastWindow
	// bases in all. An indel or a cluster of errors would otherwise pass for an allele too often.
	flank, leastWindow = 7, 32

	// In genomes of up to smallLength bases, sites are sought among all K-mers, and not only at the ends of unitigs.
	// That adds the few sites inside unitigs, which arise where two variants K bases apart always occur together.
	smallLength = 500_000
	// MostLength is the length of the longest genome whose strains are told apart.
	MostLength = 100_000_000
)

// Sites holds all the sites of one group. It is safe for concurrent use.
type Sites struct {
	k       int
	alleles int
	// slots is a hash table with linear probing that is kept in order of key. An empty slot has the greatest key, so a
	// search ends at the first key that is not less than its own. Searches start in the first homes slots.
	slots []slot
	homes uint64
	// filter is a blocked Bloom filter of the keys, with one bit a key. Consecutive (K−1)-mers of a read share one word
	// of it, and so one cache miss. A key is therefore set in blockWindows words, one for each place that it can have
	// in a block.
	filter []uint64

	// The markers are found for the first sample in which the group is present.
	panelOnce sync.Once
	panel
}

// A slot has the sites of both strands of a (K−1)-mer. Alleles are numbered in order of key.
type slot struct {
	key     uint64
	first   uint32
	alleles uint8 // It has a bit for each allele, at the low three bits of that allele's key.
}

// NewSites finds the sites of a view's group.
func NewSites(v *organisms.View) *Sites {
	s := &Sites{k: v.K}
	onlyEnds := v.Group.Length > smallLength && v.SharesUnitigs()
	// To save memory, the keys of all K-mers are collected in several passes, each for one value of their leading bits.
	const basesPerSlice, mostSliceBits = 2 << 20, 4
	sliceBits := min(bits.Len(uint(v.Group.Length/basesPerSlice)), mostSliceBits)
	if onlyEnds {
		sliceBits = 0
	}
	var found []slot
	for slice := range uint64(1) << sliceBits {
		var keys, spare []uint64
		limit := 4 * basesPerSlice
		add := func(kmer uint64) {
			if key := s.keyOf(kmer); key>>(64-sliceBits) == slice {
				if keys = append(keys, key); len(keys) == limit {
					keys, spare = sortDistinct(keys, spare)
					limit = max(limit, 2*len(keys))
				}
			}
		}
		v.ReadDistinct(func(text dna.Packed, bases dna.Run) {
			for first, last := bases.Start, bases.End-s.k; first <= bases.End-s.k; first, last = first+1, last-1 {
				add(text.Kmer(first, s.k))
				if add(dna.ReverseComplement(text.Kmer(last, s.k)) >> (64 - 2*s.k)); onlyEnds {
					break
				}
			}
		})
		keys, _ = sortDistinct(keys, spare)
		found = appendSites(found, keys)
	}
	s.fill(found)
	return s
}

// strands returns a (K−1)-mer and its reverse complement, each in the top bits of a word.
func (s *Sites) strands(bases uint64) (forward, reverse uint64) {
	shift := 64 - 2*(s.k-1)
	return bases << shift, dna.ReverseComplement(bases) >> shift << shift
}

// keyOf returns the key of a K-mer as an allele: that of its first K−1 bases, with its side and its last base.
func (s *Sites) keyOf(kmer uint64) uint64 {
	forward, reverse := s.strands(kmer)
	return siteKey(forward, reverse) | sideOf(forward, reverse) | kmer>>(2*(s.k-1))
}

// siteKey returns the key of a (K−1)-mer, given both its strands. It takes the lesser without min, because the compiler
// turns a min that leads to an address into a branch, which would be mispredicted half the time.
func siteKey(forward, reverse uint64) uint64 {
	difference, isLess := bits.Sub64(forward, reverse, 0)
	return (reverse + difference&-isLess) * mixer
}

func sideOf(continued, other uint64) uint64 {
	_, isGreater := bits.Sub64(other, continued, 0)
	return 4 * isGreater
}

// kmerOf undoes keyOf.
func (s *Sites) kmerOf(key uint64) uint64 {
	bases := key &^ alleleBits * unmixer
	if key&4 == 0 {
		bases >>= 64 - 2*(s.k-1)
	} else {
		bases = dna.ReverseComplement(bases) & dna.Mask(s.k-1)
	}
	return bases | key&3<<(2*(s.k-1))
}

func sortDistinct(keys, spare []uint64) (sorted, nextSpare []uint64) {
	const leading = 24
	keys, spare = radix.Sort(keys, spare, 64-leading, leading)
	for first, end := 0, 1; first < len(keys); end++ {
		if end == len(keys) || (keys[end]^keys[first])>>(64-leading) != 0 {
			slices.Sort(keys[first:end])
			first = end
		}
	}
	return slices.Compact(keys), spare
}

// appendSites appends a slot for each (K−1)-mer that has several alleles on either strand.
func appendSites(dst []slot, keys []uint64) []slot {
	for len(keys) > 0 {
		next := slot{key: keys[0] &^ alleleBits}
		for ; len(keys) > 0 && keys[0]&^alleleBits == next.key; keys = keys[1:] {
			next.alleles |= 1 << (keys[0] & alleleBits)
		}
		for _, side := range [...]uint8{0x0f, 0xf0} {
			if bits.OnesCount8(next.alleles&side) < 2 {
				next.alleles &^= side
			}
		}
		if next.alleles != 0 {
			dst = append(dst, next)
		}
	}
	return dst
}

// blockWindows is how many consecutive (K−1)-mers share a word of the filter.
const blockWindows = 6

// filterWord returns the filter's word for a (K−1)-mer that has the given place in its block. The word is chosen by a
// hash of the bases that all the (K−1)-mers of the block have in common.
func (s *Sites) filterWord(forward, reverse uint64, place int) *uint64 {
	core := ^uint64(0) << (uint(64-2*(s.k-blockWindows)) & 63)
	word, _ := bits.Mul64(siteKey(forward<<(2*place&63)&core, reverse<<(2*(blockWindows-1-place)&63)&core), uint64(len(s.filter)))
	return &s.filter[word]
}

func (s *Sites) fill(found []slot) {
	const bitsPerWord = 6 // It is how many bits of a word are set, on average.
	s.homes = uint64(2 * len(found))
	s.filter, s.slots = mem.Make[uint64](len(found)*blockWindows/bitsPerWord+1), mem.Make[slot](int(s.homes) + 64)[:0]
	for _, next := range found {
		for len(s.slots) < s.home(next.key) {
			s.slots = append(s.slots, slot{key: math.MaxUint64})
		}
		next.first = uint32(s.alleles)
		s.slots, s.alleles = append(s.slots, next), s.alleles+bits.OnesCount8(next.alleles)
		forward, reverse := s.strands(s.kmerOf(next.key))
		for place := range blockWindows {
			*s.filterWord(forward, reverse, place) |= 1 << (next.key >> 58)
		}
	}
	for isEnded := false; !isEnded; isEnded = len(s.slots) > int(s.homes) {
		s.slots = append(s.slots, slot{key: math.MaxUint64})
	}
}

func (s *Sites) home(key uint64) int {
	home, _ := bits.Mul64(key, s.homes)
	return int(home)
}
