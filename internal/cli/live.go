package cli

import (
	"fmt"
	"io"
	"slices"
	"sync"
	"time"

	"github.com/urfave/cli/v2"

	"github.com/dawgma/dawgma/internal/fileio/infile"
	"github.com/dawgma/dawgma/internal/fileio/outfile"
)

func liveFlags() []cli.Flag {
	const category = "A run that is still going (Ctrl-C ends it, and keeps its results)"
	return []cli.Flag{
		&cli.DurationFlag{Name: "every", Category: category, Value: 30 * time.Second, Usage: "rewrite the tables and the page every `TIME`, such as 30s", DefaultText: "never; 30s with --watch"},
		&cli.BoolFlag{Name: "watch", Category: category, Usage: "follow the folders that a sequencer writes to, until its final_summary file", DisableDefaultText: true},
	}
}

func isLive(c *cli.Context) bool { return c.IsSet("every") || c.Bool("watch") }

func (t *study) isLive() bool { return isLive(t.flags) }

func checkLiveFlags(c *cli.Context) error {
	switch {
	case c.IsSet("every") && c.Duration("every") <= 0:
		return misuse("--every must be a positive time, such as 30s or 5m")
	case !c.Bool("watch") || c.IsSet("samples"):
		return nil
	case !c.Args().Present() || c.IsSet("mate1"):
		return misuse("--watch needs the folder that the sequencer writes to")
	}
	for _, path := range c.Args().Slice() {
		if !infile.IsFolder(path) {
			return fmt.Errorf("--watch needs folders, and %s is none", path)
		}
	}
	return nil
}

// goLive starts to rewrite the outputs periodically, until end is called. It also makes the first SIGINT or SIGTERM end
// only the reading. It does nothing unless the run is live.
func (t *study) goLive() (end func()) {
	if !t.isLive() {
		return func() {}
	}
	t.stopsGently.Store(true)
	ended, every := make(chan struct{}), t.flags.Duration("every")
	var updater sync.WaitGroup
	updater.Go(func() {
		for wait := every; ; {
			select {
			case <-ended:
				return
			case <-time.After(wait):
			}
			began := time.Now()
			if err := t.update(every); err != nil {
				t.fail(err)
				return
			}
			// Waiting nine times as long as an update took keeps updates to a tenth of the time.
			wait = max(every-time.Since(began), 9*time.Since(began))
		}
	})
	return func() {
		close(ended)
		updater.Wait()
	}
}

// update rewrites the outputs of each sample that has new reads, and then those of the study.
func (t *study) update(every time.Duration) error {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	for r := range t.running {
		if r.isShown.Swap(true) {
			continue
		}
		err := t.rewrite(r.out, func(out *outputs) (bool, error) {
			tables, err := r.createTables(out.createAgain)
			if err != nil {
				return false, err
			}
			result, isRunning, err := r.live.Look(tables)
			if err != nil || !isRunning {
				r.isShown.Store(false)
				return false, err
			}
			t.record(r.sample, result)
			return true, out.writeAgain(r.views, every)
		})
		if err != nil {
			return err
		}
	}
	if len(t.views) == 0 {
		return nil
	}
	return t.rewrite(t.out, func(out *outputs) (bool, error) { return true, out.writeAgain(t.views, every) })
}

// rewrite calls write with a new set of outputs, which has the same guard as like. If write reports true, each of its
// files replaces the previous version atomically. Otherwise they are discarded.
func (t *study) rewrite(like *outputs, write func(*outputs) (bool, error)) error {
	out := t.outputsUnder(like.guard)
	if isWritten, err := write(out); err != nil || !isWritten {
		out.discard()
		return err
	}
	return out.commit()
}

// createAgain is create for an update. It skips the paths that are not files, such as stdout, which are written only
// once, at the end.
func (o *outputs) createAgain(kind outputKind, paths ...string) (io.Writer, error) {
	kind.IsOwn = true // The paths were checked when the run began, and now hold its own earlier versions.
	return o.create(kind, slices.DeleteFunc(slices.Clone(paths), func(path string) bool { return !outfile.IsFile(path) })...)
}

func (o *outputs) writeAgain(views []view, every time.Duration) error {
	for _, v := range views {
		w, err := o.createAgain(v.kind, v.paths...)
		if err == nil {
			err = v.write(w, every)
		}
		if err != nil {
			return err
		}
	}
	return nil
}
