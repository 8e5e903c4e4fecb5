package cli

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/dawgma/dawgma/internal/testkit/fixture"
)

func TestThePackageExampleAsAnotherModulePrintsWhatTheCommandDoes(t *testing.T) {
	t.Parallel()
	root := fixture.Must(filepath.Abs("../.."))
	project := &lab{T: t, dir: root}
	program := strings.NewReplacer("package pipelines_test", "package main", "func Example()", "func main()").
		Replace(project.read("pipelines/example_test.go"))
	if lines := strings.Count(program, "\n"); lines >= 30 {
		t.Errorf("the example has %d lines", lines)
	}
	l := &lab{T: t, dir: t.TempDir()}
	l.write("main.go", program)
	l.write("go.sum", project.read("go.sum"))
	l.write("go.mod", strings.Replace(project.read("go.mod"), "module github.com/dawgma/dawgma", "module example.org/bees", 1)+
		"require github.com/dawgma/dawgma v0.0.0\nreplace github.com/dawgma/dawgma => \""+root+"\"\n")
	fixture.Must(0, os.CopyFS(l.dir+"/testdata/bee", os.DirFS(root+"/testdata/bee")))
	want := l.ok("dawgma index -o command.db --manifest testdata/bee/refs.tsv; dawgma classify -x command.db testdata/bee/reads.fq.gz")
	if !strings.Contains(want, "\tC\t") {
		t.Fatalf("the command classified nothing: %.200s", want)
	}
	l.prints("GOPROXY=off GOWORK=off go build -buildvcs=false -o bees .; cat testdata/bee/reads.fq.gz | ./bees", want)
}
