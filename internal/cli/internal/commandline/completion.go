package commandline

import (
	"fmt"
	"strings"

	"github.com/urfave/cli/v2"
)

// CompletionCommand returns the command that prints completion scripts.
func CompletionCommand() *cli.Command {
	return &cli.Command{
		Name:      "completion",
		Usage:     "print a completion script for bash, zsh or fish",
		UsageText: "dawgma completion SHELL",
		Description: `Put the line for your shell in its start-up file.

   source <(dawgma completion bash)
   source <(dawgma completion zsh)
   dawgma completion fish | source`,
		Action: func(c *cli.Context) (err error) {
			var script string
			switch c.Args().First() {
			case "bash":
				script = bashCompletion(c.App)
			case "zsh":
				script = "autoload -Uz compinit bashcompinit\n(( $+functions[compdef] )) || compinit\nbashcompinit\n" + bashCompletion(c.App)
			case "fish":
				script, err = c.App.ToFishCompletion()
			default:
				err = Misuse("name a shell: bash, zsh or fish")
			}
			if err == nil {
				_, err = fmt.Fprint(c.App.Writer, script)
			}
			return err
		},
	}
}

// bashCompletion lists the words in the script. The library's own completion
// runs the half-typed command line, which may start real work.
func bashCompletion(app *cli.App) string {
	var commands []string
	var cases strings.Builder
	for _, command := range app.VisibleCommands() {
		commands = append(commands, command.Name)
		var flags []string
		for _, flag := range command.VisibleFlags() {
			flags = append(flags, "--"+flag.Names()[0])
		}
		fmt.Fprintf(&cases, "      %s) choices=%q ;;\n", command.Name, strings.Join(flags, " "))
	}
	return fmt.Sprintf(`_dawgma() {
  local word=${COMP_WORDS[COMP_CWORD]} choices=
  if [ "$COMP_CWORD" -eq 1 ]; then
    choices=%q
  elif [[ $word == -* ]]; then
    case ${COMP_WORDS[1]} in
%s    esac
  fi
  COMPREPLY=($(compgen -W "$choices" -- "$word"))
}
complete -o default -F _dawgma dawgma
`, strings.Join(commands, " "), cases.String())
}
