package cli

import (
	"os"
	"regexp"
	"strings"
	"testing"

	"github.com/dawgma/dawgma/internal/testkit/fixture"
)

// A shell block of the README, and the output block that may follow it.
var readmeExample = regexp.MustCompile("(?s)```sh\n(.*?)```\n(?:\n```text\n(.*?)```)?")

// The other go commands are run by .ci/run and by internal/testkit/releasetest.
var goCommand = regexp.MustCompile(`(?m)^(CGO_ENABLED=0 )?go (test|install) .*$`)

func TestTheCommandsInTheREADME(t *testing.T) {
	l := &lab{T: t, dir: t.TempDir()}
	fixture.Must(0, os.CopyFS(l.dir+"/testdata/bee", os.DirFS("../../testdata/bee")))
	shown := 0
	for _, example := range readmeExample.FindAllStringSubmatch(string(fixture.Must(os.ReadFile("../../README.md"))), -1) {
		script := strings.ReplaceAll(goCommand.ReplaceAllString(example[1], ""), "go run . ", "dawgma ")
		if example[2] == "" {
			l.ok(script)
			continue
		}
		l.prints(script, example[2])
		shown++
	}
	if shown == 0 {
		t.Error("the README shows no example with its output")
	}
}

// The tests of pipelines run that package's example as a program of another module.
func TestTheGoProgramInTheREADMEIsThePackagesExample(t *testing.T) {
	example := string(fixture.Must(os.ReadFile("../../pipelines/example_test.go")))
	comment := regexp.MustCompile(`(?m)^//.*\n`)
	program := strings.NewReplacer("package pipelines_test", "package main", "func Example(", "func main(").Replace(comment.ReplaceAllString(example, ""))
	if !strings.Contains(string(fixture.Must(os.ReadFile("../../README.md"))), "```go\n"+program+"```") {
		t.Errorf("the README does not show this program:\n%s", program)
	}
}
