// Package references turns FASTA files, manifests, a sequence-to-taxid map and a
// taxonomy into a stream of named genomes with their lineages.
//
// Resolve checks all that can be known without reading sequences; Load reads them.
package references

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"

	"github.com/dawgma/dawgma/internal/fileio/infile"
	"github.com/dawgma/dawgma/internal/fileio/table"
)

// Options say where the references are. Genomes come in the order of Fastas,
// then of the rows of Manifests.
//
// With a TaxonomyDir every genome needs a taxid: its manifest row's or, failing
// that, the one that SeqIDMap or a "kraken:taxid|N" in their names gives its
// records. Without one, a genome has its manifest row's lineage, or none.
type Options struct {
	Paths        []string
	Maps         []string
	SkipUnmapped bool
	FileDone     func(done, total int)
	Fastas       []string
	Manifests    []string
	PerRecord    bool         // a genome is one record, not one file
	TaxonomyDir  string       // an NCBI taxdump folder
	SeqIDMap     string       // Kraken's seqid2taxid.map or NCBI's accession2taxid
	Warn         func(string) // may be nil
}

// AddPath adds a file to Fastas or to Manifests, according to its content. A
// pipe cannot be read twice, so it is taken for FASTA.
func (o *Options) AddPath(path string) error {
	if err := infile.Check(path); err != nil {
		return err
	}
	manifest, err := isManifest(path)
	if err != nil {
		return err
	}
	if manifest {
		o.Manifests = append(o.Manifests, path)
	} else {
		o.Fastas = append(o.Fastas, path)
	}
	return nil
}

func isManifest(path string) (bool, error) {
	if !canReread(path) {
		return false, nil
	}
	if first, err := firstVisibleByte(path); err != nil || first == '>' || first == '@' || first == 0 {
		return false, err
	}
	_, err := table.Read(path, manifestColumns)
	if !errors.Is(err, table.ErrNoHeader) {
		return true, err
	}
	if err := eachRecord(path, func(string, []byte, int) error { return nil }); err != nil {
		return false, fmt.Errorf("%w; nor is it a manifest, whose header names a \"path\" column", err)
	}
	return false, nil
}

func canReread(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.Mode().IsRegular() && path != "-" && path != "/dev/stdin"
}

// firstVisibleByte returns 0 if the file starts with nothing but white space.
func firstVisibleByte(path string) (byte, error) {
	file, err := infile.OpenText(path)
	if err != nil {
		return 0, err
	}
	defer file.Close() //nolint:errcheck // read only
	head, err := io.ReadAll(io.LimitReader(file, 4096))
	if err != nil {
		return 0, err
	}
	if head = bytes.TrimSpace(head); len(head) == 0 {
		return 0, nil
	}
	return head[0], nil
}
