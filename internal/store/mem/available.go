package mem

import (
	"math"

	"github.com/KimMachineGun/automemlimit/memlimit"
)

// Available returns the bytes that this process may use without swapping, or
// passing its cgroup's limit or that of "ulimit -v". It is math.MaxInt if the
// system does not say.
func Available() int {
	available := systemAvailable()
	if limit, err := memlimit.FromCgroup(); err == nil {
		available = min(available, clampToInt(limit))
	}
	return available
}

func clampToInt(bytes uint64) int { return int(min(bytes, math.MaxInt)) }
