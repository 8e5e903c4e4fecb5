package pipelines

import (
	"errors"
	"fmt"
	"os"
	"strings"
	"unicode"

	"github.com/dawgma/dawgma/internal/fileio/infile"
	"github.com/dawgma/dawgma/internal/fileio/table"
)

// maxNameBytes leaves room for suffixes within a file name's usual 255 bytes.
const maxNameBytes = 200

var columns = table.Columns{Required: []string{"sample", "fastq_1"}, Optional: []string{"fastq_2"}}

// A Sample is one row of a sheet. Name is safe as the start of a file name, the
// paths are usable from the working directory, and Reads2 is "" for single reads.
type Sample struct {
	Name, Reads1, Reads2 string
}

// ReadSheet returns the samples of a sheet with the columns sample, fastq_1 and
// optionally fastq_2. Paths start from the sheet's folder or, if the file is not
// there, from the working directory. Every file must exist.
func ReadSheet(path string) ([]Sample, error) {
	rows, err := table.Read(path, columns)
	if err != nil {
		return nil, err
	}
	if len(rows) == 0 {
		return nil, fmt.Errorf("%s: the sample sheet lists no samples", path)
	}
	samples := make([]Sample, len(rows))
	seen := map[string]table.Row{} // by lower-case name, as some file systems ignore case
	for i, row := range rows {
		if samples[i], err = fromRow(row); err != nil {
			return nil, fmt.Errorf("%s: %w", row.Where(), err)
		}
		key := strings.ToLower(samples[i].Name)
		if first, repeated := seen[key]; repeated {
			return nil, fmt.Errorf("%s: the sample name %q repeats %q (%s): rename one, or join the files of one sample with cat",
				row.Where(), samples[i].Name, first.Text("sample"), first.Where())
		}
		seen[key] = row
	}
	return samples, nil
}

func fromRow(row table.Row) (Sample, error) {
	sample := Sample{Name: row.Text("sample"), Reads1: row.File("fastq_1", ".")}
	if err := checkName(sample.Name); err != nil {
		return Sample{}, fmt.Errorf("the sample name %q cannot name output files: %w", sample.Name, err)
	}
	if err := infile.Check(sample.Reads1); err != nil {
		return Sample{}, err
	}
	if !row.Has("fastq_2") {
		return sample, nil
	}
	sample.Reads2 = row.File("fastq_2", ".")
	if sameFile(sample.Reads1, sample.Reads2) {
		return Sample{}, fmt.Errorf("fastq_1 and fastq_2 are the same file, %s", sample.Reads1)
	}
	return sample, infile.Check(sample.Reads2)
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

// sameFile is false for devices, so that /dev/null may stand for both mates.
func sameFile(a, b string) bool {
	infoA, errA := os.Stat(a)
	infoB, errB := os.Stat(b)
	return errA == nil && errB == nil && infoA.Mode()&os.ModeDevice == 0 && os.SameFile(infoA, infoB)
}
