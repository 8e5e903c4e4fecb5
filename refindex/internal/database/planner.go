package database

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/dawgma/dawgma/internal/index"
	"github.com/dawgma/dawgma/internal/index/taxonomy"
	"github.com/dawgma/dawgma/internal/store/dna"
	"github.com/dawgma/dawgma/internal/store/graph"
	"github.com/dawgma/dawgma/refindex/internal/budget"
	"github.com/dawgma/dawgma/refindex/internal/references"
	"github.com/dawgma/dawgma/refindex/internal/shardplan"
	"github.com/dawgma/dawgma/refindex/internal/twins"
)

// Parts are sized by the memory that their builds need, which depends on their distinct sequence and its
// repeats. Every machine with room for these limits makes the same plan.
const (
	// usualPartMemory holds about 80 Mbp of unrelated bacteria. Larger parts are slower
	// to build and to update, and smaller ones to search.
	usualPartMemory = 384 << 20
	// mostPartMemory is the most that a part may take in order to keep close relatives together. If they
	// were in several parts, their reads would be searched twice in each. The limit keeps a part's nodes and
	// tiles within what a graph can number.
	mostPartMemory = 128 << 30
	// memoryPerBase is about what a genome with repeats takes to build.
	memoryPerBase = 5
	// A genome that must span parts is divided into contig ranges of about 1/contigRangesPerPart of a part.
	contigRangesPerPart = 4
	// filterContigRangeBases is the size of the contig ranges into which a filter's genomes are divided, so
	// that all CPUs can work on one host.
	filterContigRangeBases = 32 << 20
)

// A Request says what a database is to hold.
type Request struct {
	// Key hashes the inputs and options, so that requests with equal keys have the same result. It is "" if
	// an input is a pipe.
	Key string
	// References are the new ones, or nil.
	References *references.Set
	// Update keeps the database's genomes, except for the genomes and taxa in Remove.
	Update bool
	Remove []string
	// MinMatch is the shortest match, and is 0 if AutoMinMatch is set. If neither is set, an update keeps
	// the database's own setting. Likewise it keeps the database's Labels if those are "".
	MinMatch     int
	AutoMinMatch bool
	Labels       string
	Parts        int // If it is 0, the plan decides.
	FilterOnly   bool
}

// A Site has the memory limit, the callbacks and the compiler with which a build runs.
type Site struct {
	MaxMemory int
	Force     bool // A new build may replace another database.
	// Compile builds the pruned index of an order.
	Compile func(Order) (*index.Part, error)
	// Step is told how far each step has got, by one goroutine at a time.
	Step func(name string, done, total int)
	Warn func(message string)
}

// A planner turns a request into a plan. It numbers the genomes in the order in which it meets them, and
// changes to the catalog's numbers at the end.
type planner struct {
	ctx context.Context
	Site
	Request
	old           *update // It is nil unless the request is an update.
	replaced      *predecessor
	sequenceCache *sequenceCacheWriter
	genomes       []index.Genome
	lineages      []taxonomy.Lineage
	digests       []uint64
	names         map[string]bool
	symbols       int
	kept          []index.StoredPart
	extensions    []PlannedPart
	leftOut       string
	removed       []string
	lastSplit     int
}

// Plan returns the plan for a request. If an interrupted run of the same request left one in the folder, it
// returns that one.
func (f *Folder) Plan(ctx context.Context, site Site, request Request) (plan *Plan, err error) {
	var replaced *predecessor
	if !request.Update {
		replaced, err = f.predecessor(site)
		if err := cmp.Or(err, replaced.checkRequest(request)); err != nil {
			return nil, err
		}
	}
	if plan, err := ReadPlan(f.dir); err == nil && plan.Key != "" && plan.Key == request.Key {
		return plan, replaced.admit(&plan.Manifest)
	}
	p := &planner{ctx: ctx, Site: site, Request: request, names: map[string]bool{}, replaced: replaced}
	if request.Update {
		p.old, err = p.beginUpdate(f.dir)
		if err != nil {
			return nil, err
		}
	}
	if err := f.resetWork(); err != nil {
		return nil, err
	}
	plan, err = p.plan(f.work())
	if err == nil {
		err = replaced.admitParts(plan)
	}
	if err == nil {
		plan.LeftOut = p.leftOut
		plan.Removed = p.removed
		err = plan.save()
	}
	if err != nil {
		return nil, errors.Join(err, f.removeWork())
	}
	return plan, nil
}

func (p *planner) plan(dir string) (_ *Plan, err error) {
	p.sequenceCache, err = createSequenceCache(filepath.Join(dir, sequenceCacheName))
	if err != nil {
		return nil, err
	}
	defer func() { err = errors.Join(err, p.sequenceCache.file.Close()) }()
	if err := p.readReferences(); err != nil {
		return nil, err
	}
	if !p.FilterOnly {
		twins.Warn(p.genomes, p.lineages, p.digests, p.Warn)
		p.Step("planning parts", 0, 0)
	}
	if p.AutoMinMatch {
		p.MinMatch = graph.AutoMinMatch(p.symbols)
	}
	catalog, places, err := index.NewCatalog(p.genomes, p.lineages, p.symbols)
	if err != nil {
		return nil, err
	}
	catalog.MinMatch = p.MinMatch
	manifest := index.Manifest{Catalog: catalog, AutoMinMatch: p.AutoMinMatch, Labels: p.Labels, FilterOnly: p.FilterOnly, Digests: make([]uint64, len(places))}
	for g, place := range places {
		manifest.Digests[place] = p.digests[g]
	}
	if err := p.replaced.admit(&manifest); err != nil {
		return nil, err
	}
	if p.FilterOnly {
		contigRanges, err := p.divideOver(p.sequenceCache.contigRanges, filterContigRangeBases)
		return &Plan{Key: p.Key, Manifest: manifest, Unindexed: contigRanges, dir: dir}, err
	}
	if p.old != nil {
		if err := catalog.Tree.KeepIDs(p.old.Catalog.Tree); err != nil {
			return nil, fmt.Errorf("%s keeps its taxids, but %w: build a new database from all the references", p.old.Dir, err)
		}
		if err := p.recache(p.old); err != nil {
			return nil, err
		}
		manifest.Parts = p.kept
	}
	parts, err := p.group()
	if err != nil {
		return nil, err
	}
	parts = append(parts, p.extensions...)
	for _, part := range p.kept {
		for i := range part.Portions {
			part.Portions[i].Genome = int(places[part.Portions[i].Genome])
		}
	}
	for _, part := range parts {
		for i := range part.ContigRanges {
			part.ContigRanges[i].Genome = int(places[part.ContigRanges[i].Genome])
		}
	}
	return &Plan{Key: p.Key, Manifest: manifest, Parts: parts, dir: dir}, nil
}

func (p *planner) readReferences() error {
	if p.References != nil {
		if err := p.References.Load(p); err != nil {
			return err
		}
		p.leftOut = p.References.LeftOut()
	}
	for _, contigRange := range p.sequenceCache.contigRanges {
		p.symbols += contigRange.Symbols
	}
	if len(p.genomes) == 0 {
		return errors.New("no genome would be left: remove the folder instead")
	}
	if p.symbols == 0 {
		return errors.New("the references hold no A, C, G or T")
	}
	return p.sequenceCache.out.Flush()
}

// AddGenome starts the contig range of a new genome.
func (p *planner) AddGenome(genome references.Genome) error {
	name := strings.ToValidUTF8(genome.Name, "\uFFFD")
	if p.names[name] {
		return fmt.Errorf("the database already has a genome named %q: to replace it, give --remove for it too", name)
	}
	lineage := genome.Lineage
	if len(lineage) == 0 {
		lineage = taxonomy.OwnLineage(name)
	} else if p.old != nil {
		var err error
		if lineage, err = p.old.graft(lineage); err != nil {
			return err
		}
	}
	p.sequenceCache.begin(p.enter(index.Genome{Name: name, Role: genome.Role, Labels: genome.Labels}, lineage), 0)
	return nil
}

// enter adds a genome to the planner's lists, and returns its number.
func (p *planner) enter(genome index.Genome, lineage taxonomy.Lineage) int {
	p.names[genome.Name] = true
	p.genomes = append(p.genomes, genome)
	p.lineages = append(p.lineages, lineage)
	p.digests = append(p.digests, 0)
	return len(p.genomes) - 1
}

// AddSequence adds to the last genome.
func (p *planner) AddSequence(name string, seq *dna.Sequence) error {
	if err := p.ctx.Err(); err != nil {
		return err
	}
	if err := p.sequenceCache.add(name, seq); err != nil {
		return err
	}
	last := len(p.genomes) - 1
	p.genomes[last].Length += seq.Length
	p.genomes[last].Ambiguous += seq.Length - seq.Known()
	p.digests[last] += twins.Digest(seq)
	return nil
}

// group divides the contig ranges of the sequence cache among new parts, with relatives together.
func (p *planner) group() ([]PlannedPart, error) {
	limits := shardplan.Limits{Parts: p.Parts, MinMatch: p.MinMatch, Most: min(mostPartMemory, p.MaxMemory)}
	limits.SplitsByLocus = p.allowsBorders()
	limits.Usual = min(usualPartMemory, limits.Most)
	// A part cannot be built without any A, C, G or T. So contig ranges that have none are set aside, and
	// join the first part.
	var contigRanges, blank []ContigRange
	for _, contigRange := range p.sequenceCache.contigRanges {
		if contigRange.Symbols > 0 {
			contigRanges = append(contigRanges, contigRange)
		} else {
			blank = append(blank, contigRange)
		}
	}
	if len(contigRanges) == 0 {
		return nil, nil
	}
	contigRanges, err := p.divide(contigRanges, limits)
	if err != nil {
		return nil, err
	}
	grouper, err := p.sketch(contigRanges)
	if err != nil {
		return nil, err
	}
	var parts []PlannedPart
	for _, group := range grouper.Groups(limits) {
		part := PlannedPart{Memory: group.Memory}
		for _, item := range group.Items {
			part.ContigRanges = append(part.ContigRanges, contigRanges[item])
		}
		if group.Loci == 0 {
			parts = append(parts, part)
			continue
		}
		split, err := p.split(part.ContigRanges, group)
		if err != nil {
			return nil, err
		}
		parts = append(parts, split...)
	}
	if err := p.addBlank(&parts[0], blank); err != nil {
		return nil, err
	}
	if len(parts) < p.Parts {
		p.Warn(fmt.Sprintf("there can be only %d parts, not %d, since no sequence is cut", len(parts), p.Parts))
	}
	return parts, nil
}

// addBlank gives a part the contig ranges that have no base.
func (p *planner) addBlank(part *PlannedPart, blank []ContigRange) error {
	if part.Split == 0 {
		part.ContigRanges = append(part.ContigRanges, blank...)
		return nil
	}
	for _, contigRange := range blank {
		cutter := contigCutter{contig: contigRange.FirstContig, pieces: make([][]piece, 1)}
		if err := cmp.Or(sequenceCache{p.sequenceCache.file}.each(contigRange, cutter.cut), p.addPieces(part, contigRange.Genome, cutter.pieces[0])); err != nil {
			return err
		}
	}
	return p.sequenceCache.out.Flush()
}

// divide cuts the genomes that are too large for one part between their contigs.
func (p *planner) divide(contigRanges []ContigRange, limits shardplan.Limits) ([]ContigRange, error) {
	if limits.Parts == 0 {
		return p.divideOver(contigRanges, (limits.Usual-budget.Pruned(0, 0, 0, 0))/memoryPerBase)
	}
	// A genome that is only a little over its share stays whole, since its reads then have one part.
	divided, err := p.divideOver(contigRanges, PlannedPart{ContigRanges: contigRanges}.Bases()/limits.Parts*5/4)
	if err == nil && len(divided) < limits.Parts {
		return p.divideOver(contigRanges, 0)
	}
	return divided, err
}

func (p *planner) divideOver(contigRanges []ContigRange, bases int) (divided []ContigRange, err error) {
	for _, contigRange := range contigRanges {
		pieces := []ContigRange{contigRange}
		if contigRange.Bases > bases {
			pieces, err = sequenceCache{p.sequenceCache.file}.divide(contigRange, bases/contigRangesPerPart)
		}
		if err != nil {
			return nil, err
		}
		divided = append(divided, pieces...)
	}
	return divided, nil
}

func (p *planner) sketch(contigRanges []ContigRange) (*shardplan.Grouper, error) {
	items, ranges := make([]shardplan.Item, len(contigRanges)), make([]int, len(p.genomes))
	for _, contigRange := range contigRanges {
		ranges[contigRange.Genome]++
	}
	for _, part := range p.kept {
		for _, portion := range part.Portions {
			ranges[portion.Genome]++
		}
	}
	for _, part := range p.extensions {
		for _, contigRange := range part.ContigRanges {
			ranges[contigRange.Genome]++
		}
	}
	for _, contigRange := range p.sequenceCache.contigRanges {
		if contigRange.Symbols == 0 {
			ranges[contigRange.Genome]++
		}
	}
	for i, contigRange := range contigRanges {
		name := p.genomes[contigRange.Genome].Name
		items[i] = shardplan.Item{Name: name, FirstContig: contigRange.FirstContig, Bases: contigRange.Bases, IsWhole: ranges[contigRange.Genome] == 1}
		// A genome that is its own taxon is placed by its sequence alone.
		if lineage := p.lineages[contigRange.Genome]; !slices.Equal(lineage, taxonomy.OwnLineage(name)) {
			items[i].Lineage = lineage
		}
	}
	grouper := shardplan.NewGrouper(items)
	progress := newMeter(p.Site, "planning parts", len(contigRanges))
	memory := newMemoryBudget(p.MaxMemory)
	return grouper, inParallel(p.ctx, len(contigRanges), func(_ context.Context, i int) error {
		defer progress.add(1)
		defer memory.reserve(contigRanges[i].readingMemory()).release()
		return sequenceCache{p.sequenceCache.file}.each(contigRanges[i], func(_ string, seq *dna.Sequence) error {
			grouper.Sketch(i, seq)
			return nil
		})
	})
}
