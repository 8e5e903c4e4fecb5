// Package cli is dawgma's command line: one file for each command.
package cli

import (
	"errors"
	"fmt"
	"os"
	"os/signal"
	"syscall"
	"time"

	"github.com/urfave/cli/v2"

	"github.com/dawgma/dawgma/refindex"
)

// A usageError is a misuse of the command line.
type usageError struct{ error }

func misuse(format string, args ...any) error { return usageError{fmt.Errorf(format, args...)} }

func onUsageError(_ *cli.Context, err error, _ bool) error { return usageError{err} }

func newApp(s *session) *cli.App {
	cli.VersionPrinter = func(c *cli.Context) { _, _ = fmt.Fprintln(c.App.Writer, versionLine()) }
	app := &cli.App{
		Name:    "dawgma",
		Usage:   "classify DNA reads by their exact matches in a pangenome",
		Version: Version(),
		Description: `Build a database once, then stream reads through it:

   dawgma index -o DB genomes/*.fa
   gzip -dc reads.fq.gz | dawgma classify -x DB --report sample.report > calls.tsv

"dawgma COMMAND --help" shows a command's flags and examples.`,
		Commands: []*cli.Command{
			s.indexCommand(), s.classifyCommand(), s.filterCommand(), s.reportCommand(), s.tableCommand(), s.inspectCommand(),
			s.msCommand(), s.memsCommand(), s.countCommand(), s.locateCommand(), s.extractCommand(), s.mawsCommand(),
			s.buildCommand(), s.shardCommand(), s.setCommand(), s.mergeCommand(), s.listCommand(), completionCommand(),
		},
		Action: func(c *cli.Context) error {
			if c.Args().Present() {
				return unknownCommand(c.App, c.Args().First())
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

// These are the exit codes other than 0.
const (
	exitFailure = 1
	exitMisuse  = 2
	exitMemory  = 75 // It is EX_TEMPFAIL, on which a workflow retries with more memory.
)

// Run runs a command line, and returns its exit code. After SIGINT, SIGTERM or
// SIGHUP it discards the unfinished outputs and ends the process by that signal,
// so that a shell loop around it stops too.
func Run(args []string) int {
	if code, watched := watch(args); watched {
		return code
	}
	// A closed stdout is then an error like any other, so outputs are cleaned up.
	signal.Ignore(syscall.SIGPIPE)
	signals := make(chan os.Signal, 1)
	for _, sig := range []os.Signal{os.Interrupt, syscall.SIGTERM, syscall.SIGHUP} {
		if !signal.Ignored(sig) { // One may be, as under nohup.
			signal.Notify(signals, sig)
		}
	}
	s := newSession()
	app := newApp(s)
	done := make(chan error, 1)
	go func() {
		ordered, err := flagsFirst(app, args)
		if err == nil {
			err = app.Run(ordered)
		}
		done <- err
	}()
	select {
	case err := <-done:
		// Ctrl-C also ends the program that feeds us, which may be noticed first.
		if len(signals) == 0 {
			return explain(s.end(err), app, args)
		}
		return s.endBy(<-signals)
	case sig := <-signals:
		return s.endBy(sig)
	}
}

// endBy cleans up and raises sig again.
func (s *session) endBy(sig os.Signal) int {
	fmt.Fprintln(os.Stderr, "dawgma:", s.end(fmt.Errorf("stopped by signal: %v", sig)))
	return raise(sig.(syscall.Signal))
}

// raise ends the process by sig. It returns only where the system ignores that, as for
// the first process of a container, with the code that a shell gives.
func raise(sig syscall.Signal) int {
	if os.Getpid() != 1 {
		signal.Reset(sig)
		_ = syscall.Kill(os.Getpid(), sig)
		time.Sleep(time.Second) // The signal may go to another thread.
	}
	return 128 + int(sig)
}

// explain prints err, if any, and returns the exit code for it.
func explain(err error, app *cli.App, args []string) int {
	if err == nil {
		return 0
	}
	if errors.Is(err, syscall.ENOMEM) {
		err = fmt.Errorf(`%w; a mapped file counts against "ulimit -v", so ask for more, or give a database --max-memory`, err)
	}
	fmt.Fprintln(os.Stderr, "dawgma:", err)
	var unknownTopic cli.ExitCoder
	switch {
	case errors.Is(err, refindex.ErrMemory):
		return exitMemory
	case !errors.As(err, &usageError{}) && !errors.As(err, &unknownTopic):
		return exitFailure
	}
	help := "dawgma"
	if len(args) > 1 && app.Command(args[1]) != nil {
		help += " " + args[1]
	}
	fmt.Fprintf(os.Stderr, "Run '%s --help' for usage.\n", help)
	return exitMisuse
}
