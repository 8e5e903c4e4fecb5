package cli

import (
	"fmt"
	"io"
	"os"
	"strings"
	"testing"

	"golang.org/x/sys/unix"

	"github.com/dawgma/dawgma/internal/testkit/fixture"
)

// onTerminal returns what a script shows where its stdout is a terminal.
func (l *lab) onTerminal(script string) string {
	screen, err := os.OpenFile("/dev/ptmx", os.O_RDWR|unix.O_NOCTTY, 0)
	if err != nil {
		l.Skip("there are no terminals here: ", err)
	}
	defer func() { _ = screen.Close() }()
	fixture.Must(0, unix.IoctlSetPointerInt(int(screen.Fd()), unix.TIOCSPTLCK, 0))
	l.ok(fmt.Sprintf("%s > /dev/pts/%d", script, fixture.Must(unix.IoctlGetInt(int(screen.Fd()), unix.TIOCGPTN))))
	shown, _ := io.ReadAll(screen) // A terminal that is closed ends with an error.
	return string(shown)
}

func TestRowsReachATerminalOnlyIfNothingElseIsWritten(t *testing.T) {
	l := newLab(t, 3)
	for flags, rows := range map[string]int{"": 4, "--report r": 0, "--html h": 0, "--report r -o -": 4} {
		if shown := l.onTerminal("dawgma classify -x refs.dawg reads.fq " + flags); strings.Count(shown, "\n") != rows {
			t.Errorf("with %q, the terminal shows\n%s", flags, shown)
		}
	}
	l.prints("dawgma classify -x refs.dawg reads.fq --report r | wc -l", "4\n")
}
