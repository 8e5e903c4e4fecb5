package htmlreport

import "github.com/dawgma/dawgma/internal/fileio/infile"

// AddFile reads the output at path, which may be compressed.
func (r *Report) AddFile(path string) error {
	file, err := infile.OpenText(path)
	if err != nil {
		return err
	}
	defer func() { _ = file.Close() }() // It is only read.
	return r.Add(file.Name(), file)
}
