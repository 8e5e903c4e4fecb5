package lineages

import (
	"bytes"
	"compress/gzip"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/dawgma/dawgma/internal/index/taxonomy"
	"github.com/dawgma/dawgma/internal/testkit/errtest"
)

// ncbi spells lines of bar-separated fields as NCBI does.
func ncbi(lines ...string) string {
	return strings.ReplaceAll(strings.Join(lines, "\t|\n"), "/", "\t|\t") + "\t|\n"
}

var cleanDump = map[string]string{
	"nodes.dmp": ncbi("1/1/no rank/", "2/1/domain/", "562/2/species/",
		"70/71/genus/", "71/70/genus/", "80/81/genus/", "90/1/genus/"),
	"names.dmp": ncbi("1/root//scientific name", "2/Bacteria//scientific name", "562/Escherichia coli//scientific name",
		"562/E. coli//common name", "70/a//scientific name", "71/b//scientific name", "80/c//scientific name"),
	"merged.dmp":   ncbi("10/562", "11/10", "12/13", "14/15", "15/14"),
	"delnodes.dmp": ncbi("13"),
}

func writeDump(t testing.TB, dir string, files map[string]string) string {
	t.Helper()
	if err := os.MkdirAll(dir, 0o755); err != nil {
		t.Fatal(err)
	}
	for name, content := range files {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(content), 0o644); err != nil {
			t.Fatal(err)
		}
	}
	return dir
}

func wantColi(t *testing.T, dir string) {
	t.Helper()
	dump, err := LoadDump(dir)
	if err != nil {
		t.Fatal(err)
	}
	for _, taxid := range []uint32{562, 10, 11} {
		if got, err := dump.Lineage(taxid); err != nil || !slices.Equal(got, taxonomy.Lineage{bacteria, coli}) {
			t.Errorf("Lineage(%d) = %v, %v", taxid, got, err)
		}
	}
}

func gzipped(text string) string {
	var b bytes.Buffer
	w := gzip.NewWriter(&b)
	_, _ = w.Write([]byte(text))
	_ = w.Close()
	return b.String()
}

func TestDumpSavedInOtherWays(t *testing.T) {
	for name, change := range map[string]func(string) string{
		"clean":            func(s string) string { return s },
		"BOM":              func(s string) string { return "\ufeff" + s },
		"CRLF":             strings.NewReplacer("\n", "\r\n").Replace,
		"CR":               strings.NewReplacer("\n", "\r").Replace,
		"UTF-16":           func(s string) string { return "\xff\xfe" + strings.Join(strings.Split(s, ""), "\x00") + "\x00" },
		"blank lines":      strings.NewReplacer("\n", "\n\n").Replace,
		"comment":          func(s string) string { return "# made by hand\n" + s },
		"spaces":           strings.NewReplacer("\t", " ").Replace,
		"some closing bar": func(s string) string { return strings.Replace(s, "\t|\n", "\n", 1) },
		"repeated":         func(s string) string { return s + s },
		"gzip":             gzipped,
	} {
		t.Run(name, func(t *testing.T) {
			files := map[string]string{}
			for file, content := range cleanDump {
				files[file] = change(content)
			}
			dir, scratch := writeDump(t, t.TempDir(), files), t.TempDir()
			t.Setenv("TMPDIR", scratch)
			wantColi(t, dir)
			if left, _ := os.ReadDir(scratch); len(left) > 0 {
				t.Errorf("left behind %v", left)
			}
		})
	}
}

func TestCleanDumpNeedsNoTemporaryFolder(t *testing.T) {
	dir := writeDump(t, t.TempDir(), cleanDump)
	t.Setenv("TMPDIR", filepath.Join(dir, "absent"))
	wantColi(t, dir)
}

func TestDumpFolderNamesAreOnlyNames(t *testing.T) {
	t.Chdir(t.TempDir())
	for _, dir := range []string{"|taxonomy", "httpd", "~"} {
		wantColi(t, writeDump(t, dir, cleanDump))
	}
}

func TestDumpTaxidsWithoutLineage(t *testing.T) {
	dump, err := LoadDump(writeDump(t, t.TempDir(), cleanDump))
	if err != nil {
		t.Fatal(err)
	}
	for taxid, want := range map[uint32]string{
		0: "not in nodes.dmp", 99: "taxid 99 is not in nodes.dmp", 13: "taxid 13 was deleted",
		12: "merged into 13, which was deleted", 14: "cycle in merged.dmp", 70: "nodes.dmp has a cycle",
		80: "ancestor 81", 90: "no scientific name",
	} {
		_, err := dump.Lineage(taxid)
		errtest.Want(t, err, want)
	}
}

func TestLoadDumpRefuses(t *testing.T) {
	nodes, names := cleanDump["nodes.dmp"], cleanDump["names.dmp"]
	for _, test := range []struct{ file, content, want string }{
		{"nodes.dmp", "", "holds no taxa"},
		{"nodes.dmp", names, "line 1: expected a nodes.dmp line"},
		{"nodes.dmp", "<html>", "line 1: expected"},
		{"nodes.dmp", nodes + "91\t|\t", "line 8: expected"},
		{"nodes.dmp", nodes + ncbi("4294967858/1/genus"), "line 8: expected"},
		{"nodes.dmp", nodes + ncbi("562/1/species"), "taxid 562 appears again"},
		{"names.dmp", nodes, "scientific name"},
		{"names.dmp", gzipped(names)[:60], "truncated"},
		{"merged.dmp", names, "expected a merged.dmp line"},
	} {
		files := maps.Clone(cleanDump)
		files[test.file] = test.content
		_, err := LoadDump(writeDump(t, t.TempDir(), files))
		errtest.Want(t, err, test.file, test.want)
	}
	dir := writeDump(t, t.TempDir(), map[string]string{"nodes.dmp.gz": gzipped(nodes)})
	_, err := LoadDump(dir)
	errtest.Want(t, err, "has no names.dmp")
	_, err = LoadDump(filepath.Join(dir, "nodes.dmp.gz"))
	errtest.Want(t, err, "give the folder")
}

func FuzzLoadDump(f *testing.F) {
	f.Add(cleanDump["nodes.dmp"], cleanDump["names.dmp"], cleanDump["merged.dmp"])
	dir := f.TempDir()
	f.Fuzz(func(t *testing.T, nodes, names, merged string) {
		dump, err := LoadDump(writeDump(t, dir, map[string]string{"nodes.dmp": nodes, "names.dmp": names, "merged.dmp": merged}))
		if err != nil {
			return
		}
		for taxid := range uint32(100) {
			if lineage, err := dump.Lineage(taxid); err == nil {
				checkMakesATree(t, lineage)
			}
		}
	})
}
