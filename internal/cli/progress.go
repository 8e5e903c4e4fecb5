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

// showReads shows the reads done, unless rows go to the same terminal. It adds
// the time left if the size of the input is known, and otherwise the rate.
func (s *session) showReads(description string, out *outputs) pipelines.ProgressFunc {
	if slices.Contains(out.paths, "-") && term.IsTerminal(int(os.Stdout.Fd())) {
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
