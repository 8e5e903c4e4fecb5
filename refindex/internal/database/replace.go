package database

// A new build may take the place of a database only if it makes the same one, as when a
// command is run again to finish or mend it. The same means the same genomes, sequences,
// lineages, shortest match and purpose. How they are laid out in parts does not count.

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"slices"

	"github.com/dustin/go-humanize/english"

	"github.com/dawgma/dawgma/internal/index"
	"github.com/dawgma/dawgma/internal/index/taxonomy"
	"github.com/dawgma/dawgma/internal/store/indexfile"
	"github.com/dawgma/dawgma/refindex/internal/references"
)

// A predecessor is the database that is in the folder already, and that a new build must equal. A nil
// predecessor admits any build.
type predecessor struct {
	*index.Database
	// If the manifest is missing or damaged, Database is nil. lost is then the error of reading it, and
	// parts lists the files of the parts that remain.
	lost  error
	parts []string
}

// predecessor returns nil if the build is forced, or if the folder has no database.
func (f *Folder) predecessor(site Site) (*predecessor, error) {
	old, err := index.ReadDatabase(f.dir)
	switch {
	case site.Force:
		return nil, nil
	case errors.Is(err, indexfile.ErrNotIndex) || errors.Is(err, indexfile.ErrDamaged):
		parts, _ := fs.Glob(os.DirFS(f.dir), partName("*")) // The pattern is sound.
		if _, notBegun := os.Stat(f.work()); len(parts) == 0 || notBegun == nil {
			return nil, nil
		}
		return &predecessor{lost: err, parts: parts}, nil
	case err != nil:
		return nil, fmt.Errorf("%w; give --force to replace it", err)
	}
	return &predecessor{Database: old}, nil
}

// admitParts decides whether a plan may replace a database whose manifest is lost. Parts are named by a
// digest of their input, so a plan that needs one of the remaining parts is taken to be for the same
// database.
func (old *predecessor) admitParts(plan *Plan) error {
	isThere := func(part PlannedPart) bool { return slices.Contains(old.parts, partName(plan.inputDigest(part))) }
	if old == nil || old.lost == nil || slices.ContainsFunc(plan.Parts, isThere) {
		return nil
	}
	return fmt.Errorf("%w; its parts are of other genomes, so give --force to replace them", old.lost)
}

// checkRequest refuses a request that can be seen to make another database before any sequence is read.
// admit makes the full comparison later.
func (old *predecessor) checkRequest(request Request) error {
	switch {
	case old == nil || old.lost != nil:
		return nil
	case old.FilterOnly != request.FilterOnly:
		return old.refuse(request.FilterOnly, "only one of the two is for filter alone")
	}
	genomes, areAll := request.References.KnownGenomes()
	for _, genome := range genomes {
		if difference := old.compare(genome); difference == "" {
			continue
		} else if request.References.IsOneGenome(genome.File) {
			return old.refuse(request.FilterOnly, difference)
		}
		return nil
	}
	if areAll && len(genomes) != len(old.Catalog.Genomes) {
		return old.refuse(request.FilterOnly, fmt.Sprint("the new one would have ", len(genomes)))
	}
	return nil
}

// compare says how a new genome differs from the old one of the same name, or returns "" if it does not. It
// skips the lineage if that is nil, which means that it is not known yet.
func (old *predecessor) compare(genome references.Genome) string {
	g, found := old.Catalog.Find(genome.Name)
	switch {
	case !found:
		return fmt.Sprintf("the genome %q is new", genome.Name)
	case genome.Lineage != nil && !slices.EqualFunc(genome.Lineage, old.Catalog.Tree.Lineage(old.Catalog.Genomes[g].Taxon), isSameTaxon):
		return fmt.Sprintf("the genome %q would have another taxon", genome.Name)
	}
	return ""
}

// isSameTaxon compares a new taxon with a stored one. A stored taxid of 0 matches any, since an earlier
// release did not store a taxid that was given beside a lineage.
func isSameTaxon(given, stored taxonomy.Taxon) bool {
	return given == stored || stored.ID == 0 && given.Name == stored.Name && given.Rank == stored.Rank
}

// admit refuses a manifest that describes another database. If it describes the same one, admit gives it the
// old taxids, since an earlier release may have numbered the taxa differently.
func (old *predecessor) admit(manifest *index.Manifest) error {
	if old == nil || old.lost != nil {
		return nil
	}
	if difference := old.compareManifest(manifest); difference != "" {
		return old.refuse(manifest.FilterOnly, difference)
	}
	return manifest.Catalog.Tree.KeepIDs(old.Catalog.Tree)
}

func (old *predecessor) compareManifest(manifest *index.Manifest) string {
	catalog := manifest.Catalog
	switch {
	case old.FilterOnly != manifest.FilterOnly:
		return "only one of the two is for filter alone"
	case len(catalog.Genomes) != len(old.Catalog.Genomes):
		return fmt.Sprint("the new one would have ", len(catalog.Genomes))
	}
	for g, genome := range catalog.Genomes {
		if difference := old.compare(references.Genome{Name: genome.Name, Lineage: catalog.Tree.Lineage(genome.Taxon)}); difference != "" {
			return difference
		}
		hasDigests := g < min(len(old.Digests), len(manifest.Digests)) && old.Digests[g] != 0
		if genome.Length != old.Catalog.Genomes[g].Length || hasDigests && manifest.Digests[g] != old.Digests[g] {
			return fmt.Sprintf("the genome %q would have another sequence", genome.Name)
		}
	}
	if catalog.MinMatch != old.Catalog.MinMatch {
		return fmt.Sprintf("its shortest match is %d, not %d", old.Catalog.MinMatch, catalog.MinMatch)
	}
	return ""
}

// refuse returns the error that names the difference and the remedy. It does not advise --add for a filter,
// which cannot be updated.
func (old *predecessor) refuse(wantsFilter bool, difference string) error {
	remedy := "give --force to replace it or, to extend it, run index --add with only the new genomes"
	if wantsFilter || old.FilterOnly {
		remedy = "choose another folder, or give --force to replace it"
	}
	return fmt.Errorf("%s holds another database, of %s (%s): %s", old.Dir, english.Plural(len(old.Catalog.Genomes), "genome", ""), difference, remedy)
}
