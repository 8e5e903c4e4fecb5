package table

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"unicode/utf8"
)

var testColumns = Columns{Required: []string{"path"}, Optional: []string{"name", "taxid"}}

func writeFile(t *testing.T, path, content string) string {
	t.Helper()
	if err := os.MkdirAll(filepath.Dir(path), 0o755); err != nil {
		t.Fatal(err)
	}
	if err := os.WriteFile(path, []byte(content), 0o644); err != nil {
		t.Fatal(err)
	}
	return path
}

// readText returns each row as "path|name|taxid".
func readText(t *testing.T, content string) ([]string, error) {
	t.Helper()
	rows, err := Read(writeFile(t, filepath.Join(t.TempDir(), "t.csv"), content), testColumns)
	var texts []string
	for _, row := range rows {
		texts = append(texts, row.Text("path")+"|"+row.Text("name")+"|"+row.Text("taxid"))
	}
	return texts, err
}

func TestSavedFormsEqualTheCleanTable(t *testing.T) {
	const clean = "path,name,taxid\na.fa,K 12,562\nb.fa,,\n"
	replace := func(pairs ...string) string { return strings.NewReplacer(pairs...).Replace(clean) }
	for name, content := range map[string]string{
		"commas":           clean,
		"tabs":             replace(",", "\t"),
		"semicolons":       "sep=;\n" + replace(",", ";"),
		"BOM and CRLF":     "\ufeff" + replace("\n", "\r\n"),
		"CR":               replace("\n", "\r"),
		"UTF-16":           "\xff\xfe" + strings.Join(strings.Split(clean, ""), "\x00") + "\x00",
		"no last newline":  strings.TrimSpace(clean),
		"padding":          replace(",", " ,\u00a0", "\n", " \n"),
		"header spelling":  replace("path", "PATH", "taxid", "Tax ID"),
		"commented header": "#" + clean,
		"empty rows":       replace("\n", "\n\n,,\n \n"),
		"title":            "The lab's \"references,,\n\n" + clean,
		"comments":         "# path, taxid\n" + replace("b.fa", "#c.fa,\"\n\"# so, then\",,\nb.fa"),
		"empty columns":    replace("\n", ",,,\n"),
		"short row":        replace(",,", ""),
		"joined files":     replace("b.fa", "\ufeffpath,name,taxid\nb.fa"),
		"quotes":           "\"path\",\"name\",\"taxid\"\n\"a.fa\", \"K 12\" ,\"562\"\n\"b.fa\",\"\",\"\"\n",
		"other columns":    ",taxid,notes,name,path\n0,562,\"caf\xe9,\nagain\",K 12,a.fa\n1,,5\" tube,,b.fa\n",
	} {
		want := []string{"a.fa|K 12|562", "b.fa||"}
		if got, err := readText(t, content); err != nil || !slices.Equal(got, want) {
			t.Errorf("%s: got %q, %v, want %q", name, got, err, want)
		}
	}
}

func TestCellsKeepTheirPunctuation(t *testing.T) {
	for content, want := range map[string]string{
		"path\na,b;c.fa\n":                    "a,b;c.fa||",
		"path\tname\na#1\t\"Ca.\" x, y; z\n":  `a#1|"Ca." x, y; z|`,
		"path;name\n\"#a\";\"x;\"\"é\"\"\"\n": `#a|x;"é"|`,
	} {
		if got, err := readText(t, content); err != nil || !slices.Equal(got, []string{want}) {
			t.Errorf("%q: got %q, %v, want %q", content, got, err, want)
		}
	}
}

func TestErrorsNameTheLineAndCause(t *testing.T) {
	for content, want := range map[string]string{
		"":                                   "the file is empty",
		"file name\na.fa x\n":                `no header line that names "path"`,
		"PK\x03\x04\x14\x00":                 "save the table as CSV",
		"path,name,Name\n":                   "line 1: the header has two name columns",
		"title\r\npath,name\r\n\r\na,x,y":    "line 4: 3 cells, but the header names 2",
		"path,notes\na,\"x\ny\"\n,z\n":       "line 4: the path column is empty",
		"path,name\na,caf\xe9\n":             `line 2: the name "caf\xe9" is in a legacy code page: save the table as UTF-8`,
		"path,name\na,\"x\nb,y\n":            "line 2: a double quote",
		"path,name\na,\"x\nb,\"y\"\nc,\"z\"": "line 2: a double quote",
	} {
		if _, err := readText(t, content); err == nil || !strings.Contains(err.Error(), want) || !strings.Contains(err.Error(), "t.csv") {
			t.Errorf("%q: got error %v, want %q", content, err, want)
		}
	}
}

func TestParseUint32(t *testing.T) {
	for _, text := range []string{"562", "0562", "562.0", "562,00"} {
		if got, err := ParseUint32(text); got != 562 || err != nil {
			t.Errorf("ParseUint32(%q) = %d, %v", text, got, err)
		}
	}
	for _, text := range []string{"", "562.5", "562.000", "1,234", "9.00E+06", "-1", "4294967296", "E. coli"} {
		if got, err := ParseUint32(text); err == nil {
			t.Errorf("ParseUint32(%q) = %d, want an error", text, got)
		}
	}
}

func TestFile(t *testing.T) {
	t.Chdir(t.TempDir())
	t.Setenv("HOME", "/home/user")
	for _, path := range []string{"real/sheets/in/a", "real/up", "here", "in/a", "-"} {
		writeFile(t, path, "")
	}
	if err := os.Symlink("real/sheets", "link"); err != nil {
		t.Fatal(err)
	}
	for cell, want := range map[string]string{
		"in/a": "link/in/a", `.\in\a`: "link/in/a", "../up": "real/up", "here": "here", "-": "./-",
		"absent": "link/absent", "/absolute": "/absolute", "~/a": "/home/user/a",
	} {
		rows, err := Read(writeFile(t, "link/t.csv", "path\n"+cell), testColumns)
		if err != nil {
			t.Fatal(err)
		}
		if got := rows[0].File("path", "."); got != want {
			t.Errorf("%q leads to %q, want %q", cell, got, want)
		}
	}
}

func FuzzParse(f *testing.F) {
	f.Add("title\npath;name\r\n\"a\"\"\n\" ;b\n#c\n;;\n")
	f.Fuzz(func(t *testing.T, content string) {
		rows, _ := parse(strings.NewReader(content), testColumns)
		for _, row := range rows {
			if path := row.Text("path"); path == "" || !utf8.ValidString(path) {
				t.Errorf("line %d has the path %q", row.line, path)
			}
		}
	})
}

func FuzzQuote(f *testing.F) {
	f.Add("#a\t\"b\"\nc")
	f.Fuzz(func(t *testing.T, value string) {
		if value = strings.TrimFunc(value, isPadding); value == "" || !utf8.ValidString(value) || strings.Contains(value, "\r") {
			return
		}
		rows, err := parse(strings.NewReader("path\tname\n"+Quote(value)+"\tx\n"), testColumns)
		if err != nil || len(rows) != 1 || rows[0].Text("path") != value {
			t.Errorf("%q came back as %v, %v", value, rows, err)
		}
	})
}
