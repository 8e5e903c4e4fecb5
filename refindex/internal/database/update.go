package database

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/dawgma/dawgma/internal/index"
	"github.com/dawgma/dawgma/internal/index/taxonomy"
	"github.com/dawgma/dawgma/internal/store/dna"
	"github.com/dawgma/dawgma/internal/store/router"
	"github.com/dawgma/dawgma/refindex/internal/references"
)

const (
	// sampledSeeds is about how many of a new genome's seeds are looked up in the router, to find the part
	// of its relatives.
	sampledSeeds = 256
	// A part smaller than roomyPartBytes is rebuilt together with new genomes that have no relatives, so
	// that updates do not pile up small parts.
	roomyPartBytes = 32 << 20

	removed = -1
)

// An update is the database that a request changes.
type update struct {
	*index.Database
	numbers []int // It has the planner's number for each genome of the database, or removed.
	graft   func(taxonomy.Lineage) (taxonomy.Lineage, error)
}

// beginUpdate reads the database in dir, and gives the planner the genomes that stay. Settings that the
// request leaves open are taken from the database.
func (p *planner) beginUpdate(dir string) (*update, error) {
	old, err := index.ReadDatabase(dir)
	if err != nil {
		return nil, err
	}
	if old.FilterOnly {
		return nil, fmt.Errorf("%s was built with --filter-only, so it has no sequences to change: build it again from all its references", dir)
	}
	catalog := old.Catalog
	u := &update{Database: old, numbers: make([]int, len(catalog.Genomes)), graft: catalog.Tree.Grafter()}
	for _, name := range p.Remove {
		if err := u.remove(name); err != nil {
			return nil, err
		}
	}
	for g, genome := range catalog.Genomes {
		if u.numbers[g] == removed {
			p.removed = append(p.removed, genome.Name)
		} else {
			u.numbers[g] = p.enter(genome, catalog.Tree.Lineage(genome.Taxon))
		}
	}
	for g, digest := range old.Digests {
		if u.numbers[g] != removed {
			p.digests[u.numbers[g]] = digest
		}
	}
	for _, part := range old.Parts {
		for _, portion := range part.Portions {
			if u.numbers[portion.Genome] != removed {
				p.symbols += portion.Symbols
			}
		}
	}
	if p.MinMatch == 0 && !p.AutoMinMatch {
		p.MinMatch = catalog.MinMatch
		p.AutoMinMatch = old.AutoMinMatch
	}
	p.Labels = cmp.Or(p.Labels, old.Labels)
	return u, nil
}

// genomePrefix says that a name to remove is a genome's, and not a taxon's.
const genomePrefix = "genome:"

// remove marks as removed the genome with the given name or, if there is none, the genomes of the assembly
// or taxon with that name. It refuses a name that fits both a genome and a taxon with other genomes, since
// running the same command twice would then remove those others.
func (u *update) remove(name string) error {
	genomes := u.genomesNamed(name)
	top, err := u.Catalog.Tree.Find(name)
	var clade []int
	for g, genome := range u.Catalog.Genomes {
		if err == nil && top <= genome.Taxon && genome.Taxon < u.Catalog.Tree.Nodes[top].End {
			clade = append(clade, g)
		}
	}
	bare, hasPrefix := strings.CutPrefix(name, genomePrefix)
	switch {
	case genomes == nil && clade == nil && hasPrefix:
		genomes = u.genomesNamed(bare)
	case genomes == nil:
		genomes = clade
	case slices.ContainsFunc(clade, func(g int) bool { return !slices.Contains(genomes, g) }):
		taxon := u.Catalog.Tree.Nodes[top]
		return fmt.Errorf("%q names both a genome and the taxon %q (taxid %d), which has %d: give %s%[1]s for the genome, or the taxon's other name or number",
			name, taxon.Name, taxon.ID, len(clade), genomePrefix)
	}
	if genomes == nil {
		return fmt.Errorf("%s has no genome named %q to remove (dawgma inspect --genomes lists them), and %w", u.Dir, name, err)
	}
	for _, g := range genomes {
		u.numbers[g] = removed
	}
	return nil
}

// genomesNamed returns the genome with the given name, or else those whose names hold it as an
// assembly's accession, as the names of downloaded files do.
func (u *update) genomesNamed(name string) (genomes []int) {
	if genome, found := u.Catalog.Find(name); found {
		return []int{genome}
	}
	for g, genome := range u.Catalog.Genomes {
		if name != "" && references.AssemblyAccession(genome.Name) == name {
			genomes = append(genomes, g)
		}
	}
	return genomes
}

// A fate is what an update does with an old part.
type fate int

const (
	kept     fate = iota
	extended      // It is the base of a new part.
	rebuilt       // What stays of it is planned afresh, together with the new genomes.
)

// recache decides the fate of each old part, and copies what stays of the rebuilt ones to the sequence cache.
func (p *planner) recache(u *update) error {
	fates, err := p.findFates(u)
	if err != nil {
		return err
	}
	// The parts of a split species change together.
	changedSplits := map[int]bool{}
	for i, part := range u.Parts {
		changedSplits[part.Split] = changedSplits[part.Split] || fates[i] == rebuilt && part.Split != 0
	}
	var pieces []ContigRange
	for i, shard := range u.NewParts() {
		part, before := u.Parts[i], len(p.sequenceCache.contigRanges)
		if fates[i] == extended {
			continue
		}
		if fates[i] == kept && !changedSplits[part.Split] {
			part.Portions = slices.Clone(part.Portions)
			for j := range part.Portions {
				part.Portions[j].Genome = u.numbers[part.Portions[j].Genome]
			}
			p.kept = append(p.kept, part)
			continue
		}
		// A part of which nothing stays is never opened, so even a lost or damaged one can be removed.
		if !slices.ContainsFunc(part.Portions, u.stays) {
			continue
		}
		if err := shard.Visit(func(loaded *index.Part) error { return p.extract(u, part, loaded) }); err != nil {
			return err
		}
		if part.Split != 0 {
			pieces = append(pieces, p.sequenceCache.takeFrom(before)...)
		}
	}
	return cmp.Or(p.sequenceCache.out.Flush(), p.assemble(pieces), p.sequenceCache.out.Flush())
}

func (u *update) stays(portion index.Portion) bool { return u.numbers[portion.Genome] != removed }

func (p *planner) extract(u *update, part index.StoredPart, loaded *index.Part) error {
	const stretchBases = 1 << 20
	var letters []byte
	var seq dna.Sequence
	first := 0
	for _, portion := range part.Portions {
		if u.stays(portion) {
			p.sequenceCache.begin(u.numbers[portion.Genome], portion.FirstContig)
		}
		for c := first; c < first+portion.Contigs && u.stays(portion); c++ {
			seq.Reset()
			for length := loaded.Contigs.Lengths.At(c); seq.Length < length; seq.Append(letters) {
				letters = loaded.AppendRegion(letters[:0], c, seq.Length, min(seq.Length+stretchBases, length))
			}
			read := piece{name: loaded.Contigs.Name(c), seq: &seq}
			if part.Split != 0 {
				read.Piece = loaded.Contigs.Piece(c)
			}
			if err := cmp.Or(p.ctx.Err(), p.sequenceCache.addPiece(read, 0)); err != nil {
				return err
			}
		}
		first += portion.Contigs
	}
	return nil
}

// findFates returns the fate of each old part. The sequence cache must have only the new genomes.
func (p *planner) findFates(u *update) ([]fate, error) {
	if p.MinMatch != u.Catalog.MinMatch && p.AutoMinMatch {
		p.Warn(fmt.Sprintf("at its new size the database's shortest match is %d bases, not %d, so every part is built again; --min-match %[2]d avoids that",
			p.MinMatch, u.Catalog.MinMatch))
	}
	if p.MinMatch != u.Catalog.MinMatch || p.Labels != u.Labels || p.Parts > 0 {
		return slices.Repeat([]fate{rebuilt}, len(u.Parts)), nil
	}
	joiners, strangers, err := p.findRelatives(u)
	if err != nil {
		return nil, err
	}
	fates, err := p.join(u, joiners)
	if err != nil {
		return nil, err
	}
	loose := slices.Clone(p.sequenceCache.contigRanges) // These still need a part.
	var others []uint32                                 // These parts are unchanged so far, and could take in more.
	for i, part := range u.Parts {
		if part.Split != 0 && !p.allowsBorders() || slices.ContainsFunc(part.Portions, func(portion index.Portion) bool { return !u.stays(portion) }) {
			fates[i] = rebuilt
		}
		if fates[i] != rebuilt {
			if fates[i] == kept && part.Split == 0 {
				others = append(others, uint32(i))
			}
			continue
		}
		for _, portion := range part.Portions {
			if u.stays(portion) {
				loose = append(loose, ContigRange{Portion: portion})
			}
		}
	}
	// Contigs without an unambiguous base cannot make a part of their own, so another part must be rebuilt
	// with them.
	areBlank := len(loose) > 0 && !slices.ContainsFunc(loose, func(contigRange ContigRange) bool { return contigRange.Symbols > 0 })
	if len(others) == 0 {
		if areBlank {
			return slices.Repeat([]fate{rebuilt}, len(u.Parts)), nil
		}
		return fates, nil
	}
	if smallest := u.smallest(others); areBlank || strangers && u.Parts[smallest].Bytes < roomyPartBytes {
		fates[smallest] = rebuilt
	}
	return fates, nil
}

// join returns the fates of the parts, as far as the new genomes that join them decide those. It
// plans the extensions, and takes their genomes off the sequence cache's list.
func (p *planner) join(u *update, joiners [][]ContigRange) ([]fate, error) {
	// A removal, or a new genome without a base, may need any other part to be rebuilt with it.
	mayExtend := len(p.removed) == 0 && !slices.ContainsFunc(p.sequenceCache.contigRanges, func(r ContigRange) bool { return r.Symbols == 0 })
	fates, isPlanned := make([]fate, len(u.Parts)), make([]bool, len(p.genomes))
	for i, base := range u.NewParts() {
		if len(joiners[i]) == 0 {
			continue
		}
		if fates[i] = rebuilt; !mayExtend {
			continue
		}
		part, isSuitable, err := p.planExtension(u, u.Parts[i], base, joiners[i])
		if err != nil {
			return nil, err
		}
		if isSuitable {
			fates[i], p.extensions = extended, append(p.extensions, part)
			for _, contigRange := range joiners[i] {
				isPlanned[contigRange.Genome] = true
			}
		}
	}
	p.sequenceCache.contigRanges = slices.DeleteFunc(p.sequenceCache.contigRanges, func(r ContigRange) bool { return isPlanned[r.Genome] })
	return fates, nil
}

func (u *update) smallest(parts []uint32) uint32 {
	return slices.MinFunc(parts, func(a, b uint32) int { return u.Parts[a].Bytes - u.Parts[b].Bytes })
}

// findRelatives lists, for each old part, the new genomes that should join it. A genome joins the
// smallest part that has half of its seeds, since its reads would be routed there anyway. strangers
// says that some genome has no such part.
func (p *planner) findRelatives(u *update) (joiners [][]ContigRange, strangers bool, err error) {
	joiners = make([][]ContigRange, len(u.Parts))
	if len(p.sequenceCache.contigRanges) == 0 {
		return joiners, false, nil
	}
	mapped, err := u.MapRouter(false)
	if err != nil {
		return nil, false, err
	}
	defer mapped.Close() //nolint:errcheck // It is only read.
	voter, seeder := mapped.NewVoter(u.Splits()), mapped.NewSeeder()
	for _, contigRange := range p.sequenceCache.contigRanges {
		keys, err := p.sampleKeys(contigRange, seeder, mapped.Scheme)
		if err != nil {
			return nil, false, err
		}
		if related := voter.PartsWith(keys, (len(keys)+1)/2); len(related) > 0 {
			part := u.smallest(related)
			joiners[part] = append(joiners[part], contigRange)
		} else {
			strangers = true
		}
	}
	return joiners, strangers, nil
}

// sampleKeys returns the lowest keys among a contig range's seeds. The router is ordered by key, so looking
// them up touches only its first pages.
func (p *planner) sampleKeys(contigRange ContigRange, seeder *router.Seeder, scheme router.Scheme) (sample []router.Key, err error) {
	largest := math.MaxUint64 / router.Key(1+contigRange.Bases/scheme.Spacing()/sampledSeeds)
	err = sequenceCache{p.sequenceCache.file}.each(contigRange, func(_ string, seq *dna.Sequence) error {
		seeder.EachKeyIn(seq, func(keys []router.Key) { sample = appendUpTo(sample, keys, largest) })
		return p.ctx.Err()
	})
	return sample, err
}

func appendUpTo(dst, keys []router.Key, largest router.Key) []router.Key {
	for _, key := range keys {
		if key <= largest {
			dst = append(dst, key)
		}
	}
	return dst
}
