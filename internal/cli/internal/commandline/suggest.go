package commandline

import (
	"strings"

	"github.com/urfave/cli/v2"
	"github.com/xrash/smetrics"
)

// UnknownCommand returns the error for a first word that names no command.
func UnknownCommand(app *cli.App, word string) error {
	var names []string
	for _, command := range app.VisibleCommands() {
		names = append(names, command.Name)
	}
	if nearest := suggest(word, names); nearest != "" {
		return Misuse("unknown command %q; did you mean %q?", word, nearest)
	}
	return Misuse("unknown command %q", word)
}

func unknownFlag(flags []cli.Flag, word string) error {
	var names []string
	for _, flag := range flags {
		names = append(names, flag.Names()[0])
	}
	typed, _, _ := strings.Cut(strings.TrimLeft(word, "-"), "=")
	if nearest := suggest(typed, names); nearest != "" {
		return Misuse("unknown flag %s; did you mean --%s?", word, nearest)
	}
	return Misuse("unknown flag %s", word)
}

// suggest returns the name that is fewest edits from typed, among those that are
// close to it or start with it, or else "". The suggestions of urfave/cli name
// something however far it is.
func suggest(typed string, names []string) string {
	const leastPrefix = 3
	typed = strings.ToLower(typed)
	closeEnough := min(2, len(typed)/2)
	nearest, fewest := "", 0
	for _, name := range names {
		edits := smetrics.WagnerFischer(typed, name, 1, 1, 1)
		isClose := edits <= closeEnough || len(typed) >= leastPrefix && strings.HasPrefix(name, typed)
		if isClose && (nearest == "" || edits < fewest) {
			nearest, fewest = name, edits
		}
	}
	return nearest
}
