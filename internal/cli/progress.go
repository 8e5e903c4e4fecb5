package cli

import (
	"fmt"
	"os"
	"slices"
	"time"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"

	"github.com/dawgma/dawgma/pipelines"
)

type progress = progressbar.ProgressBar

// showProgress replaces the progress bar, if stderr is a terminal, and returns a
// function that sets how much is done. A total of -1 shows the count and its rate,
// and any other the time left.
func (s *session) showProgress(description, unit string, total int) func(done int) {
	bar := s.newBar(description, unit, total)
	if bar == nil {
		return func(int) {}
	}
	return func(done int) { _ = bar.Set(done) } // A bar that cannot be drawn is no failure.
}

// newBar returns nil if no progress is to be shown.
func (s *session) newBar(description, unit string, total int) *progress {
	s.endProgress()
	if s.quiet || !term.IsTerminal(int(os.Stderr.Fd())) {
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
	s.mutex.Lock()
	defer s.mutex.Unlock()
	s.bar = bar
	return bar
}

func (s *session) endProgress() {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if s.bar != nil {
		_ = s.bar.Clear()
		_ = s.bar.Finish()
		s.bar = nil
	}
}

// steps shows the progress of work that goes through named steps, one at a time.
type steps struct {
	*session
	timed bool // Each step ends with a line that gives its time.

	name    string
	began   time.Time
	bounded bool
	set     func(done int) // It is nil while there is no bar.
}

func (s *session) newSteps(timed bool) *steps { return &steps{session: s, timed: timed} }

// show says how far a step has got. A total of 0 is unknown.
func (s *steps) show(name string, done, total int) {
	const barSteps = 1000
	if name != s.name {
		s.end()
		s.name = name
		s.began = time.Now()
	}
	if s.set == nil || s.bounded != (total > 0) {
		s.bounded = total > 0
		size := -1
		if s.bounded {
			size = barSteps + 1 // The last step would remove the bar.
		}
		s.set = s.showProgress(name, "", size)
	}
	if s.bounded {
		done = int(barSteps * float64(done) / float64(total))
	}
	s.set(done)
}

// end ends the step that is under way, if any.
func (s *steps) end() {
	if s.timed && s.name != "" {
		s.say("%s took %.1f s", s.name, time.Since(s.began).Seconds())
	}
	s.name = ""
	s.set = nil
}

// warn takes the bar away until the next call of show.
func (s *steps) warn(message string) {
	s.set = nil
	s.session.warn(message)
}

// showReads shows the reads done, unless rows go to the same terminal. It adds
// the time left if the size of the input is known, and otherwise the rate.
func (s *session) showReads(description string, out *outputs) pipelines.ProgressFunc {
	if s.isCrowded || slices.Contains(out.paths, "-") && term.IsTerminal(int(os.Stdout.Fd())) {
		return nil
	}
	const steps = 10_000
	var bar *progress
	started := false
	return func(done pipelines.Totals, share float64) {
		switch {
		case started:
		case share > 0:
			bar = s.newBar(description, "", steps)
		default:
			bar = s.newBar(description, "reads", -1)
		}
		started = true
		switch {
		case bar == nil:
		case share > 0:
			bar.Describe(fmt.Sprintf("%s: %d reads", description, done.Reads))
			_ = bar.Set(int(share * (steps - 1))) // The last step would remove the bar.
		default:
			_ = bar.Set(done.Reads)
		}
	}
}
