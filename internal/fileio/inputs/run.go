package inputs

// A sequencer writes a run as a tree of folders, such as fastq_pass/barcode01. Each folder with reads is a sample.
// Folders named *_pass hold the same reads in different formats, so only one of them is read. Folders named *_fail hold
// the reads that failed the quality filter. A file final_summary* marks the end of the run.

import (
	"cmp"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/dawgma/dawgma/internal/fileio/seqio"
)

// A tree is the folder of a run, which may be walked many times.
type tree struct {
	root string
	// isReads chooses the files.
	isReads func(path string) bool
	// passed has the name of the one *_pass folder that is read in each parent folder. Later walks keep to that choice.
	passed map[string]string

	// These are the results of the latest walk.
	folders    []folder
	failed     []string
	hasSummary bool
	visited    map[string]bool
}

// A folder is one that holds files of reads. Its sample is named after its path within the tree, and is "" at the top.
type folder struct {
	sample string
	files  []string
	// isFinished says that a final summary lies in it, or above it.
	isFinished bool
}

func isPassed(path string) bool { return strings.HasSuffix(filepath.Base(path), "_pass") }

func hasSummary(folder string) bool {
	return len(glob(filepath.Join(literalPattern.Replace(folder), "final_summary*"))) > 0
}

func (t *tree) walk() error {
	t.folders, t.failed, t.hasSummary, t.visited = nil, nil, false, map[string]bool{}
	if t.passed == nil {
		t.passed = map[string]string{}
	}
	// The root may itself be a part of a run, whose summary is then above it.
	above, err := filepath.Abs(t.root)
	for err == nil && (isPassed(above) || isPassed(filepath.Dir(above)) || seqio.IsBarcodeFolder(above)) {
		above = filepath.Dir(above)
		t.hasSummary = t.hasSummary || hasSummary(above)
	}
	return cmp.Or(err, t.visit(t.root, nil, t.hasSummary))
}

func (t *tree) visit(path string, names []string, isFinished bool) error {
	physical, err := filepath.EvalSymlinks(path)
	if err != nil || t.visited[physical] {
		return err
	}
	t.visited[physical] = true
	// The summary is looked for before the files are listed. If it is there, the listing is thus sure to have every
	// file of the run.
	if hasSummary(path) {
		isFinished, t.hasSummary = true, true
	}
	files, subfolders, err := listFolder(path, t.isReads)
	if len(files) > 0 {
		t.folders = append(t.folders, folder{seqio.FileName(strings.Join(names, "_")), files, isFinished})
	}
	slices.Reverse(subfolders) // So fastq_pass is preferred to bam_pass.
	for _, subfolder := range subfolders {
		name, before := filepath.Base(subfolder), len(t.folders)
		switch {
		case err != nil:
		case name == "tmp" || name == "queued_reads": // The sequencer is still at work in these.
		case strings.HasSuffix(name, "_fail"):
			t.failed = append(t.failed, subfolder)
		case !isPassed(name):
			err = t.visit(subfolder, append(slices.Clip(names), name), isFinished)
		case cmp.Or(t.passed[path], name) == name:
			if err = t.visit(subfolder, names, isFinished); len(t.folders) > before {
				t.passed[path] = name
			}
		}
	}
	return err
}

// Subfolders returns the samples of a folder that has reads in its subfolders, or else nil. Its own files are
// the sample "". warn is told of reads that are left out.
func Subfolders(root string, warn func(message string)) (samples []Sample, err error) {
	if _, subfolders, _ := listFolder(root, isReads); !slices.ContainsFunc(subfolders, holdsReads) {
		return nil, nil
	}
	t := tree{root: root, isReads: isReads}
	if err := t.walk(); err != nil {
		return nil, err
	}
	for _, failed := range slices.DeleteFunc(t.failed, func(folder string) bool { return !holdsReads(folder) }) {
		warn(fmt.Sprintf("%s is left out, since its reads failed the sequencer's filter", failed))
	}
	slices.SortStableFunc(t.folders, func(a, b folder) int { return CompareNaturally(a.sample, b.sample) })
	for i, f := range t.folders {
		if i > 0 && strings.EqualFold(f.sample, t.folders[i-1].sample) {
			return nil, fmt.Errorf("%s and %s would both be the sample %q: list them in a sample sheet", filepath.Dir(t.folders[i-1].files[0]), filepath.Dir(f.files[0]), f.sample)
		}
		samples = append(samples, Sample{Name: f.sample, Paths: f.files})
	}
	return samples, nil
}
