package commandline

import (
	"cmp"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"
)

const (
	helpAll = "help-all"
	// A line has at most width columns, and what a flag or a command does starts at textColumn.
	width, textColumn = 100, 31
)

// Help prints an app's help in place of the library's, which repeats each flag and does not wrap.
type Help struct {
	// Leading lists, for some commands, the flags that --help shows, in order. For any other command, those are the
	// flags without a category. --help-all shows the rest too.
	Leading map[string][]string
	All     bool
}

// WantsAll reports whether a command line asks for all of the help.
func WantsAll(args []string) bool { return slices.Contains(args, "--"+helpAll) }

// Print has the type of cli.HelpPrinter.
func (h Help) Print(w io.Writer, _ string, subject any) {
	var text strings.Builder
	switch subject := subject.(type) {
	case *cli.App:
		writeApp(&text, subject)
	case *cli.Command:
		h.writeCommand(&text, subject)
	}
	fmt.Fprint(w, text.String())
}

func writeApp(w io.Writer, app *cli.App) {
	fmt.Fprintf(w, "%s: %s\n\nUsage: %[1]s COMMAND [flags]\n", app.Name, app.Usage)
	category := ""
	for _, command := range app.VisibleCommands() {
		if command.Category == "" { // It is the library's own help command.
			continue
		}
		if command.Category != category {
			category = command.Category
			fmt.Fprintf(w, "\n%s:\n", category)
		}
		fmt.Fprintf(w, "  %-12s%s\n", command.Name, command.Usage)
	}
	fmt.Fprintf(w, "\n%s\n", app.Description)
}

func (h Help) writeCommand(w io.Writer, command *cli.Command) {
	fmt.Fprintf(w, "%s: %s\n\nUsage: %s\n\n%s\n\nFlags:\n", command.HelpName, command.Usage, command.UsageText, command.Description)
	rest := slices.DeleteFunc(command.VisibleFlags(), func(flag cli.Flag) bool { return flag == cli.HelpFlag })
	for _, name := range h.leading(command.Name, rest) {
		at := slices.IndexFunc(rest, func(flag cli.Flag) bool { return flag.Names()[0] == name })
		writeFlag(w, rest[at])
		rest = slices.Delete(rest, at, at+1)
	}
	if len(rest) > 0 && !h.All {
		writeItem(w, "    --"+helpAll, fmt.Sprintf("show %d more flags", len(rest)))
		return
	}
	writeItem(w, "-h, --help", "show the flags that most runs use")
	slices.SortStableFunc(rest, func(a, b cli.Flag) int { return cmp.Compare(categoryOf(a), categoryOf(b)) })
	for i, flag := range rest {
		if i == 0 || categoryOf(flag) != categoryOf(rest[i-1]) {
			fmt.Fprintf(w, "\n%s:\n", cmp.Or(categoryOf(flag), "More flags"))
		}
		writeFlag(w, flag)
	}
}

func (h Help) leading(command string, flags []cli.Flag) (names []string) {
	if names, isListed := h.Leading[command]; isListed {
		return names
	}
	for _, flag := range flags {
		if categoryOf(flag) == "" {
			names = append(names, flag.Names()[0])
		}
	}
	return names
}

func categoryOf(flag cli.Flag) string { return flag.(cli.CategorizableFlag).GetCategory() }

// placeholder matches the word of a flag's usage that names its value.
var placeholder = regexp.MustCompile("`(.*?)`")

func writeFlag(w io.Writer, flag cli.Flag) {
	names, described := flag.Names(), flag.(cli.DocGenerationFlag)
	head := "    --" + names[0]
	if len(names) > 1 {
		head = "-" + names[1] + ", --" + names[0]
	}
	usage := described.GetUsage()
	if value := placeholder.FindStringSubmatch(usage); value != nil {
		head += " " + value[1]
	}
	if text := strings.Trim(described.GetDefaultText(), `"`); described.TakesValue() && text != "" && text != "0" {
		usage += " (default: " + text + ")"
	}
	writeItem(w, head, placeholder.ReplaceAllString(usage, "$1"))
}

// writeItem wraps text into a column to the right of head.
func writeItem(w io.Writer, head, text string) {
	line := fmt.Sprintf("  %-*s", textColumn-3, head)
	for word := range strings.FieldsSeq(text) {
		if len(line)+1+len(word) > width {
			fmt.Fprintln(w, line)
			line = strings.Repeat(" ", textColumn-1)
		}
		line += " " + word
	}
	fmt.Fprintln(w, line)
}
