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
	// If over one in repeatedShare of the genomes at a site have two of its alleles, the site lies in a repeat, and is
	// left out.
	repeatedShare = 10
	// rarities is the number of values that marker.rarity can have.
	rarities = 64
)

// A panel says which alleles the genomes of a group have. A genome is known at a site if it has exactly one of the
// site's alleles.
type panel struct {
	holders *organisms.Holders
	markers []marker
	doubled []heldAllele
	places  []uint8 // It is the result of placesAlong for the representative assembly.
}

// A marker is any allele of a site but the commonest among the genomes.
type marker struct {
	// Its site has the alleles with the numbers [first, first+alleles), and it is the allele first+offset.
	first           int32
	alleles, offset uint8
	// Its frequency among the genomes that are known at the site is about 2^(−rarity/2).
	rarity uint8
}

// site returns the part of a slice, which is indexed by allele, that belongs to the site of a marker.
func site[T any](m marker, values []T) []T { return values[m.first:][:m.alleles] }

func frequencyOf(rarity uint8) float64 { return math.Exp2(-float64(rarity) / 2) }

// A heldAllele is an allele of a genome that has another allele at the same site too, and so is not known there.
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

// placesAlong searches a genome for the alleles, just as a read is searched. For each allele it returns bins minus the
// number of its first bin, or 0 if the genome lacks it. So the greatest value among a site's alleles gives the site's
// bin.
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

// addMarkers adds the markers of the site that at describes. genomes has the number of genomes that hold each allele.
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

// dropDoubled finds the genomes that have several alleles of a site, lists them in p.doubled, and takes them out of the
// site's counts in genomes. It reports false if they are so many that the site lies in a repeat.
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
