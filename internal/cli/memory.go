package cli

import (
	"cmp"
	"fmt"
	"runtime"
	"strings"

	"github.com/dustin/go-humanize"
	"github.com/urfave/cli/v2"

	"github.com/dawgma/dawgma/internal/store/mem"
	"github.com/dawgma/dawgma/refindex"
)

// leastEnforcedMemory leaves a command the room to say why a smaller limit cannot work.
const leastEnforcedMemory = 64 << 20

func maxMemoryFlag(category, usage string) cli.Flag {
	return &cli.StringFlag{Name: "max-memory", Category: category, Usage: usage, DefaultText: "what is free, and the job may use"}
}

// maxMemory returns the bytes that --max-memory allows, or 0 if it is not given. A comma is
// refused, since it is a decimal point in some countries and parts thousands in others.
func maxMemory(c *cli.Context) (int, error) {
	if !c.IsSet("max-memory") {
		return 0, nil
	}
	text := c.String("max-memory")
	size, err := humanize.ParseBytes(text)
	if err != nil || int(size) <= 0 || strings.Contains(text, ",") {
		return 0, misuse("--max-memory %q is not a size such as 500M or 1.5G", text)
	}
	return int(size), nil
}

// enforceMemory ends the command if it passes --max-memory, or the default of that.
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

// usableCPUs returns those that the process may use, or fewer if its SLURM job has fewer.
func usableCPUs() int {
	cpus := runtime.GOMAXPROCS(0)
	return min(cmp.Or(mem.SlurmCPUs(), cpus), cpus)
}
