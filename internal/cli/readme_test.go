package cli

import (
	"os"
	"os/exec"
	"regexp"
	"strings"
	"testing"

	"github.com/dawgma/dawgma/internal/testkit/fixture"
)

// A shell block of a page, and the output block that may follow it.
var readmeExample = regexp.MustCompile("(?s)```sh\n(.*?)```\n(?:\n```text\n(.*?)```)?")

// The other go commands are run by .ci/run and by internal/testkit/releasetest.
var goCommand = regexp.MustCompile(`(?m)^(CGO_ENABLED=0 )?go (test|install) .*$`)

func beeLab(t *testing.T) *lab {
	l := &lab{T: t, dir: t.TempDir()}
	fixture.Must(0, os.CopyFS(l.dir+"/testdata/bee", os.DirFS("../../testdata/bee")))
	return l
}

func TestTheCommandsInTheREADME(t *testing.T)   { beeLab(t).runExamples("../../README.md") }
func TestTheCommandsInTheTutorial(t *testing.T) { beeLab(t).runExamples("../../docs/tutorial.md") }
func TestTheCommandsInTheRecipes(t *testing.T)  { beeLab(t).runExamples("../../docs/recipes.md") }

// A reader runs the pages in one clone, so no page may trip over the files of an earlier one.
func TestThePagesOneAfterAnother(t *testing.T) {
	l := beeLab(t)
	for _, page := range []string{"README.md", "docs/tutorial.md", "docs/recipes.md"} {
		l.runExamples("../../" + page)
	}
}

func (l *lab) runExamples(page string) {
	shown := 0
	for _, example := range readmeExample.FindAllStringSubmatch(string(fixture.Must(os.ReadFile(page))), -1) {
		script := strings.ReplaceAll(goCommand.ReplaceAllString(example[1], ""), "go run . ", "dawgma ")
		if example[2] == "" {
			l.ok(script)
			continue
		}
		l.prints(script, example[2])
		shown++
	}
	if shown == 0 {
		l.Errorf("%s shows no example with its output", page)
	}
}

func TestTheGoProgramInTheREADMEIsThePackagesExample(t *testing.T) {
	example := string(fixture.Must(os.ReadFile("../../pipelines/example_test.go")))
	comment := regexp.MustCompile(`(?m)^//.*\n`)
	program := strings.NewReplacer("package pipelines_test", "package main", "func Example(", "func main(").Replace(comment.ReplaceAllString(example, ""))
	if !strings.Contains(string(fixture.Must(os.ReadFile("../../README.md"))), "```go\n"+program+"```") {
		t.Errorf("the README does not show this program:\n%s", program)
	}
	l := beeLab(t)
	l.buildExample(program)
	l.ok("./example < testdata/bee/reads.fq.gz > got; dawgma classify -x bee.db testdata/bee/reads.fq.gz | cmp - got")
}

func TestTheProgramsInTheManualPrintWhatItShows(t *testing.T) {
	l := beeLab(t)
	l.ok("dawgma index -o bee.db --manifest testdata/bee/refs.tsv")
	page := string(fixture.Must(os.ReadFile("../../docs/go.md")))
	examples := regexp.MustCompile("(?s)```go\n(.*?)```\n\n```text\n(.*?)```").FindAllStringSubmatch(page, -1)
	if len(examples) == 0 || len(examples) != strings.Count(page, "```go") {
		t.Fatalf("only %d programs are shown with their output", len(examples))
	}
	for _, example := range examples {
		l.buildExample(example[1])
		l.prints("./example", example[2])
	}
}

func (l *lab) buildExample(program string) {
	l.write("main.go", program)
	if output, err := exec.Command("go", "build", "-o", l.dir+"/example", l.dir+"/main.go").CombinedOutput(); err != nil {
		l.Fatalf("%v: %s", err, output)
	}
}
