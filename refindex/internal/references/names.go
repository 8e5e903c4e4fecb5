package references

import (
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"
)

var (
	compressionExtensions = []string{".gz", ".bgz", ".bgzf", ".zst", ".zstd", ".xz", ".bz2", ".lz4"}
	fastaExtensions       = []string{".fa", ".fasta", ".fna", ".fas", ".fsa", ".fsa_nt", ".ffn", ".frn", ".mfa"}
)

// nameFromPath returns the name of the genome in a file.
func nameFromPath(path string) string {
	if path == "-" {
		return "stdin"
	}
	name := filepath.Base(path)
	for _, extensions := range [][]string{compressionExtensions, fastaExtensions} {
		if ext := filepath.Ext(name); ext != name && slices.Contains(extensions, strings.ToLower(ext)) {
			name = strings.TrimSuffix(name, ext)
		}
	}
	return strings.TrimSpace(name)
}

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

// genomeNames hands out names that are unique and fit in a comma-separated list.
type genomeNames struct {
	owners map[string]string
	warn   func(string)
	warned bool
	remedy string // for a repeated name
}

func newGenomeNames(warn func(string), remedy string) *genomeNames {
	return &genomeNames{owners: map[string]string{}, warn: warn, remedy: remedy}
}

func (g *genomeNames) claim(given, owner string) (string, error) {
	if err := checkName(given); err != nil {
		return "", fmt.Errorf("%s: %w", owner, err)
	}
	name := strings.ReplaceAll(given, ",", "_")
	if name != given && !g.warned {
		g.warned = true
		g.warn(fmt.Sprintf("commas in genome names become '_', since outputs list genomes with commas: %q is now %q", given, name))
	}
	if first, taken := g.owners[name]; taken {
		return "", fmt.Errorf("two genomes are named %q, from %s and from %s: %s", name, first, owner, g.remedy)
	}
	g.owners[name] = owner
	return name, nil
}
