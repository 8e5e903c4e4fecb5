package cli

import (
	"fmt"
	"strings"
	"testing"
)

// limited returns a script that runs a command under "ulimit -d". The race detector needs
// more addresses than any such limit allows.
func (l *lab) limited(megabytes int, command string) string {
	script := fmt.Sprintf("ulimit -d %d; ", megabytes<<10)
	if _, _, code := l.run(script + "dawgma --version"); code != 0 {
		l.Skip("the program does not start under the limit")
	}
	return script + command
}

func TestALimitOnMemoryGivesOneLine(t *testing.T) {
	l := newLab(t, 10)
	// One read is larger than the limit.
	hugeRead := `(echo '>r'; head -c 900000000 /dev/zero | tr '\0' A) 2>/dev/null | `
	l.fails(l.limited(400, hugeRead+"dawgma classify -t 2 -x refs.dawg -o calls.tsv"), exitFailure, "out of memory", "ulimit -d")
	if _, stderr, _ := l.run(l.limited(400, hugeRead+"dawgma classify -q -t 2 -x refs.dawg")); strings.Count(stderr, "\n") != 1 {
		t.Errorf("got more than a line:\n%.1000s", stderr)
	}
}

func TestALimitThatIsNotMetChangesNothing(t *testing.T) {
	l := newLab(t, 10)
	l.prints(l.limited(4000, "dawgma classify -x refs.dawg /dev/fd/3 3<reads.fq"), l.ok("dawgma classify -x refs.dawg reads.fq"))
	l.fails(l.limited(4000, "dawgma classify --no-such-flag"), exitMisuse, "no-such-flag")
	l.prints(l.limited(4000, "dawgma classify -q -x refs.dawg reads.fq --report /dev/stderr 2>&1 | grep -cw root"), "1\n")
}
