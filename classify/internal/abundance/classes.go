package abundance

import (
	"cmp"
	"math"
	"math/bits"
	"slices"
	"strings"

	"github.com/zeebo/xxh3"
)

const (
	// classBudget is the most bytes that a profile spends on its sample of classes.
	classBudget = 64 << 20
	// classOverhead is what a class costs besides its key.
	classOverhead = 64
)

// A class is the reads that have the same best genomes and runners-up.
type class struct {
	key   string // It is from a keyWriter.
	size  int    // It counts the best genomes, and 1 for any runners-up.
	reads float64
}

// Each class has two rows: row 2c lists the best genomes of class c, and the next its runners-up.
const rowsPerClass = 2

// classCounts counts reads by class, in bounded memory. Counts are exact until
// the budget is spent. From then on, each level of thinning halves the sample of
// classes that is counted, by their hashes, and only the frequent ones among the
// others are remembered. The level is always the lowest at which the sample fits,
// so the outcome does not depend on the order of reads or of merges.
type classCounts struct {
	budget int
	reads  int
	sample map[string]*class
	bytes  int // It is what the classes that can be thinned take.
	level  int
	others *frequentClasses // It is nil at level 0.
}

func newClassCounts(budget int) *classCounts {
	return &classCounts{budget: budget, sample: map[string]*class{}}
}

// addRead counts a read of the class with the given key and size.
func (c *classCounts) addRead(key []byte, size int) {
	c.reads++
	if known := c.sample[string(key)]; known != nil {
		known.reads++
		return
	}
	c.addNew(class{key: string(key), size: size, reads: 1})
}

// addNew adds a class that is not in the sample.
func (c *classCounts) addNew(added class) {
	if !c.isSampled(&added) {
		c.others.add(added)
		return
	}
	c.sample[added.key] = &added
	c.bytes += added.bytes()
	for c.bytes > c.budget {
		c.thin()
	}
}

// bytes is 0 for a class of one genome: the index bounds their number.
func (c *class) bytes() int {
	if c.size == 1 {
		return 0
	}
	return len(c.key) + classOverhead
}

// halvings returns how often classes of a size have been halved. Small classes
// tell the most, and are all that a rare genome has, so their turn comes later.
func (c *classCounts) halvings(size int) int {
	if size == 1 {
		return 0
	}
	reprieve := max(bits.Len(64)-bits.Len(uint(size)), 0)
	return max(c.level-reprieve, 0)
}

func (c *classCounts) isSampled(candidate *class) bool {
	halvings := c.halvings(candidate.size)
	return halvings == 0 || bits.TrailingZeros64(xxh3.HashString(candidate.key)) >= halvings
}

func (c *classCounts) thin() {
	if c.others == nil {
		c.others = newFrequentClasses()
	}
	c.level++
	for key, counted := range c.sample {
		if !c.isSampled(counted) {
			delete(c.sample, key)
			c.bytes -= counted.bytes()
			c.others.add(*counted)
		}
	}
}

func (c *classCounts) merge(other *classCounts) {
	c.reads += other.reads
	for c.level < other.level {
		c.thin()
	}
	if other.others != nil {
		c.others.merge(other.others)
	}
	for key, added := range other.sample {
		if known := c.sample[key]; known != nil {
			known.reads += added.reads
		} else {
			c.addNew(*added)
		}
	}
}

// classes returns the classes with the most reads times genomes first. After
// thinning, a frequent class stands for itself, and any other in the sample also
// for those that were dropped (the estimator of Horvitz and Thompson).
func (c *classCounts) classes() []class {
	classes := make([]class, 0, len(c.sample))
	frequent := math.Inf(1)
	if c.others != nil {
		frequent = c.others.threshold()
		classes = c.others.appendFrequent(classes)
	}
	for _, counted := range c.sample {
		weighted := *counted
		if weighted.reads < frequent {
			weighted.reads = math.Ldexp(weighted.reads, c.halvings(weighted.size))
		}
		classes = append(classes, weighted)
	}
	slices.SortFunc(classes, func(a, b class) int {
		if order := cmp.Compare(b.reads*float64(b.size), a.reads*float64(a.size)); order != 0 {
			return order
		}
		return strings.Compare(a.key, b.key)
	})
	return classes
}
