// Package cli is dawgma's command line: one file for each command.
package cli

import (
	"errors"
	"fmt"
	"os"
	"os/signal"
	"runtime/debug"
	"syscall"

	"github.com/urfave/cli/v2"
)

// version is set by the linker in a release.
var version string

// Version returns the release, or the module version that Go recorded.
func Version() string {
	if info, ok := debug.ReadBuildInfo(); version == "" && ok && info.Main.Version != "(devel)" && info.Main.Version != "" {
		return info.Main.Version
	} else if version == "" {
		return "devel"
	}
	return version
}

// A usageError is a misuse of the command line.
type usageError struct{ error }

func misuse(format string, args ...any) error { return usageError{fmt.Errorf(format, args...)} }

func onUsageError(_ *cli.Context, err error, _ bool) error { return usageError{err} }

func newApp(s *session) *cli.App {
	cli.VersionPrinter = func(c *cli.Context) { _, _ = fmt.Fprintln(c.App.Writer, "dawgma", c.App.Version) }
	app := &cli.App{
		Name:    "dawgma",
		Usage:   "classify DNA reads by their exact matches in a pangenome",
		Version: Version(),
		Description: `Build an index once, then stream reads through it:

   dawgma build -o refs.dawg genomes/*.fa
   zcat reads.fq.gz | dawgma classify -x refs.dawg --report sample.report > calls.tsv

"dawgma COMMAND --help" shows a command's flags and examples.`,
		Commands: []*cli.Command{
			s.buildCommand(), s.classifyCommand(), s.msCommand(), s.memsCommand(),
			s.countCommand(), s.locateCommand(), s.extractCommand(), s.mawsCommand(), s.inspectCommand(),
			s.shardCommand(), s.setCommand(), s.mergeCommand(), s.listCommand(), s.reportCommand(), completionCommand(),
		},
		Action: func(c *cli.Context) error {
			if c.Args().Present() {
				return misuse("unknown command %q", c.Args().First())
			}
			return misuse("no command given")
		},
		OnUsageError:              onUsageError,
		ExitErrHandler:            func(*cli.Context, error) {},
		DisableSliceFlagSeparator: true, // file names may hold commas
	}
	for _, command := range app.Commands {
		command.OnUsageError, command.HideHelpCommand = onUsageError, true
	}
	return app
}

// Run runs a command line, and returns its exit code: 0 for success, 1 for
// failure and 2 for misuse. After a signal the command may still be running,
// so the caller must exit.
func Run(args []string) int {
	// A closed stdout is then an error like any other, so outputs are cleaned up.
	signal.Ignore(syscall.SIGPIPE)
	signals := make(chan os.Signal, 1)
	for _, sig := range []os.Signal{os.Interrupt, syscall.SIGTERM, syscall.SIGHUP} {
		if !signal.Ignored(sig) { // as under nohup
			signal.Notify(signals, sig)
		}
	}
	s := newSession()
	app, done := newApp(s), make(chan error, 1)
	go func() {
		ordered, err := flagsFirst(app, args)
		if err == nil {
			err = app.Run(ordered)
		}
		done <- err
	}()
	var err error
	select {
	case err = <-done:
	case sig := <-signals:
		err = fmt.Errorf("stopped by signal: %v", sig)
	}
	if err = s.end(err); err == nil {
		return 0
	}
	fmt.Fprintln(os.Stderr, "dawgma:", err)
	var unknownTopic cli.ExitCoder
	if !errors.As(err, &usageError{}) && !errors.As(err, &unknownTopic) {
		return 1
	}
	help := "dawgma"
	if len(args) > 1 && app.Command(args[1]) != nil {
		help += " " + args[1]
	}
	fmt.Fprintf(os.Stderr, "Run '%s --help' for usage.\n", help)
	return 2
}
