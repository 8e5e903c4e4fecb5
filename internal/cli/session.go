package cli

import (
	"bytes"
	"cmp"
	"context"
	"fmt"
	"os"
	"runtime"
	"runtime/pprof"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/dustin/go-humanize"
	"github.com/urfave/cli/v2"
	"golang.org/x/term"

	"github.com/dawgma/dawgma/internal/cli/internal/console"
	"github.com/dawgma/dawgma/internal/fileio/outfile"
	"github.com/dawgma/dawgma/internal/fileio/seqio"
	"github.com/dawgma/dawgma/internal/store/mem"
	"github.com/dawgma/dawgma/pipelines"
	"github.com/dawgma/dawgma/refindex"
)

// maxThreads keeps a mistyped --threads from filling the memory with batches.
const maxThreads = 1024

// A session is the state of one command.
type session struct {
	started time.Time
	threads int
	console console.Console
	force   bool

	outputPaths pathList // These are all the uses of -o.

	outcome chan error // It gets the command's result, or what ends it early.
	// stopsGently is set in a live run. The first SIGINT or SIGTERM then calls stopReading, which cancels reading, and
	// the command finishes with the reads that it has.
	stopsGently atomic.Bool
	reading     context.Context
	stopReading func()
	isCrowded   bool // Several samples are searched at once, so none shows its progress.

	mutex      sync.Mutex // mutex guards the fields below, since a signal ends the session from another goroutine.
	ended      bool
	unfinished []*outputs
	liveReads  []*pipelines.Reads
}

func newSession() *session {
	s := &session{started: time.Now(), outcome: make(chan error, 1)}
	s.reading, s.stopReading = context.WithCancel(context.Background())
	return s
}

// wasStopped reports whether a signal has ended the reading of a live run.
func (s *session) wasStopped() bool {
	return s.stopsGently.Load() && seqio.ComesOfStop(s.reading.Done())
}

// fail ends the command early, from another goroutine.
func (s *session) fail(err error) {
	select {
	case s.outcome <- err:
	default: // It has ended already.
	}
}

// command completes a command with the flags that all share.
func (s *session) command(outputUsage string, c *cli.Command) *cli.Command {
	c.Flags = append(c.Flags,
		&cli.GenericFlag{Name: "output", Aliases: []string{"o"}, Usage: outputUsage, TakesFile: true, Value: &s.outputPaths},
		&cli.IntFlag{Name: "threads", Aliases: []string{"t"}, Usage: "use `N` CPUs", Value: usableCPUs(), DefaultText: "all that the process may use", Destination: &s.threads},
		&cli.BoolFlag{Name: "quiet", Aliases: []string{"q"}, Usage: "print no progress and no closing line", DisableDefaultText: true, Destination: &s.console.Quiet},
		&cli.BoolFlag{Name: "force", Usage: "let outputs replace reads, sequences, databases and files of other kinds", DisableDefaultText: true, Destination: &s.force},
		&cli.StringFlag{Name: "cpuprofile", Usage: "write a pprof profile to `FILE`", Hidden: true, TakesFile: true},
	)
	var profile bytes.Buffer
	c.Before = func(c *cli.Context) error {
		if s.threads < 1 || s.threads > maxThreads {
			return misuse("--threads must be from 1 to %d", maxThreads)
		}
		// Decoding and writing share these CPUs, as a cluster's scheduler expects.
		runtime.GOMAXPROCS(s.threads)
		if err := s.enforceMemory(c); err != nil {
			return err
		}
		if c.IsSet("cpuprofile") {
			return pprof.StartCPUProfile(&profile)
		}
		return nil
	}
	c.After = func(c *cli.Context) error {
		pprof.StopCPUProfile()
		if profile.Len() > 0 {
			return os.WriteFile(c.String("cpuprofile"), profile.Bytes(), 0o666)
		}
		return nil
	}
	return c
}

const toStdout = "write to `FILE`, compressed by its extension (default: stdout)"

func (s *session) say(format string, args ...any) { s.console.Say(format, args...) }

func (s *session) warn(message string) { s.console.Warn(message) }

// showReads returns the function that shows a search's progress. It returns nil if a bar would be garbled, by rows
// that go to the same terminal or by the bars of other samples.
func (s *session) showReads(description string, out *outputs) pipelines.ProgressFunc {
	if s.isCrowded || slices.Contains(out.paths, "-") && term.IsTerminal(int(os.Stdout.Fd())) {
		return nil
	}
	show := s.console.ShowReads(description)
	return func(done pipelines.Totals, share float64) { show(done.Reads, share) }
}

// end discards unfinished outputs, and returns the error to report for err.
func (s *session) end(err error) error {
	s.console.EndProgress()
	s.mutex.Lock()
	defer s.mutex.Unlock()
	s.ended = true
	for _, out := range s.unfinished {
		out.set.Abort()
	}
	for i := 0; i < len(s.liveReads) && err == nil && s.reading.Err() == nil; i++ {
		if leftOut := s.liveReads[i].LeftOut(); len(leftOut) > 0 {
			return fmt.Errorf("the run is over, but %s is unfinished or damaged; the results have all other reads", leftOut[0])
		}
	}
	// It is no failure if a reader such as head closes the pipe early, unless other outputs are lost by that.
	if outfile.IsClosedPipe(err) {
		if len(s.unfinished) == 1 && len(s.unfinished[0].paths) <= 1 {
			return nil
		}
		return fmt.Errorf("%w; the other outputs were not written", err)
	}
	return err
}

// leastEnforcedMemory is the lowest limit that enforceMemory applies. With a smaller --max-memory, a command must still
// get far enough to say how much it needs.
const leastEnforcedMemory = 64 << 20

// enforceMemory ends the command if its memory passes --max-memory or, without that flag, the memory that was available
// at its start.
func (s *session) enforceMemory(c *cli.Context) error {
	given, err := maxMemory(c)
	if err != nil {
		return err
	}
	limit := max(cmp.Or(given, mem.Available()), leastEnforcedMemory)
	passed := mem.Enforce(limit)
	go func() {
		used := <-passed
		s.fail(fmt.Errorf("%w: it has taken %s, and may use %s: allow it more memory, or fewer --threads",
			refindex.ErrMemory, humanize.Bytes(uint64(used)), humanize.Bytes(uint64(limit))))
	}()
	return nil
}

// usableCPUs returns how many CPUs the process may use, or how many its SLURM job has if that is fewer.
func usableCPUs() int {
	cpus := runtime.GOMAXPROCS(0)
	return min(cmp.Or(mem.SlurmCPUs(), cpus), cpus)
}
