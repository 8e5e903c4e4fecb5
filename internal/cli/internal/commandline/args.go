// Package commandline makes urfave/cli behave as users of other tools expect: flags may follow
// arguments, a mistyped word gets a suggestion, and help is short.
package commandline

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"
)

// A UsageError is a misuse of the command line.
type UsageError struct{ error }

// Misuse is fmt.Errorf for a UsageError.
func Misuse(format string, args ...any) error { return UsageError{fmt.Errorf(format, args...)} }

// FlagsFirst moves a command's flags before its arguments, and splits "-t4".
// urfave/cli would take a flag after an argument for another argument.
func FlagsFirst(app *cli.App, args []string) ([]string, error) {
	if len(args) < 2 {
		return args, nil
	}
	command := app.Command(args[1])
	if args[1] == "--"+helpAll {
		return []string{args[0], "--help"}, nil
	}
	if command == nil {
		return args, checkFirstWord(args[1])
	}
	line := commandLine{flags: command.Flags, paths: map[string]string{}}
	arguments := []string{"--"}
	for words := args[2:]; len(words) > 0; {
		word := words[0]
		words = words[1:]
		switch name, _, _ := strings.Cut(strings.TrimLeft(word, "-"), "="); {
		case word == "--":
			return slices.Concat(args[:2], line.words, arguments, words), nil
		case word == "-" || !strings.HasPrefix(word, "-"):
			arguments = append(arguments, word)
		case name == "h" || name == "help" || name == helpAll:
			return []string{args[0], args[1], "--help"}, nil
		default:
			used, err := line.addFlag(word, words)
			if err != nil {
				return nil, err
			}
			words = words[used:]
		}
	}
	return slices.Concat(args[:2], line.words, arguments), nil
}

// checkFirstWord refuses a mistyped --help or --version.
func checkFirstWord(word string) error {
	line := commandLine{flags: []cli.Flag{cli.HelpFlag, cli.VersionFlag}}
	name, _, _ := strings.Cut(strings.TrimLeft(word, "-"), "=")
	if strings.HasPrefix(word, "-") && name != "" && line.find(name) == nil {
		return unknownFlag(line.flags, word)
	}
	return nil
}

// A commandLine gathers the flags of one command.
type commandLine struct {
	flags []cli.Flag
	words []string          // Each flag is written by its long name, since the library refuses a mix of -x and --index.
	paths map[string]string // It has the value of each flag that can hold only one path.
}

func (l *commandLine) find(name string) cli.Flag {
	for _, flag := range l.flags {
		if slices.Contains(flag.Names(), name) {
			return flag
		}
	}
	return nil
}

func takesValue(flag cli.Flag) bool {
	described, ok := flag.(cli.DocGenerationFlag)
	return ok && described.TakesValue()
}

func isWholeNumber(flag cli.Flag) bool {
	switch flag.(type) {
	case *cli.IntFlag, *cli.Int64Flag, *cli.UintFlag, *cli.Uint64Flag, *cli.IntSliceFlag:
		return true
	}
	return false
}

// addFlag adds the flag in word, and returns how many of the next words it used.
func (l *commandLine) addFlag(word string, next []string) (used int, err error) {
	name, value, hasValue := strings.Cut(strings.TrimLeft(word, "-"), "=")
	flag := l.find(name)
	switch {
	case flag == nil:
		return 0, l.addJoined(word)
	case hasValue:
		return 0, l.set(flag, value)
	case !takesValue(flag):
		return 0, l.set(flag, "true")
	case len(next) == 0:
		return 0, Misuse("flag %s needs a value", word)
	}
	return 1, l.set(flag, next[0])
}

// addJoined adds a flag of one letter with its value attached.
func (l *commandLine) addJoined(word string) error {
	flag, value := l.find(word[1:2]), word[2:]
	if !takesValue(flag) || isWholeNumber(flag) && !strings.ContainsAny(value, "0123456789") {
		return unknownFlag(l.flags, word)
	}
	return l.set(flag, value)
}

// leadingZeros matches the zeros that would make the library read a number as octal.
var leadingZeros = regexp.MustCompile(`^([+-]?)[0_]+([0-9])`)

// set adds one use of a flag. If a setting is repeated, its last value counts. But a path must never be dropped
// silently, so a flag that holds only one is refused a second.
func (l *commandLine) set(flag cli.Flag, value string) error {
	name := flag.Names()[0]
	if isWholeNumber(flag) {
		value = leadingZeros.ReplaceAllString(value, "$1$2")
	}
	if text, ok := flag.(*cli.StringFlag); ok && text.TakesFile {
		if earlier := l.paths[name]; earlier != "" && earlier != value {
			return Misuse("--%s can be given only once, but is both %q and %q", name, earlier, value)
		}
		l.paths[name] = value
	}
	l.words = append(l.words, "--"+name+"="+value)
	return nil
}
