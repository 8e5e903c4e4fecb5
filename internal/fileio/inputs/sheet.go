package inputs

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"unicode"

	"github.com/dawgma/dawgma/internal/fileio/infile"
	"github.com/dawgma/dawgma/internal/fileio/seqio"
	"github.com/dawgma/dawgma/internal/fileio/table"
)

// maxNameBytes leaves room for suffixes within a file name's usual 255 bytes.
const maxNameBytes = 200

// readColumns can each hold a row's single reads or first mates.
var readColumns = []string{"fastq_1", "fasta", "bam"}

var sheetColumns = table.Columns{
	Required: []string{"sample"},
	Optional: append([]string{"fastq_2", "control", "negative_control"}, readColumns...),
	Aliases: map[string][]string{
		"sample":  {"sample_id", "sample_name"},
		"fastq_1": append(mateAliases("1"), "forward", "fwd", "left", "fastq", "reads"),
		"fastq_2": append(mateAliases("2"), "reverse", "rev", "right"),
	},
	KeepHashRows: true,
}

func mateAliases(mate string) (aliases []string) {
	for _, stem := range []string{"R", "read", "reads", "mate", "fq", "file", "fastq_R", "short_reads"} {
		aliases = append(aliases, stem+mate)
	}
	return aliases
}

// A Sample is the rows of a sheet that share a Name, which is safe as the start of a file name.
// Its Paths and MatePaths have their folders and patterns expanded.
type Sample struct {
	Name             string
	Paths, MatePaths []string
	// SinglePaths has the files without a file of mates, in a sample that also has paired files.
	SinglePaths []string
	// IsControl says that the sample is a blank, or negative control.
	IsControl bool
}

// Files returns all the paths of a sample.
func (s *Sample) Files() []string { return slices.Concat(s.Paths, s.MatePaths, s.SinglePaths) }

// ReadSheets returns the samples of some sheets, in the order of their first
// rows. docs/formats.md gives the columns. Paths start from the sheet's folder
// or, if nothing is there, from the working directory. Every file must exist.
// warn is told of doubtful rows and cells; if it is nil, they are errors. With areWatched, the paths
// are folders that a sequencer has yet to fill, and are left as they are.
func ReadSheets(paths []string, areWatched bool, warn func(message string)) ([]Sample, error) {
	s := &sheetReader{warn: warn, areWatched: areWatched, places: map[string]int{}}
	for _, path := range paths {
		rows, err := table.Read(path, sheetColumns)
		if err != nil {
			return nil, err
		}
		before := s.rows
		for _, row := range rows {
			if err := s.add(row); err != nil {
				return nil, fmt.Errorf("%s: %w", row.Where(), err)
			}
		}
		if s.rows == before {
			return nil, fmt.Errorf("%s: the sample sheet lists no samples", path)
		}
	}
	return s.samples, nil
}

// A sheetReader gathers rows into samples.
type sheetReader struct {
	warn       func(string)
	areWatched bool
	samples    []Sample
	firstRows  []table.Row    // There is one for each sample.
	places     map[string]int // Its keys are in lower case, as some file systems ignore case.
	rows       int            // It counts the rows that were taken for samples.
	warned     []string       // These are the unknown columns that have had their warning.
}

func (s *sheetReader) doubt(row table.Row, message string) error {
	if s.warn == nil {
		return errors.New(message)
	}
	s.warn(row.Where() + ": " + message)
	return nil
}

func (s *sheetReader) add(row table.Row) error {
	lane, err := s.readLane(row)
	if row.StartsWithHash() {
		if !slices.ContainsFunc(readColumns, row.Has) {
			return nil
		}
		if err != nil {
			return s.doubt(row, fmt.Sprintf("taken for a comment, since it starts with '#' and is no valid sample: %v", err))
		}
		err = s.doubt(row, fmt.Sprintf("taken for the sample %q; a comment has a space after its '#'", lane.Name))
	}
	if err != nil {
		return err
	}
	s.rows++
	key := strings.ToLower(lane.Name)
	place, isKnown := s.places[key]
	if !isKnown {
		place = len(s.samples)
		s.places[key] = place
		s.samples = append(s.samples, Sample{Name: lane.Name, IsControl: lane.IsControl})
		s.firstRows = append(s.firstRows, row)
	}
	return s.samples[place].addLane(lane, s.firstRows[place])
}

// addLane adds the files of one row, a lane, to the sample. first is the sample's first row, for messages.
func (s *Sample) addLane(lane Sample, first table.Row) error {
	switch {
	case lane.Name != s.Name:
		return fmt.Errorf("the sample name %q repeats %q (%s) in another case: rename one, or spell the lanes of one sample alike", lane.Name, s.Name, first.Where())
	case lane.IsControl != s.IsControl:
		return fmt.Errorf("the sample %q is a control in only one of this row and %s", s.Name, first.Where())
	case len(lane.MatePaths) == 0 && len(s.MatePaths) > 0:
		s.SinglePaths = append(s.SinglePaths, lane.Paths...)
	case len(lane.MatePaths) > 0 && len(s.MatePaths) == 0:
		s.SinglePaths, s.Paths, s.MatePaths = s.Paths, lane.Paths, lane.MatePaths
	default:
		s.Paths, s.MatePaths = append(s.Paths, lane.Paths...), append(s.MatePaths, lane.MatePaths...)
	}
	return checkDistinct(s.Files())
}

// isControl reads the columns that mark a blank. Some sheets use them for other things, such as the name
// of the control that a sample is to be compared with, so another word only gets a warning.
func (s *sheetReader) isControl(row table.Row) (isControl bool, err error) {
	for _, column := range []string{"control", "negative_control"} {
		switch text := strings.ToLower(row.Text(column)); {
		case slices.Contains([]string{"yes", "y", "true", "t", "1"}, text):
			isControl = true
		case row.Has(column) && !slices.Contains([]string{"no", "n", "false", "f", "0"}, text) && !slices.Contains(s.warned, column):
			s.warned = append(s.warned, column)
			err = s.doubt(row, fmt.Sprintf("%.40q in the column %s is neither yes nor no, so it marks no blank", row.Text(column), column))
		}
	}
	return isControl, err
}

// checkDistinct refuses a file that is among the paths twice. It exempts devices, so that /dev/null may stand for both
// mates.
func checkDistinct(paths []string) error {
	bySize := map[int64][]os.FileInfo{}
	for _, path := range paths {
		info, err := os.Stat(path)
		if err != nil || info.Mode()&os.ModeDevice != 0 {
			continue
		}
		if slices.ContainsFunc(bySize[info.Size()], func(other os.FileInfo) bool { return os.SameFile(info, other) }) {
			return fmt.Errorf("the sample has the same file twice, %s", path)
		}
		bySize[info.Size()] = append(bySize[info.Size()], info)
	}
	return nil
}

// readLane returns a sample with the files of one row.
func (s *sheetReader) readLane(row table.Row) (lane Sample, err error) {
	lane.Name = row.Text("sample")
	if err := checkName(lane.Name); err != nil {
		return lane, fmt.Errorf("the sample name %q cannot name output files: %w", lane.Name, err)
	}
	if lane.IsControl, err = s.isControl(row); err != nil {
		return lane, err
	}
	filled := slices.DeleteFunc(slices.Clone(readColumns), func(column string) bool { return !row.Has(column) })
	if len(filled) > 1 {
		return lane, fmt.Errorf("both %s and %s are filled: give each file of a sample a row of its own", filled[0], filled[1])
	}
	if len(filled) == 0 {
		return lane, errors.New("the fastq_1 column is empty or missing, and no fasta or bam column stands in for it")
	}
	lane.Paths, err = s.filesIn(row, filled[0])
	if err == nil && row.Has("fastq_2") {
		lane.MatePaths, err = s.filesIn(row, "fastq_2")
	}
	if err != nil {
		return lane, err
	}
	if len(lane.MatePaths) > 0 && len(lane.MatePaths) != len(lane.Paths) {
		return lane, fmt.Errorf("%s has %d files, but fastq_2 has %d", filled[0], len(lane.Paths), len(lane.MatePaths))
	}
	return lane, s.checkUnknownColumns(row, seqio.KindOf(lane.Paths[0]))
}

// filesIn returns the files that a cell stands for.
func (s *sheetReader) filesIn(row table.Row, column string) ([]string, error) {
	if s.areWatched {
		return []string{findInRow(row, row.Text(column))}, nil
	}
	files, err := Expand(findInRow(row, row.Text(column)))
	if err != nil {
		return nil, err
	}
	for _, file := range files {
		if err := infile.Check(file); err != nil {
			return nil, err
		}
	}
	return files, nil
}

// findInRow returns a path or pattern that is usable from the working directory.
func findInRow(row table.Row, written string) string {
	path := row.Path(written, ".")
	if _, err := os.Lstat(path); err == nil || filepath.IsAbs(written) {
		return path
	}
	// The name of the sheet's folder is no part of the pattern.
	besideSheet := filepath.Join(literalPattern.Replace(row.Path(".")), written)
	for _, pattern := range []string{besideSheet, path, written} {
		if len(glob(pattern)) > 0 {
			return pattern
		}
	}
	return path
}

// checkUnknownColumns refuses a row that names a file of reads in an unknown column, since those reads would be left
// out. A FASTA file beside reads of another kind is more likely a reference or an assembly, and gets only a warning.
func (s *sheetReader) checkUnknownColumns(row table.Row, reads seqio.Kind) error {
	headings, cells := row.Others()
	for i, text := range cells {
		kind := seqio.KindOf(text)
		if kind == seqio.Other && !seqio.HoldsSequences(row.Path(text, ".")) {
			continue
		}
		if kind != seqio.FASTA || reads == seqio.FASTA {
			return fmt.Errorf("the column %q names the reads %s, but is none of fastq_1, fastq_2, fasta and bam: rename or remove it", headings[i], text)
		}
		if slices.Contains(s.warned, headings[i]) {
			continue
		}
		s.warned = append(s.warned, headings[i])
		if err := s.doubt(row, fmt.Sprintf("the FASTA files in the column %q are not read", headings[i])); err != nil {
			return err
		}
	}
	return nil
}

func checkName(name string) error {
	switch {
	case strings.ContainsAny(name, `/\`):
		return errors.New("it holds a slash or backslash")
	case strings.HasPrefix(name, ".") || strings.HasPrefix(name, "-"):
		return errors.New("it starts with a dot or dash")
	case strings.ContainsFunc(name, unicode.IsControl):
		return errors.New("it holds a tab, line break or control character")
	case len(name) > maxNameBytes:
		return fmt.Errorf("it is longer than %d bytes", maxNameBytes)
	}
	return nil
}
