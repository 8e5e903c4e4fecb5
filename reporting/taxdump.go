package reporting

import (
	"bufio"
	"fmt"
	"io"
	"strings"
)

// WriteTaxdump writes the index's taxonomy in the format of NCBI's taxdump, with
// the taxids of the other outputs. It opens each file by its name with create.
// merged.dmp and delnodes.dmp are empty, but some tools want them there.
func (f *Formatter) WriteTaxdump(create func(name string) (io.Writer, error)) error {
	for _, file := range []struct {
		name   string
		fields func(taxon int) []string
	}{
		{"nodes.dmp", f.nodeFields}, {"names.dmp", f.nameFields}, {"merged.dmp", nil}, {"delnodes.dmp", nil},
	} {
		w, err := create(file.name)
		if err != nil {
			return err
		}
		if file.fields == nil {
			continue
		}
		out := bufio.NewWriter(w)
		for taxon := range f.taxa {
			fmt.Fprintf(out, "%s\t|\n", strings.Join(file.fields(taxon), "\t|\t"))
		}
		if err := out.Flush(); err != nil {
			return err
		}
	}
	return nil
}

// nodeFields pads a line to NCBI's 13 fields, which some readers count on.
func (f *Formatter) nodeFields(taxon int) []string {
	t := f.taxa[taxon]
	return []string{f.taxids[taxon+1], f.taxids[t.Parent+1], t.Rank, "", "0", "0", "1", "0", "0", "0", "0", "0", ""}
}

// nameFields returns the fields of a line of names.dmp. It replaces any "|" in the name, since many readers split a
// line there.
func (f *Formatter) nameFields(taxon int) []string {
	return []string{f.taxids[taxon+1], strings.ReplaceAll(f.taxa[taxon].Name, "|", "_"), "", "scientific name"}
}
