package cli

import (
	"os"
	"time"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"
)

type progress = progressbar.ProgressBar

// showProgress replaces the progress bar, if stderr is a terminal, and returns a
// function that sets how much is done. A total of -1 shows the count and its rate.
func (s *session) showProgress(description, unit string, total int) func(done int) {
	s.endProgress()
	if s.quiet || !term.IsTerminal(int(os.Stderr.Fd())) {
		return func(int) {}
	}
	options := []progressbar.Option{
		progressbar.OptionSetWriter(os.Stderr), progressbar.OptionSetDescription(description),
		progressbar.OptionThrottle(100 * time.Millisecond), progressbar.OptionClearOnFinish(),
		progressbar.OptionSetSpinnerChangeInterval(0), progressbar.OptionSetPredictTime(false),
	}
	if unit != "" {
		options = append(options, progressbar.OptionShowCount(), progressbar.OptionShowIts(), progressbar.OptionSetItsString(unit))
	}
	bar := progressbar.NewOptions(total, options...)
	s.mutex.Lock()
	defer s.mutex.Unlock()
	s.bar = bar
	return func(done int) { _ = bar.Set(done) } // a bar that cannot be drawn is no failure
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

// showReads shows the reads done and their rate, unless rows go to the same terminal.
func (s *session) showReads(description string, out *outputs) func(done int) {
	for _, path := range out.paths {
		if path == "-" && term.IsTerminal(int(os.Stdout.Fd())) {
			return nil
		}
	}
	return s.showProgress(description, "reads", -1)
}
