package lineages

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/shenwei356/bio/taxdump"

	"github.com/dawgma/dawgma/internal/index/taxonomy"
)

// A Dump is a taxonomy in NCBI's taxdump format. It is not safe for concurrent use.
type Dump struct {
	taxa     *taxdump.Taxonomy
	files    []string
	lineages map[uint32]taxonomy.Lineage
}

// LoadDump reads nodes.dmp and names.dmp from dir, and merged.dmp and
// delnodes.dmp if they are there. Each may be gzipped, with ".gz" added.
func LoadDump(dir string) (*Dump, error) {
	if info, err := os.Stat(dir); err != nil {
		return nil, fmt.Errorf("taxonomy folder: %w", err)
	} else if !info.IsDir() {
		return nil, fmt.Errorf("%s is a file: give the folder that holds nodes.dmp and names.dmp (unpack taxdump.tar.gz first)", dir)
	}
	d := &Dump{lineages: map[uint32]taxonomy.Lineage{}}
	for _, step := range []struct {
		format   dumpFormat
		required bool
		load     func(dumpFile) error
	}{
		{nodesFormat, true, d.loadNodes},
		{namesFormat, true, d.loadNames},
		{mergedFormat, false, d.loadMerged},
		{deletedFormat, false, d.loadDeleted},
	} {
		path, err := findDumpFile(dir, step.format.name)
		if errors.Is(err, fs.ErrNotExist) {
			if step.required {
				return nil, fmt.Errorf("the taxonomy folder %s has no %s", dir, step.format.name)
			}
			continue
		}
		if err == nil {
			err = step.load(dumpFile{step.format, path})
		}
		if err != nil {
			return nil, err
		}
		d.files = append(d.files, path)
	}
	return d, nil
}

func findDumpFile(dir, name string) (string, error) {
	path := filepath.Join(dir, name)
	info, err := os.Stat(path)
	if errors.Is(err, fs.ErrNotExist) {
		path += ".gz"
		info, err = os.Stat(path)
	}
	if err == nil && !info.Mode().IsRegular() {
		err = fmt.Errorf("%s is not a regular file", path)
	}
	return path, err
}

func (d *Dump) loadNodes(f dumpFile) error {
	records, err := f.load(func(path string) (err error) {
		d.taxa, err = taxdump.NewTaxonomyWithRankFromNCBI(path)
		return err
	})
	switch {
	case err != nil:
		return err
	case records == 0:
		return fmt.Errorf("%s holds no taxa", f.path)
	case records == len(d.taxa.Nodes):
		return nil
	}
	// A taxid is repeated, and the library kept its last line.
	return f.scan(func(_ []byte, fields [][]byte) error {
		id, _ := parseID(fields[0])
		parent, _ := parseID(fields[1])
		if d.taxa.Nodes[id] != parent || d.taxa.Rank(id) != string(fields[2]) {
			return fmt.Errorf("taxid %d appears again later, with another parent or rank", id)
		}
		return nil
	}, func() {})
}

func (d *Dump) loadNames(f dumpFile) error {
	_, err := f.load(d.taxa.LoadNamesFromNCBI)
	if err == nil && len(d.taxa.Names) == 0 {
		return fmt.Errorf("%s holds no line of the class \"scientific name\"", f.path)
	}
	return err
}

func (d *Dump) loadMerged(f dumpFile) error {
	_, err := f.load(d.taxa.LoadMergedNodesFromNCBI)
	return err
}

func (d *Dump) loadDeleted(f dumpFile) error {
	_, err := f.load(d.taxa.LoadDeletedNodesFromNCBI)
	return err
}

// Files returns the paths of the files that were read.
func (d *Dump) Files() []string { return d.files }

// Lineage returns the lineage of a taxid, or of the taxid that it was merged
// into. The result is shared between calls and must not be changed.
func (d *Dump) Lineage(taxid uint32) (taxonomy.Lineage, error) {
	if lineage, known := d.lineages[taxid]; known {
		return lineage, nil
	}
	current, err := d.followMerges(taxid)
	if err != nil {
		return nil, err
	}
	lineage, err := d.climb(current)
	if err != nil {
		return nil, fmt.Errorf("taxid %d has a broken lineage: %w", taxid, err)
	}
	d.lineages[taxid] = lineage
	return lineage, nil
}

func (d *Dump) followMerges(taxid uint32) (uint32, error) {
	id := taxid
	for range len(d.taxa.MergeNodes) + 1 {
		if _, present := d.taxa.Nodes[id]; present && id != 0 {
			return id, nil
		}
		if next, merged := d.taxa.MergeNodes[id]; merged {
			id = next
			continue
		}
		fate := "is not in nodes.dmp"
		if _, deleted := d.taxa.DelNodes[id]; deleted {
			fate = "was deleted (delnodes.dmp)"
		}
		if id != taxid {
			fate = fmt.Sprintf("was merged into %d, which %s", id, fate)
		}
		return 0, fmt.Errorf("taxid %d %s", taxid, fate)
	}
	return 0, fmt.Errorf("taxid %d leads into a cycle in merged.dmp", taxid)
}

// climb returns the lineage of a taxid by following its parents. It stands in for the library's lineage functions,
// which never return if the parents form a cycle.
func (d *Dump) climb(id uint32) (taxonomy.Lineage, error) {
	var lineage taxonomy.Lineage
	for id != taxonomy.RootID {
		parent, present := d.taxa.Nodes[id]
		taxon := taxonomy.Taxon{ID: id, Name: d.taxa.Names[id], Rank: cmp.Or(strings.ToLower(d.taxa.Rank(id)), taxonomy.NoRank)}
		switch {
		case !present:
			return nil, fmt.Errorf("its ancestor %d is not in nodes.dmp", id)
		case slices.Contains(lineage, taxon):
			return nil, fmt.Errorf("nodes.dmp has a cycle through %d", id)
		case taxon.Name == "":
			return nil, fmt.Errorf("names.dmp has no scientific name for %d", id)
		case strings.ContainsFunc(taxon.Name+taxon.Rank, unicode.IsControl):
			return nil, fmt.Errorf("the name %q or rank %q of %d holds a control character", taxon.Name, taxon.Rank, id)
		case !utf8.ValidString(taxon.Name):
			return nil, fmt.Errorf("the name %q of %d is not UTF-8: save names.dmp as UTF-8", taxon.Name, id)
		}
		// Home-made dumps may have a top other than taxid 1.
		top := parent == id || parent == 0
		if !top || !strings.EqualFold(taxon.Name, "root") {
			lineage = append(lineage, taxon)
		}
		if top {
			break
		}
		id = parent
	}
	slices.Reverse(lineage)
	return slices.Clip(lineage), nil
}
