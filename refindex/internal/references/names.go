package references

import (
	"cmp"
	"errors"
	"fmt"
	"path/filepath"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/dawgma/dawgma/internal/fileio/seqio"
)

// nameFromPath returns the name of the genome in a file.
func nameFromPath(path string) string {
	if path == "-" {
		return "stdin"
	}
	name := withoutCompression(filepath.Base(path))
	if isFastaName(filepath.Base(path)) {
		name = withoutExtension(name)
	}
	return strings.TrimSpace(name)
}

// withoutCompression removes an extension such as ".gz", unless that is the whole name.
func withoutCompression(name string) string { return cmp.Or(seqio.WithoutCompression(name), name) }

// withoutExtension removes the last extension, unless that is the whole name.
func withoutExtension(name string) string {
	return cmp.Or(strings.TrimSuffix(name, filepath.Ext(name)), name)
}

func fastaExtension(path string) string {
	return strings.ToLower(filepath.Ext(withoutCompression(path)))
}

func isFastaName(path string) bool { return seqio.KindOf(path) == seqio.FASTA }

func isGraphName(path string) bool { return fastaExtension(path) == ".gfa" }

// checkName refuses names that would break a line of tab-separated UTF-8 output.
func checkName(name string) error {
	switch {
	case name == "":
		return errors.New("the name is empty")
	case strings.ContainsFunc(name, unicode.IsControl):
		return fmt.Errorf("the name %q holds a tab, line break or control character", name)
	case !utf8.ValidString(name):
		return fmt.Errorf("the name %q is in a legacy code page: change it to UTF-8", name)
	}
	return nil
}

// copyMark comes between a repeated name and its number, as in "chr#2".
const copyMark = "#"

// withoutCopyNumber returns the id from which a repeated name was made.
func withoutCopyNumber(id string) string {
	if at := strings.LastIndex(id, copyMark); at > 0 && isDigits(id[at+1:]) {
		return id[:at]
	}
	return id
}

// distinctNames numbers the repeats of a name. The zero value is ready for use.
type distinctNames struct {
	uses map[string]int
}

func (d *distinctNames) claim(given string) string {
	if d.uses == nil {
		d.uses = map[string]int{}
	}
	name := given
	for d.uses[name] > 0 {
		d.uses[given]++
		name = fmt.Sprint(given, copyMark, d.uses[given])
	}
	d.uses[name] = 1
	return name
}

// genomeNames hands out names that are unique and fit in a comma-separated list.
type genomeNames struct {
	owners  map[string]string
	repeats map[string]int
	warn    func(string)
	warned  bool
}

func newGenomeNames(warn func(string)) *genomeNames {
	return &genomeNames{owners: map[string]string{}, repeats: map[string]int{}, warn: warn}
}

// claim returns the name for the genome of a file or a group, and records owner as its origin. It is an error if the
// name is taken.
func (g *genomeNames) claim(given, owner string) (string, error) {
	if err := checkName(given); err != nil {
		return "", fmt.Errorf("%s: %w", owner, err)
	}
	name := g.withoutCommas(given)
	if first, taken := g.owners[name]; taken {
		return "", fmt.Errorf("two genomes are named %q, from %s and from %s: give them different names in a manifest's name column", name, first, owner)
	}
	g.owners[name] = owner
	return name, nil
}

// claimDistinct returns the id and genome name for a record. Both are numbered if
// the name is taken.
func (g *genomeNames) claimDistinct(given, owner string) (id, name string) {
	id = given
	name = g.withoutCommas(id)
	for g.owners[name] != "" {
		g.repeats[given]++
		id = fmt.Sprint(given, copyMark, g.repeats[given]+1)
		name = g.withoutCommas(id)
	}
	g.owners[name] = owner
	return id, name
}

func (g *genomeNames) withoutCommas(given string) string {
	name := strings.ReplaceAll(given, ",", "_")
	if name != given && !g.warned {
		g.warned = true
		g.warn(fmt.Sprintf("commas in genome names become '_', since outputs list genomes with commas: %q is now %q", given, name))
	}
	return name
}
