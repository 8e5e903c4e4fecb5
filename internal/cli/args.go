package cli

import (
	"slices"
	"strings"

	"github.com/urfave/cli/v2"
)

// flagsFirst moves a command's flags before its arguments, and splits "-t4".
// urfave/cli would take a flag after an argument for another argument.
func flagsFirst(app *cli.App, args []string) ([]string, error) {
	if len(args) < 2 || app.Command(args[1]) == nil {
		return args, nil
	}
	// Each flag gets one spelling, since the library refuses a mix of -x and --index.
	spelling, takesValue := map[string]string{}, map[string]bool{}
	for _, flag := range app.Command(args[1]).Flags {
		for _, name := range flag.Names() {
			spelling[name], takesValue[name] = "--"+flag.Names()[0], flag.(cli.DocGenerationFlag).TakesValue()
		}
	}
	ordered, rest := slices.Clone(args[:2]), []string{"--"}
	for words := args[2:]; len(words) > 0; words = words[1:] {
		word := words[0]
		name, value, hasValue := strings.Cut(strings.TrimLeft(word, "-"), "=")
		switch {
		case word == "--":
			return slices.Concat(ordered, rest, words[1:]), nil
		case word == "-" || !strings.HasPrefix(word, "-"):
			rest = append(rest, word)
		case name == "h" || name == "help":
			return append(ordered[:2], "--help"), nil
		case spelling[name] != "" && hasValue:
			ordered = append(ordered, spelling[name]+"="+value)
		case takesValue[name] && len(words) == 1:
			return nil, misuse("flag %s needs a value", word)
		case takesValue[name]:
			ordered, words = append(ordered, spelling[name], words[1]), words[1:]
		case spelling[name] != "":
			ordered = append(ordered, spelling[name])
		case takesValue[word[1:2]]:
			ordered = append(ordered, spelling[word[1:2]], word[2:])
		default:
			return nil, misuse("unknown flag %s", word)
		}
	}
	return append(ordered, rest...), nil
}
