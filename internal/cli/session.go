package cli

import (
	"bytes"
	"fmt"
	"io"
	"os"
	"runtime"
	"runtime/pprof"
	"slices"
	"sync"
	"time"

	"github.com/urfave/cli/v2"

	"github.com/dawgma/dawgma/internal/fileio/outfile"
)

// maxThreads bounds the batches in memory against a mistyped number.
const maxThreads = 1024

// A session is the state of one command.
type session struct {
	started time.Time
	threads int
	quiet   bool

	mutex sync.Mutex // a signal ends the session from another goroutine
	ended bool
	sets  []*outputs
	bar   *progress
}

func newSession() *session { return &session{started: time.Now()} }

// command completes a command with the flags that all share.
func (s *session) command(outputUsage string, c *cli.Command) *cli.Command {
	c.Flags = append(c.Flags,
		&cli.StringFlag{Name: "output", Aliases: []string{"o"}, Usage: outputUsage, TakesFile: true},
		&cli.IntFlag{Name: "threads", Aliases: []string{"t"}, Usage: "use `N` CPUs", Value: runtime.GOMAXPROCS(0), DefaultText: "all that the process may use", Destination: &s.threads},
		&cli.BoolFlag{Name: "quiet", Aliases: []string{"q"}, Usage: "print no progress and no closing line", DisableDefaultText: true, Destination: &s.quiet},
		&cli.StringFlag{Name: "cpuprofile", Usage: "write a pprof profile to `FILE`", Hidden: true},
	)
	var profile bytes.Buffer
	c.Before = func(c *cli.Context) error {
		if s.threads < 1 || s.threads > maxThreads {
			return misuse("--threads must be from 1 to %d", maxThreads)
		}
		// Decoding and writing share these CPUs, as a cluster's scheduler expects.
		runtime.GOMAXPROCS(s.threads)
		if c.IsSet("cpuprofile") {
			return pprof.StartCPUProfile(&profile)
		}
		return nil
	}
	c.After = func(c *cli.Context) error {
		if pprof.StopCPUProfile(); profile.Len() > 0 {
			return os.WriteFile(c.String("cpuprofile"), profile.Bytes(), 0o666)
		}
		return nil
	}
	return c
}

const toStdout = "write to `FILE`, compressed by its extension (default: stdout)"

// say prints a line of status.
func (s *session) say(format string, args ...any) {
	if !s.quiet {
		s.endProgress()
		fmt.Fprintf(os.Stderr, "dawgma: "+format+"\n", args...)
	}
}

// warn prints a warning, even with --quiet.
func (s *session) warn(message string) {
	s.endProgress()
	fmt.Fprintln(os.Stderr, "dawgma: warning:", message)
}

// outputs are files that get their names together, or not at all.
type outputs struct {
	*outfile.Set
	paths []string
}

// newOutputs returns a set of outputs that may not overwrite inputs.
func (s *session) newOutputs(inputs ...[]string) *outputs {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	set := &outputs{Set: outfile.NewSet(slices.Concat(inputs...))}
	if s.sets = append(s.sets, set); s.ended {
		set.Abort()
	}
	return set
}

// create adds an output; "" is stdout.
func (o *outputs) create(path string) (io.Writer, error) {
	if path == "" {
		path = "-"
	}
	o.paths = append(o.paths, path)
	return o.Create(path)
}

// end discards unfinished outputs, and returns the error to report for err.
func (s *session) end(err error) error {
	s.endProgress()
	s.mutex.Lock()
	defer s.mutex.Unlock()
	s.ended = true
	for _, set := range s.sets {
		set.Abort()
	}
	// A reader such as head may leave early, unless that costs other outputs.
	if outfile.IsClosedPipe(err) {
		if len(s.sets) == 1 && len(s.sets[0].paths) <= 1 {
			return nil
		}
		return fmt.Errorf("%w; the other outputs were not written", err)
	}
	return err
}
