// Package console writes what a command tells its user on stderr: status lines, warnings and a progress bar.
package console

import (
	"fmt"
	"os"
	"sync"
	"time"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"
)

// A Console shows at most one progress bar, and clears it before it prints a line. Its zero value is ready for
// use, and it is safe for concurrent use.
type Console struct {
	// Quiet suppresses all but warnings. It must be set before the first use.
	Quiet bool

	mutex sync.Mutex
	bar   *progressbar.ProgressBar
}

// Say prints a line of status.
func (c *Console) Say(format string, args ...any) {
	if !c.Quiet {
		c.EndProgress()
		fmt.Fprintf(os.Stderr, "dawgma: "+format+"\n", args...)
	}
}

// Warn prints a warning, even if the console is quiet.
func (c *Console) Warn(message string) {
	c.EndProgress()
	fmt.Fprintln(os.Stderr, "dawgma: warning:", message)
}

// EndProgress removes the progress bar, if there is one.
func (c *Console) EndProgress() {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	if c.bar != nil {
		_ = c.bar.Clear()
		_ = c.bar.Finish()
		c.bar = nil
	}
}

// newBar replaces the progress bar. A total of -1 is unknown, and with any other the bar shows the time left. With
// a unit, it also shows the count and its rate. newBar returns nil if the console is quiet or is no terminal.
func (c *Console) newBar(description, unit string, total int) *progressbar.ProgressBar {
	c.EndProgress()
	if c.Quiet || !term.IsTerminal(int(os.Stderr.Fd())) {
		return nil
	}
	options := []progressbar.Option{
		progressbar.OptionSetWriter(os.Stderr), progressbar.OptionSetDescription(description),
		progressbar.OptionThrottle(100 * time.Millisecond), progressbar.OptionClearOnFinish(),
		progressbar.OptionSetSpinnerChangeInterval(0), progressbar.OptionSetPredictTime(total > 0),
	}
	if unit != "" {
		options = append(options, progressbar.OptionShowCount(), progressbar.OptionShowIts(), progressbar.OptionSetItsString(unit))
	}
	bar := progressbar.NewOptions(total, options...)
	c.mutex.Lock()
	defer c.mutex.Unlock()
	c.bar = bar
	return bar
}

// ShowReads returns a function that shows how many reads are done, and what share of the input they are. The bar
// gives the time left or, if the share is 0 because the size of the input is unknown, the rate.
func (c *Console) ShowReads(description string) func(reads int, share float64) {
	const steps = 10_000
	var bar *progressbar.ProgressBar
	started := false
	return func(reads int, share float64) {
		switch {
		case started:
		case share > 0:
			bar = c.newBar(description, "", steps)
		default:
			bar = c.newBar(description, "reads", -1)
		}
		started = true
		switch {
		case bar == nil:
		case share > 0:
			bar.Describe(fmt.Sprintf("%s: %d reads", description, reads))
			_ = bar.Set(int(share * (steps - 1))) // The last step would remove the bar.
		default:
			_ = bar.Set(reads)
		}
	}
}

// Steps shows the progress of work that goes through named steps, one at a time.
type Steps struct {
	console *Console
	timed   bool

	name    string
	began   time.Time
	bounded bool // The step has a known total.
	isShown bool // The step has asked for its bar, which is nil if the console shows none.
	bar     *progressbar.ProgressBar
}

// NewSteps returns Steps of which none has begun. If timed is set, each ends with a line that gives its time.
func (c *Console) NewSteps(timed bool) *Steps { return &Steps{console: c, timed: timed} }

// Show says how far a step has got. A new name ends the step before it, and a total of 0 is unknown.
func (s *Steps) Show(name string, done, total int) {
	const barSteps = 1000
	if name != s.name {
		s.End()
		s.name = name
		s.began = time.Now()
	}
	if !s.isShown || s.bounded != (total > 0) {
		s.bounded = total > 0
		size := -1
		if s.bounded {
			size = barSteps + 1 // The last step would remove the bar.
		}
		s.bar, s.isShown = s.console.newBar(name, "", size), true
	}
	if s.bounded {
		done = int(barSteps * float64(done) / float64(total))
	}
	if s.bar != nil {
		_ = s.bar.Set(done) // A bar that cannot be drawn is no failure.
	}
}

// End ends the step that is under way, if any.
func (s *Steps) End() {
	if s.timed && s.name != "" {
		s.console.Say("%s took %.1f s", s.name, time.Since(s.began).Seconds())
	}
	s.name, s.isShown = "", false
}

// Warn prints a warning. The next call of Show draws the bar again.
func (s *Steps) Warn(message string) {
	s.isShown = false
	s.console.Warn(message)
}
