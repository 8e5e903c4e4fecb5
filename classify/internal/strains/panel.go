package strains

import (
	"cmp"
	"math"
	"math/bits"
	"slices"

	"github.com/dawgma/dawgma/classify/internal/organisms"
	"github.com/dawgma/dawgma/internal/store/dna"
)

const (
	// A site is in a repeat, and is left out, if over one in repeatedShare of its genomes has two of its alleles.
	repeatedShare = 10
	// rarities is how many half octaves of frequency there are.
	rarities = 64
)

// A panel is what the genomes of a group have at its sites. A genome is a place among the group's assemblies.
// It is known at a site if it has exactly one of the alleles.
type panel struct {
	holders *organisms.Holders
	markers []marker
	doubled []heldAllele
	places  []uint8 // These are along the representative assembly.
}

// A marker is any allele of a site but the commonest among the genomes.
type marker struct {
	// The alleles of its site are so many from first on, and it is the one at offset.
	first           int32
	alleles, offset uint8
	// Its frequency among the known genomes is 2 to the minus half of rarity.
	rarity uint8
}

// site returns the values of its site's alleles, out of those of all.
func site[T any](m marker, values []T) []T { return values[m.first:][:m.alleles] }

func frequencyOf(rarity uint8) float64 { return math.Exp2(-float64(rarity) / 2) }

// A heldAllele is one of a genome that has another at the same site.
type heldAllele struct{ allele, genome int32 }

func (s *Sites) findPanel(v *organisms.View) {
	kmers := make([]uint64, 0, s.alleles)
	for _, slot := range s.slots {
		for alleles := slot.alleles; alleles != 0; alleles &= alleles - 1 {
			kmers = append(kmers, s.kmerOf(slot.key|uint64(bits.TrailingZeros8(alleles))))
		}
	}
	s.holders, s.places = v.LookUp(kmers, s.k), s.placesAlong(v, 0)
	genomes := v.Counts(s.holders)
	for _, slot := range s.slots {
		lesser := uint8(bits.OnesCount8(slot.alleles & 0x0f))
		s.addMarkers(v, marker{first: int32(slot.first), alleles: lesser}, genomes)
		s.addMarkers(v, marker{first: int32(slot.first) + int32(lesser), alleles: uint8(bits.OnesCount8(slot.alleles)) - lesser}, genomes)
	}
}

// placesAlong searches a genome for the alleles as a read is. It returns how many bins each is from the
// genome's end, counting its own, or 0 if it is not there.
func (s *Sites) placesAlong(v *organisms.View, genome int) []uint8 {
	var finder Finder
	places, length := make([]uint8, s.alleles), v.Assembly(genome).Length
	v.Read(genome, func(text dna.Packed, bases dna.Run, start int) {
		text, bases = text[bases.Start/4:], dna.Run{Start: bases.Start % 4, End: bases.End - bases.Start/4*4}
		for _, seen := range finder.Find([]Match{{Sites: s, Text: text, Run: bases}}) {
			places[seen.Allele] = max(places[seen.Allele], uint8(bins-(start+int(seen.At)-bases.Start)*bins/length))
		}
	})
	return places
}

// addMarkers adds those of a site, given how many genomes have each allele.
func (p *panel) addMarkers(v *organisms.View, at marker, genomes []int32) {
	if genomes = site(at, genomes); len(genomes) == 0 || !p.dropDoubled(v, at.first, genomes) {
		return
	}
	known, commonest := sum(genomes), slices.Index(genomes, slices.Max(genomes))
	for offset, count := range genomes {
		if offset != commonest && count > 0 {
			at.offset, at.rarity = uint8(offset), uint8(min(math.Round(2*math.Log2(float64(known)/float64(count))), rarities-1))
			p.markers = append(p.markers, at)
		}
	}
}

func sum(values []int32) (total int32) {
	for _, value := range values {
		total += value
	}
	return total
}

// dropDoubled takes the genomes that have several alleles of a site out of its counts. It reports false for a repeat.
func (p *panel) dropDoubled(v *organisms.View, first int32, genomes []int32) bool {
	var room [64]uint32
	from, limit := len(p.doubled), int(sum(genomes))/(repeatedShare+1)
	for a := range int32(len(genomes)) {
		for b := range a {
			rarer, commoner := first+a, first+b
			if genomes[b] < genomes[a] {
				rarer, commoner = commoner, rarer
			}
			common, areFew := v.AppendCommon(room[:0], p.holders, int(rarer), int(commoner), limit)
			if !areFew {
				p.doubled = p.doubled[:from]
				return false
			}
			for _, genome := range common {
				p.doubled = append(p.doubled, heldAllele{rarer, int32(v.MemberOf(genome))}, heldAllele{commoner, int32(v.MemberOf(genome))})
			}
		}
	}
	if len(genomes) > 2 { // A genome with three alleles has been listed twice for each.
		slices.SortFunc(p.doubled[from:], func(a, b heldAllele) int { return int(cmp.Or(a.allele-b.allele, a.genome-b.genome)) })
		p.doubled = p.doubled[:from+len(slices.Compact(p.doubled[from:]))]
	}
	for _, held := range p.doubled[from:] {
		genomes[held.allele-first]--
	}
	return true
}
