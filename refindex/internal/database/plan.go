// Package database builds and updates the folder of a database, which package index opens.
//
// A build has four steps. Each leaves its result in the folder, where the same
// request finds it again:
//
//  1. planner.go reads the references once, into the sequence cache, which takes two bits a base
//     on disk. For an update, update.go adds the sequences of the parts that change, except for
//     those that extend.go can extend.
//  2. It reads the sequence cache to sketch it, and writes the plan: which contig ranges make each part.
//     split.go cuts the genomes of a species that needs several.
//  3. parts.go builds the parts that are not there yet, side by side within the memory.
//     This takes most of the time. A part usually needs up to usualPartMemory.
//  4. router.go reads the spectrum of every part, old ones too, and spools the seeds by
//     slice of their hashes. It then packs slice after slice, so that it never holds all
//     seeds. folder.go writes the manifest last.
package database

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"

	"github.com/dawgma/dawgma/internal/index"
)

const (
	// Only the release that wrote a plan reads it. So a change to the plan, to the sequence cache or to the
	// bytes of a part needs a new number here, but no reader for the old form.
	planVersion = 3
)

var errChecksum = errors.New("it fails its checksum")

// A Plan says what a database will hold. Its JSON form is in the work folder.
type Plan struct {
	// Key hashes the request's inputs and options, so that a rerun can resume. It is "" if an input is a
	// pipe, and the plan is then never resumed.
	Key string `json:"key"`
	// Manifest is the future manifest, still without the router and the parts that are to be built.
	Manifest index.Manifest `json:"manifest"`
	Parts    []PlannedPart  `json:"parts"`
	// Unindexed has all the sequences of a database that is only a filter.
	Unindexed []ContigRange `json:"unindexed"`
	// LeftOut says which of the references are not in the plan.
	LeftOut string `json:"left_out,omitempty"`
	// Removed names the genomes that an update takes out.
	Removed []string `json:"removed,omitempty"`

	dir string // It is the work folder.
}

// A PlannedPart is the input of one build.
type PlannedPart struct {
	ContigRanges []ContigRange `json:"lots"`   // Relatives are side by side.
	Memory       int           `json:"memory"` // It is the build's estimated peak in bytes.
	// Split is the same for all the parts of a species that is split by locus, and 0 for any other part.
	Split int `json:"split,omitzero"`
	// Base, if it is set, is the old part that this one extends.
	Base *index.StoredFile `json:"base,omitempty"`
}

// symbols counts the part's unambiguous bases, on both strands.
func (p PlannedPart) symbols() (symbols int) {
	for _, contigRange := range p.ContigRanges {
		symbols += contigRange.Symbols
	}
	return symbols
}

// Bases returns the length of those of the part's contigs that are in the sequence cache.
func (p PlannedPart) Bases() (bases int) {
	for _, contigRange := range p.ContigRanges {
		bases += contigRange.Bases
	}
	return bases
}

// Genomes returns how many genomes have contigs in the part.
func (p PlannedPart) Genomes() int {
	return len(slices.CompactFunc(p.inOrder(), func(a, b ContigRange) bool { return a.Genome == b.Genome }))
}

// inOrder returns the contig ranges in the order of the part's contigs.
func (p PlannedPart) inOrder() []ContigRange {
	return slices.SortedFunc(slices.Values(p.ContigRanges), func(a, b ContigRange) int { return cmp.Or(a.Genome-b.Genome, a.FirstContig-b.FirstContig) })
}

// inputDigest returns a digest of everything that decides the bytes of a part. The part's file is named
// after it, so a build can tell that an earlier run has finished the part.
func (p *Plan) inputDigest(part PlannedPart) string {
	catalog := p.Manifest.Catalog
	text := fmt.Appendln(nil, planVersion, catalog.MinMatch, p.Manifest.Labels, part.Split != 0)
	if part.Base != nil {
		text = fmt.Appendln(text, part.Base.Checksum)
	}
	for _, contigRange := range part.inOrder() {
		genome := catalog.Genomes[contigRange.Genome]
		text = fmt.Appendf(text, "%q %#v %x\n", genome.Name, catalog.Tree.Lineage(genome.Taxon), contigRange.Digest)
	}
	return index.Digest(text)
}

var planEnvelope = index.Envelope{Format: "dawgma database plan", Version: planVersion, Key: "content"}

// ReadPlan returns the plan in the folder of an unfinished database.
func ReadPlan(dir string) (*Plan, error) {
	p := &Plan{dir: filepath.Join(dir, index.WorkName)}
	path := filepath.Join(p.dir, planName)
	data, err := os.ReadFile(path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, fmt.Errorf("%s holds no plan", dir)
	} else if err != nil {
		return nil, err
	}
	if _, _, err := planEnvelope.Parse(data, p); err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	if p.Manifest.Catalog == nil {
		return nil, fmt.Errorf("%s: %w", path, errChecksum)
	}
	return p, nil
}

func (p *Plan) save() error {
	return writeWhole(p.dir, filepath.Join(p.dir, planName), func(file *os.File) error {
		return planEnvelope.Write(file, p)
	})
}

// withSequenceCache calls use with the plan's sequence cache open.
func (p *Plan) withSequenceCache(use func(sequenceCache) error) error {
	file, err := os.Open(filepath.Join(p.dir, sequenceCacheName))
	if errors.Is(err, fs.ErrNotExist) {
		return fmt.Errorf("%w: %w", errSequenceCache, err)
	} else if err != nil {
		return err
	}
	defer file.Close() //nolint:errcheck // It is only read.
	return use(sequenceCache{file})
}
