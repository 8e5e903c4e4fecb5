package references

import (
	"bytes"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/dawgma/dawgma/internal/fileio/infile"
)

// resolved returns an absolute path without links, as far as path can be followed.
func resolved(path string) string {
	if physical, err := physicalPath(path); err == nil {
		return physical
	}
	return path
}

// folderOf returns the folder in which a file lies, however that was named.
func folderOf(file string) string { return resolved(filepath.Dir(file)) }

// withoutLinks keeps one of the paths that lead to a file by symbolic or hard links.
func withoutLinks(sources []source, leftOut *omissions) []source {
	type stamp struct{ size, time int64 }
	type file struct {
		os.FileInfo
		place int // It is in kept.
	}
	seen := map[stamp][]file{}
	var kept []source
	for _, src := range sources {
		info, err := os.Stat(src.Path)
		if err != nil || !info.Mode().IsRegular() {
			kept = append(kept, src)
			continue
		}
		key := stamp{info.Size(), info.ModTime().UnixNano()}
		i := slices.IndexFunc(seen[key], func(other file) bool { return os.SameFile(other.FileInfo, info) })
		if i < 0 {
			seen[key] = append(seen[key], file{info, len(kept)})
			kept = append(kept, src)
			continue
		}
		first := &kept[seen[key][i].place]
		if filepath.Clean(first.Path) == filepath.Clean(src.Path) || areToldApart(*first, src) {
			kept = append(kept, src)
			continue
		}
		if src.merit() > first.merit() {
			*first, src = src, *first
		}
		leftOut.add(secondPath, src.Path)
	}
	return kept
}

// areToldApart reports whether a manifest or their accessions make two genomes of
// the paths to one file.
func areToldApart(a, b source) bool {
	isNamed := func(src source) bool { return src.row != "" && src.Name != nameFromPath(src.Path) }
	first, second := assemblyAccession(a.Name), assemblyAccession(b.Name)
	return a.TaxID != b.TaxID || a.LineageText != b.LineageText || isNamed(a) || isNamed(b) || first != "" && second != "" && first != second
}

// merit ranks the paths to a file. One with an accession leads to a taxon, and
// otherwise the file's own name is better than a link's.
func (s source) merit() (merit int) {
	if assemblyAccession(s.Name) != "" {
		merit += 2
	}
	if strings.HasSuffix(resolved(s.Path), string(filepath.Separator)+filepath.Base(s.Path)) {
		merit++
	}
	return merit
}

// withoutOtherSnapshots keeps the current download of genome_updater. That keeps each
// in a folder with a summary and files/, and links to the current summary from above.
func (c *collection) withoutOtherSnapshots(files []string) []string {
	const summary = "assembly_summary.txt"
	snapshots := map[string][]string{} // The keys are the folders above them.
	for _, file := range files {
		if dir := filepath.Dir(file); filepath.Base(file) == summary && dir != filepath.Dir(dir) && infile.IsFolder(filepath.Join(dir, "files")) {
			snapshots[filepath.Dir(dir)] = append(snapshots[filepath.Dir(dir)], dir)
		}
	}
	var others []string
	for above, dirs := range snapshots {
		link := filepath.Join(above, summary)
		current := slices.IndexFunc(dirs, func(dir string) bool { return resolved(filepath.Join(dir, summary)) == resolved(link) })
		if current < 0 { // A copy of the folder may have a file in place of the link.
			current = slices.IndexFunc(dirs, func(dir string) bool { return haveSameBytes(link, filepath.Join(dir, summary)) })
		}
		if current >= 0 {
			others = append(others, slices.Delete(dirs, current, current+1)...)
		}
	}
	slices.Sort(others)
	c.leftOut.add(otherSnapshot, others...)
	return slices.DeleteFunc(files, func(file string) bool {
		return slices.ContainsFunc(others, func(dir string) bool { return isBelow(file, dir) })
	})
}

func isBelow(file, dir string) bool { return strings.HasPrefix(file, dir+string(filepath.Separator)) }

func haveSameBytes(a, b string) bool {
	first, err := os.ReadFile(a)
	if err != nil {
		return false
	}
	second, err := os.ReadFile(b)
	return err == nil && bytes.Equal(first, second)
}
