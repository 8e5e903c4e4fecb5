package refindex

import (
	"fmt"
	"math"
	"strconv"

	"github.com/dustin/go-humanize"

	"github.com/dawgma/dawgma/internal/store/mem"
	"github.com/dawgma/dawgma/refindex/internal/budget"
)

// ErrMemory is wrapped by the error of a build that was stopped because it would
// need more memory than it may use.
var ErrMemory = mem.ErrLimit

// A memoryGuard stops a build that needs more than the allowed bytes.
type memoryGuard struct {
	allowed  int
	minMatch int // It is as in BuildOptions.
}

var noGuard = memoryGuard{allowed: math.MaxInt}

// checkText returns ErrMemory if the packed text of so many bases would not fit by itself.
func (g memoryGuard) checkText(bases int) error {
	if budget.Build(0, 0, 2*bases) <= g.allowed {
		return nil
	}
	return g.refuse("the bases read so far already need more than " + sizeText(g.allowed))
}

// checkGraph returns ErrMemory if the needed bytes are more than are allowed. percent says, for the message,
// how much of the work is done.
func (g memoryGuard) checkGraph(needed, percent int) error {
	switch {
	case needed <= g.allowed:
		return nil
	case percent > 0:
		return g.refuse(fmt.Sprintf("at %d%% of the work, it already needs more than %s", percent, sizeText(g.allowed)))
	}
	return g.refuse(fmt.Sprintf("it would need over %s, and may use %s", sizeText(needed), sizeText(g.allowed)))
}

// refuse returns ErrMemory with its cause and the remedies, the cheapest first.
func (g memoryGuard) refuse(cause string) error {
	remedy := "For one file, add --min-match auto: the pruned index needs far less.\n" +
		"To keep matches of every length, split the genomes into shards,\n  dawgma shard"
	if g.minMatch != 0 {
		length := strconv.Itoa(g.minMatch)
		if g.minMatch == AutoMinMatch {
			length = "auto"
		}
		remedy = "Or split the genomes into shards,\n  dawgma shard --min-match " + length
	}
	return fmt.Errorf("%w: %s.\nTo classify reads, use dawgma index, which builds a database of any size.\n%s --max-memory '%s' --outdir shards (FASTA... | --manifest TABLE)\n"+
		"then build each manifest in shards/, and give -x once for each index", ErrMemory, cause, remedy, sizeText(g.allowed))
}

func sizeText(bytes int) string { return humanize.Bytes(uint64(bytes)) }
