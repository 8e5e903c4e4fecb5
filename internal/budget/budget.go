// Package budget tells how much memory there is, and how much a build needs.
package budget

import (
	"fmt"
	"math"
	"os"
	"strings"

	"github.com/KimMachineGun/automemlimit/memlimit"
)

// These are fitted to the builds in docs/scaling.md.
const (
	bytesPerNode = 100
	// A long node also gets a header, a colour and a rule of the grammar.
	extraPerLongNode = 200
)

// Build returns the peak memory in bytes of a build with the given number of
// nodes, of long ones among them, and of symbols, the bases of both strands.
func Build(nodes, longNodes, symbols int) int {
	// While it is read, the text is copied each time that it outgrows its array.
	return 64<<20 + bytesPerNode*nodes + extraPerLongNode*longNodes + symbols/2
}

// Available returns the bytes that this process may use without swapping or
// passing its cgroup's limit, or math.MaxInt if the system does not say.
func Available() int {
	available := math.MaxInt
	if info, err := os.ReadFile("/proc/meminfo"); err == nil {
		_, line, _ := strings.Cut(string(info), "MemAvailable:")
		var kibibytes int
		if _, err := fmt.Sscan(line, &kibibytes); err == nil {
			available = kibibytes << 10
		}
	}
	if limit, err := memlimit.FromCgroup(); err == nil {
		available = int(min(uint64(available), limit))
	}
	return available
}
