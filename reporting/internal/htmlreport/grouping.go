package htmlreport

import (
	"cmp"
	"maps"
	"path/filepath"
	"slices"
	"strings"
)

// A group is the inputs of one sample.
type group struct {
	name   string
	inputs []*input
}

// groupBySample divides inputs by their file names, and by their folders where
// the names do not tell them apart. The samples of a table keep its order, and
// the others follow by name.
//
//	a.report.txt  a_presence.tsv  report_b.txt.gz    are a and b
//	a.k2.txt  b.k2.txt  a.json                       are a and b
//	reports/a.txt  reports/b.txt  abundance/a.tsv    are a and b
//	a/report.txt  b/report.txt                       are a and b
//	x/a.report.txt  x/b.report.txt  y/a.report.txt   are x/a, b and y/a
func groupBySample(inputs []*input) []group {
	inputs = slices.Clone(inputs)
	slices.SortStableFunc(inputs, func(a, b *input) int { return cmp.Compare(a.name, b.name) })
	folders, names := folderLabels(inputs), sampleNames(inputs)
	if hasFolderPerSample(inputs, folders, names) {
		names = folders
	}
	var groups []group
	for name, named := range groupBy(inputs, func(in *input) string { return cmp.Or(names[in], folders[in]) }) {
		byFolder := groupBy(named, func(in *input) string { return folders[in] })
		if !repeatsKind(named) || len(byFolder) == 1 {
			groups = append(groups, group{name, named})
			continue
		}
		for folder, inFolder := range byFolder {
			groups = append(groups, group{folder + "/" + name, inFolder})
		}
	}
	preferGivenNames(groups, folders)
	place := map[*input]int{}
	for i, in := range inputs {
		place[in] = i
	}
	placeInTable := func(g group) int {
		if i := slices.IndexFunc(g.inputs, func(in *input) bool { return in.holds == kindTaxa }); i >= 0 {
			return place[g.inputs[i]]
		}
		return len(inputs)
	}
	slices.SortFunc(groups, func(a, b group) int {
		return cmp.Or(cmp.Compare(placeInTable(a), placeInTable(b)), compareNames(a.name, b.name))
	})
	return groups
}

// preferGivenNames renames the samples that are called after folders, whose names may be
// private, if their summaries give every one a name of its own.
func preferGivenNames(groups []group, folders map[*input]string) {
	renamed, taken := slices.Clone(groups), map[string]bool{}
	for i, g := range groups {
		for _, in := range g.inputs {
			if in.summary != nil && in.summary.Sample != "" && (g.name == folders[in] || strings.Contains(g.name, "/")) {
				renamed[i].name = in.summary.Sample
			}
		}
		if taken[renamed[i].name] {
			return
		}
		taken[renamed[i].name] = true
	}
	copy(groups, renamed)
}

func groupBy[K comparable](inputs []*input, key func(*input) K) map[K][]*input {
	groups := map[K][]*input{}
	for _, in := range inputs {
		groups[key(in)] = append(groups[key(in)], in)
	}
	return groups
}

// hasFolderPerSample reports whether no folder holds two files of a kind, while
// one name serves several samples, as in a/out.txt and b/out.txt.
func hasFolderPerSample(inputs []*input, folders, names map[*input]string) bool {
	anyRepeats := func(key map[*input]string) bool {
		groups := groupBy(inputs, func(in *input) string { return key[in] })
		return slices.ContainsFunc(slices.Collect(maps.Values(groups)), repeatsKind)
	}
	return anyRepeats(names) && !anyRepeats(folders)
}

// sampleNames returns what each file's own name says of its sample, which may be
// nothing. An ending that the user chose, as in SAMPLE.k2.txt, is dropped if the
// rest names a sample of other files, or if all files of the kind share it.
func sampleNames(inputs []*input) map[*input]string {
	kindsWithStem, stemsOfKind := map[string][]kind{}, map[kind][]string{}
	for _, in := range inputs {
		stem, _ := in.stem()
		kindsWithStem[stem] = append(kindsWithStem[stem], in.holds)
		stemsOfKind[in.holds] = append(stemsOfKind[in.holds], stem)
	}
	endings := map[kind]string{}
	for holds, stems := range stemsOfKind {
		endings[holds] = sharedEnding(stems)
	}
	names := map[*input]string{}
	for _, in := range inputs {
		names[in] = sampleName(in, endings[in.holds], kindsWithStem)
	}
	return names
}

// sampleName returns the name of an input's sample. ending is what the stems of all files of its kind end in, and
// kindsWithStem lists the kinds of the files that have each stem.
func sampleName(in *input, ending string, kindsWithStem map[string][]kind) string {
	hasOtherKind := func(stem string) bool {
		return slices.ContainsFunc(kindsWithStem[stem], func(k kind) bool { return k != in.holds })
	}
	stem, certain := in.stem()
	trimmed := strings.TrimSuffix(stem, ending)
	switch {
	case hasOtherKind(stem) || in.holds == kindTaxa:
		return stem
	case certain && !hasOtherKind(trimmed):
		return stem
	case certain:
		return trimmed
	}
	for end := strings.LastIndexByte(stem, '.'); end > 0; end = strings.LastIndexByte(stem[:end], '.') {
		if slices.Contains(kindsWithStem[stem[:end]], in.holds) {
			break // That sample has its own file of this kind.
		}
		if hasOtherKind(stem[:end]) {
			return stem[:end]
		}
	}
	return trimmed
}

// sharedEnding returns the longest end of two or more stems that starts at a dot.
func sharedEnding(stems []string) string {
	for i := 1; len(stems) > 1 && i < len(stems[0]); i++ {
		ending := stems[0][i:]
		if ending[0] == '.' && !slices.ContainsFunc(stems, func(stem string) bool { return !strings.HasSuffix(stem, ending) }) {
			return ending
		}
	}
	return ""
}

// folderLabels names each input's folder by the part of its path that differs
// from the others.
func folderLabels(inputs []*input) map[*input]string {
	paths := make([][]string, len(inputs))
	for i, in := range inputs {
		folder := filepath.Dir(in.name)
		if absolute, err := filepath.Abs(folder); err == nil {
			folder = absolute
		}
		paths[i] = strings.Split(folder, string(filepath.Separator))
	}
	dropSharedStart(paths)
	for _, path := range paths {
		slices.Reverse(path)
	}
	dropSharedStart(paths)
	labels := map[*input]string{}
	for i, in := range inputs {
		slices.Reverse(paths[i])
		labels[in] = strings.Join(paths[i], "/")
	}
	return labels
}

// dropSharedStart removes the leading elements that all paths have in common. A path that would become empty keeps its
// last element.
func dropSharedStart(paths [][]string) {
	shared := 0
	differs := func(path []string) bool { return len(path) == shared || path[shared] != paths[0][shared] }
	for len(paths) > 0 && !slices.ContainsFunc(paths, differs) {
		shared++
	}
	for i, path := range paths {
		paths[i] = path[min(shared, len(path)-1):]
	}
}
