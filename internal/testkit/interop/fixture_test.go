//go:build interop

package interop

import (
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

var taxa = []struct {
	id, parent int
	rank, name string
}{
	{1, 1, "no rank", "root"},
	{131567, 1, "cellular root", "cellular organisms"},
	{2, 131567, "domain", "Bacteria"},
	{10, 2, "kingdom", "Testati"},
	{20, 10, "phylum", "Testota"},
	{30, 20, "class", "Testia"},
	{40, 30, "order", "Testales"},
	{50, 40, "family", "Testaceae"},
	{60, 50, "genus", "Testus"},
	{61, 60, "species", "Testus primus"},
	{611, 61, "strain", "Testus primus K-1"},
	{62, 60, "species", "Testus sp. 'b' (2)"},
	{63, 60, "species", "Testus absens"},
	{10239, 1, "acellular root", "Viruses"},
	{70, 10239, "species", "Test virus"},
}

// The sample "mixed" has so many reads from what is unique to each genome.
var genomes = []struct {
	name         string
	taxid, reads int
	hasCore      bool
}{{"primus", 611, 90, true}, {"other", 62, 30, true}, {"absent", 63, 0, false}, {"virus", 70, 20, false}}

const (
	coreReads    = 40 // of mixed: they fit two species, and so are called at the genus
	foreignReads = 20 // of mixed, and all of the sample "foreign"

	partLength, readLength = 5000, 100
)

// workspace is a folder in which commands run.
type workspace string

// classifySamples writes NAME.report, NAME.krona and NAME.mpa.txt for the samples mixed,
// foreign and empty. The sample "flat" is mixed with an index without a taxonomy.
func classifySamples(t *testing.T) workspace {
	w := workspace(t.TempDir())
	dawgma := filepath.Join(string(w), "dawgma")
	workspace(".").run(t, "go", "build", "-pgo=off", "-o", dawgma, "github.com/dawgma/dawgma")
	w.writeTaxonomy(t)
	w.writeSequences(t)
	w.run(t, dawgma, "build", "-o", "refs.dawg", "--manifest", "refs.tsv", "--taxonomy", ".")
	w.run(t, dawgma, "build", "-o", "flat.dawg", "primus.fa", "other.fa", "virus.fa")
	for _, s := range []struct{ name, index, reads string }{
		{"mixed", "refs.dawg", "mixed.fa"}, {"foreign", "refs.dawg", "foreign.fa"}, {"empty", "refs.dawg", "empty.fa"}, {"flat", "flat.dawg", "mixed.fa"},
	} {
		w.run(t, dawgma, "classify", "-x", s.index, "-l", "31", s.reads, "--report", s.name+".report", "--krona", s.name+".krona", "--mpa", s.name+".mpa.txt")
	}
	w.run(t, dawgma, "table", "-o", "taxa.biom", "mixed.report", "foreign.report", "empty.report")
	return w
}

func (w workspace) writeTaxonomy(t *testing.T) {
	var nodes, names strings.Builder
	for _, taxon := range taxa {
		fmt.Fprintf(&nodes, "%d\t|\t%d\t|\t%s\t|\n", taxon.id, taxon.parent, taxon.rank)
		fmt.Fprintf(&names, "%d\t|\t%s\t|\t\t|\tscientific name\t|\n", taxon.id, taxon.name)
	}
	w.write(t, "nodes.dmp", nodes.String())
	w.write(t, "names.dmp", names.String())
}

func (w workspace) writeSequences(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	newPart := func() string {
		bases := make([]byte, partLength)
		for i := range bases {
			bases[i] = "ACGT"[random.IntN(4)]
		}
		return string(bases)
	}
	readsOf := func(name, part string, count int) string {
		var reads strings.Builder
		for i := range count {
			fmt.Fprintf(&reads, ">%s%d\n%s\n", name, i, part[random.IntN(partLength-readLength):][:readLength])
		}
		return reads.String()
	}
	core, foreign := newPart(), readsOf("foreign", newPart(), foreignReads)
	manifest, mixed := "path\tname\ttaxid\n", foreign+readsOf("core", core, coreReads)
	for _, genome := range genomes {
		sequence := newPart()
		if mixed += readsOf(genome.name, sequence, genome.reads); genome.hasCore {
			sequence += core
		}
		w.write(t, genome.name+".fa", ">chromosome\n"+sequence+"\n")
		manifest += fmt.Sprintf("%s.fa\t%[1]s\t%d\n", genome.name, genome.taxid)
	}
	for name, text := range map[string]string{"refs.tsv": manifest, "mixed.fa": mixed, "foreign.fa": foreign, "empty.fa": ""} {
		w.write(t, name, text)
	}
}

// run returns all that a command printed. A missing or failing one ends the test.
func (w workspace) run(t *testing.T, name string, args ...string) string {
	t.Helper()
	command := exec.CommandContext(t.Context(), name, args...)
	command.Dir = string(w)
	command.Env = append(command.Environ(), "NO_COLOR=1", "COLUMNS=200") // so that messages stay whole
	printed, err := command.CombinedOutput()
	if err != nil {
		t.Fatalf("%s: %v\n%s", command, err, printed)
	}
	return string(printed)
}

func (w workspace) write(t *testing.T, name, text string) {
	t.Helper()
	if err := os.WriteFile(filepath.Join(string(w), name), []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
}

func (w workspace) read(t *testing.T, name string) string {
	t.Helper()
	text, err := os.ReadFile(filepath.Join(string(w), name))
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}
