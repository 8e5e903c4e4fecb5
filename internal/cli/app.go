// Package cli is dawgma's command line. It turns flags into the options of the other packages,
// and their results into messages.
package cli

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"runtime/debug"
	"slices"
	"syscall"
	"time"

	"github.com/urfave/cli/v2"

	"github.com/dawgma/dawgma/internal/cli/internal/commandline"
	"github.com/dawgma/dawgma/refindex"
)

func onUsageError(_ *cli.Context, err error, _ bool) error { return misuse("%w", err) }

func newApp(s *session) *cli.App {
	cli.VersionPrinter = func(c *cli.Context) { _, _ = fmt.Fprintln(c.App.Writer, versionLine()) }
	app := &cli.App{
		Name:    "dawgma",
		Usage:   "classify DNA reads by their exact matches in a pangenome",
		Version: Version(),
		Description: `Build a database once, then stream reads through it:

   dawgma index -o DB genomes/*.fa
   dawgma profile -x DB reads.fq.gz -o profile.tsv --html sample.html
   dawgma classify -x DB reads.fq.gz --report sample.report -o calls.tsv

"dawgma COMMAND --help" shows a command's flags and examples, and "dawgma --version" the release.`,
		Commands: slices.Concat(
			group("Everyday", s.indexCommand(), s.profileCommand(), s.classifyCommand(), s.filterCommand(), s.reportCommand()),
			group("Matches and sequences", s.screenCommand(), s.msCommand(), s.memsCommand(), s.countCommand(), s.locateCommand(), s.extractCommand(), s.mawsCommand()),
			group("Index files and shards", s.buildCommand(), s.shardCommand(), s.setCommand(), s.mergeCommand()),
			group("Tools", s.tableCommand(), s.inspectCommand(), s.listCommand(), commandline.CompletionCommand()),
		),
		Action: func(c *cli.Context) error {
			if c.Args().Present() {
				return commandline.UnknownCommand(c.App, c.Args().First())
			}
			return misuse("no command given")
		},
		OnUsageError:              onUsageError,
		ExitErrHandler:            func(*cli.Context, error) {},
		DisableSliceFlagSeparator: true, // file names may hold commas
	}
	return app
}

func group(category string, commands ...*cli.Command) []*cli.Command {
	for _, command := range commands {
		command.Category = category
		command.OnUsageError = onUsageError
		command.HideHelpCommand = true
	}
	return commands
}

// These are the exit codes other than 0.
const (
	exitFailure = 1
	exitMisuse  = 2
	exitMemory  = 75 // It is EX_TEMPFAIL, on which a workflow retries with more memory.
)

// Run runs a command line, and returns its exit code. After SIGINT, SIGTERM or
// SIGHUP it discards the unfinished outputs and ends the process by that signal,
// so that a shell loop around it stops too. A live run takes the first SIGINT or SIGTERM for the end of its reads.
func Run(args []string) int {
	// A closed stdout is then an error like any other, so outputs are cleaned up.
	signal.Ignore(syscall.SIGPIPE)
	signals := make(chan os.Signal, 1)
	for _, sig := range []os.Signal{os.Interrupt, syscall.SIGTERM, syscall.SIGHUP} {
		if !signal.Ignored(sig) { // A signal that was ignored at the start, as under nohup, stays ignored.
			signal.Notify(signals, sig)
		}
	}
	s := newSession()
	app := newApp(s)
	cli.HelpPrinter = commandline.Help{Leading: leadingFlags, All: commandline.WantsAll(args)}.Print
	go func() {
		ordered, err := commandline.FlagsFirst(app, args)
		if err == nil {
			err = app.Run(ordered)
		}
		s.outcome <- err
	}()
	// Programs such as timeout send one signal both to their child and to its group, so a quick repeat is the same signal.
	const repeatTime = 500 * time.Millisecond
	for stopped := (time.Time{}); ; {
		select {
		case err := <-s.outcome:
			// Ctrl-C also ends the program that writes to our stdin, so the command may fail on a cut input before the
			// signal is taken. A waiting signal is then the real cause.
			if len(signals) == 0 || err == nil && s.stopsGently.Load() {
				return explain(s.end(err), app, args)
			}
			return s.endBy(<-signals)
		case sig := <-signals:
			if sig == syscall.SIGHUP || !s.stopsGently.Load() || time.Since(stopped) > repeatTime && !stopped.IsZero() {
				return s.endBy(sig)
			}
			if stopped.IsZero() {
				stopped = time.Now()
				s.stopReading()
				s.say("finishing with the reads so far; another signal discards what is not yet written")
			}
		}
	}
}

// endBy cleans up and raises sig again.
func (s *session) endBy(sig os.Signal) int {
	fmt.Fprintln(os.Stderr, "dawgma:", s.end(fmt.Errorf("stopped by signal: %v", sig)))
	return raise(sig.(syscall.Signal))
}

// raise ends the process by sig. The first process of a container cannot be ended that way, so there it returns the
// exit code that a shell would report.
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
	case !errors.As(err, &commandline.UsageError{}) && !errors.As(err, &unknownTopic):
		return exitFailure
	}
	help := "dawgma"
	if len(args) > 1 && app.Command(args[1]) != nil {
		help += " " + args[1]
	}
	fmt.Fprintf(os.Stderr, "Run '%s --help' for usage.\n", help)
	return exitMisuse
}

// The linker sets these in a release.
var version, commit string

// Version returns the release, or the module version that Go recorded.
func Version() string {
	if info, ok := debug.ReadBuildInfo(); version == "" && ok && info.Main.Version != "(devel)" {
		return cmp.Or(info.Main.Version, "devel")
	}
	return cmp.Or(version, "devel")
}

// versionLine has the version as its second word, where the workflows look for
// it. A build from outside a repository has no commit to add.
func versionLine() string {
	revision := cmp.Or(commit, buildSetting("vcs.revision"))
	switch {
	case revision == "":
		return "dawgma " + Version()
	case buildSetting("vcs.modified") == "true":
		return fmt.Sprintf("dawgma %s (commit %.12s, modified)", Version(), revision)
	}
	return fmt.Sprintf("dawgma %s (commit %.12s)", Version(), revision)
}

func buildSetting(key string) string {
	info, ok := debug.ReadBuildInfo()
	if !ok {
		return ""
	}
	for _, setting := range info.Settings {
		if setting.Key == key {
			return setting.Value
		}
	}
	return ""
}
