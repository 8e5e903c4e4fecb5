package sample

import (
	"cmp"
	"math"
	"slices"

	"github.com/dawgma/dawgma/classify/internal/strains"
	"github.com/dawgma/dawgma/msengine"
)

// addFindings fills in the composition's findings and tracks. A species that is present gets the depth of its Organism.
func (a *assessment) addFindings(c *Composition) {
	found := map[*species]*Organism{}
	for i, o := range c.Species {
		if sp := a.species[a.GroupOf[o.Genome]]; sp.nearest.finding.Present {
			found[sp] = &c.Species[i]
		}
	}
	for _, sp := range a.order {
		f, o := sp.nearest.finding, found[sp]
		if f.Taxon, f.Reads, f.Depth = sp.Taxon, sp.reads, float64(sp.bases)/float64(sp.nearest.Length); o != nil {
			f.Depth = o.Depth
		}
		c.GenomeFindings = a.appendGenomes(c.GenomeFindings, sp, f, o)
		if !sp.IsNamed {
			continue
		}
		c.SpeciesFindings = append(c.SpeciesFindings, f)
		reads := make([]int, Bins)
		for i, bin := range sp.track[:Bins] {
			if bin != nil {
				reads[i], c.Tracks[sp.Taxon] = bin.reads, reads
			}
		}
	}
	slices.SortFunc(c.SpeciesFindings, func(x, y Finding) int { return cmp.Or(y.Reads-x.Reads, x.Taxon-y.Taxon) })
	slices.SortFunc(c.GenomeFindings, func(x, y Finding) int { return cmp.Or(y.Reads-x.Reads, x.Genome-y.Genome) })
}

// appendGenomes appends the findings of a species' genomes. own is the finding of the species, and o is its organism,
// or nil if it is absent. If the survey did not count the reads of each genome, only the strains get findings, or for
// an absent species the nearest genome.
func (a *assessment) appendGenomes(dst []Finding, sp *species, own Finding, o *Organism) []Finding {
	findings := map[int]Finding{}
	for _, f := range sp.others {
		if count := a.genomeReads[f.Genome]; count.reads > 0 {
			f.Reads, f.Depth = count.reads, float64(count.bases)/float64(max(a.Catalog.Genomes[f.Genome].Known(), 1))
			findings[f.Genome] = f
		}
	}
	if o == nil && !a.GenomeReads {
		findings[own.Genome] = own
	}
	for i := 0; o != nil && i < len(o.Strains); i++ {
		strain := o.Strains[i]
		length := float64(a.Assemblies[a.AssemblyOf[strain.Genome]].Length)
		for genome, part := range strain.Records {
			f, isListed := findings[genome]
			if !isListed {
				f = Finding{Genome: genome, Reads: int(math.Round(part * strain.Reads)), Identity: strain.Identity, Breadth: strain.Breadth, ExpectedBreadth: own.ExpectedBreadth}
			}
			f.Present, f.Verdict, f.Depth = true, strain.Verdict, strain.Depth*part*length/float64(max(a.Catalog.Genomes[genome].Known(), 1))
			if f.Reads > 0 || genome == strain.Genome {
				findings[genome] = f
			}
		}
	}
	for _, f := range findings {
		f.Taxon = int(a.Catalog.Genomes[f.Genome].Taxon)
		dst = append(dst, f)
	}
	return dst
}

// A Sorter tells which strains a fragment may come from. It holds the buffers of one goroutine.
type Sorter struct{ finder strains.Finder }

// AppendStrains appends the nearest genome of each strain that a fragment may come from. reads holds only that
// fragment, and groups are the groups that fit it best, as Surveyor.Add returned them.
func (s *Sorter) AppendStrains(dst []int, c *Composition, groups []int32, reads *msengine.Reads) []int {
	for i, group := range groups {
		sp := c.owners[group]
		if sp == nil || !sp.nearest.finding.Present || slices.ContainsFunc(groups[:i], func(other int32) bool { return c.owners[other] == sp }) {
			continue
		}
		for _, p := range sp.populations {
			set := p.Sources(&s.finder, reads)
			for k, m := range p.assemblies {
				if set>>k&1 != 0 {
					dst = append(dst, m.finding.Genome)
				}
			}
		}
	}
	return dst
}
