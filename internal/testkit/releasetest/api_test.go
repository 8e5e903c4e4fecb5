//go:build release

package releasetest

import (
	"os/exec"
	"strings"
	"testing"
)

func TestTheCheckOfTheAPI(t *testing.T) {
	clone := taggedClone(t)
	// The edits leave the module in a state that compiles.
	const replace = `replace() { git grep -lz "$1" -- '*.go' | xargs -0 sed -i "s#$1#$2#g"; }; `
	for _, c := range []struct{ name, edit, complaint string }{
		{"a new name", `printf 'package reporting\nfunc Added() {}\n' > reporting/added.go`, ""},
		{"a moved internal package", `git mv internal/store internal/moved; replace /internal/store/ /internal/moved/`, ""},
		{"a removed name", `replace WriteKrona WriteRings`, "WriteKrona: removed"},
		{"a changed signature", `replace 'func WriteSummary(w io.Writer, s \*Summary' 'func WriteSummary(w io.Writer, s any'`, "WriteSummary: changed"},
		{"a moved public package", `git mv msengine engine; replace dawgma/msengine dawgma/engine`, "msengine: removed"},
		{"code that does not compile", `echo broken > reporting/broken.go`, "broken.go"},
	} {
		t.Run(c.name, func(t *testing.T) {
			run(t, clone, "bash", "-eo", "pipefail", "-c", "git reset -q --hard; git clean -qfd; "+replace+c.edit)
			check := exec.CommandContext(t.Context(), ".ci/api")
			check.Dir = clone
			output, err := check.CombinedOutput()
			if passed := err == nil; passed != (c.complaint == "") || !strings.Contains(string(output), c.complaint) {
				t.Errorf("got %v with %q, want the complaint %q", err, output, c.complaint)
			}
		})
	}
}
