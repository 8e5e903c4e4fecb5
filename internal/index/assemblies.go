package index

import "strings"

// A Role is what a record's header says about its place in an assembly, such as "segment 4 of strain X". It is zero if
// the header says nothing of that, and for a genome that is a whole file.
//
// A role depends on no other record. So the assemblies are the same however the genomes are split into shards, and
// whenever they were added.
type Role struct {
	// Source is equal for the records of one assembly: an organism with its strain, or
	// a WGS project.
	Source string `json:"source,omitzero"`
	// Molecule is a kind and perhaps a name, such as "chromosome" or "segment 4".
	Molecule string `json:"molecule"`
}

// An assembly may have any number of contigs and of unnamed plasmids. Any other molecule occurs in it only once.
const (
	Contig  = "contig"
	Plasmid = "plasmid"
)

// Assemblies returns, by genome, a number that is equal for the records of one
// assembly. Assemblies are numbered from 0, in order of their first genome.
//
// Records with the same taxon and source are joined in order of name, which is that
// of their accessions, and a molecule that repeats starts another assembly. Plasmids
// alone make no assembly, so each then stays apart, as does a genome without a role.
func (c *Catalog) Assemblies() (assemblyOf []int32, count int) {
	assemblyOf = make([]int32, len(c.Genomes))
	for g, joined := range c.joinRecords() {
		if joined != nil && joined.hasHost && joined.first != g {
			assemblyOf[g] = assemblyOf[joined.first]
			continue
		}
		assemblyOf[g] = int32(count)
		count++
	}
	return assemblyOf, count
}

// A recordGroup is records of one taxon and source in which no molecule repeats.
type recordGroup struct {
	first   int  // It is the number of its first genome.
	hasHost bool // Some record is not a plasmid.
}

// joinRecords returns each genome's group, or nil for one without a role.
func (c *Catalog) joinRecords() []*recordGroup {
	type origin struct {
		taxon  int32
		source string
	}
	type slot struct {
		group    *recordGroup
		molecule string
	}
	latest := map[origin]*recordGroup{}
	taken := map[slot]bool{}
	groups := make([]*recordGroup, len(c.Genomes))
	for g, genome := range c.Genomes {
		molecule := genome.Role.Molecule
		if molecule == "" {
			continue
		}
		from := origin{genome.Taxon, genome.Role.Source}
		group := latest[from]
		if group == nil || taken[slot{group, molecule}] {
			group = &recordGroup{first: g}
			latest[from] = group
		}
		taken[slot{group, molecule}] = molecule != Contig && molecule != Plasmid
		group.hasHost = group.hasHost || !strings.HasPrefix(molecule, Plasmid)
		groups[g] = group
	}
	return groups
}
