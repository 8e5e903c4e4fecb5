package references

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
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
	isRenamed := func(src source) bool { return src.isNamed && src.Name != nameFromPath(src.Path) }
	first, second := AssemblyAccession(a.Name), AssemblyAccession(b.Name)
	return a.TaxID != b.TaxID || a.LineageText != b.LineageText || isRenamed(a) || isRenamed(b) || first != "" && second != "" && first != second
}

// merit ranks the paths to a file. One with an accession leads to a taxon, and
// otherwise the file's own name is better than a link's.
func (s source) merit() (merit int) {
	if AssemblyAccession(s.Name) != "" {
		merit += 2
	}
	if strings.HasSuffix(resolved(s.Path), string(filepath.Separator)+filepath.Base(s.Path)) {
		merit++
	}
	return merit
}
