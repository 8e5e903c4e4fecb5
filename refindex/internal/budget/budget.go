// Package budget tells how much memory a build needs.
package budget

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

// These are fitted to the pruned builds in docs/scaling.md.
const (
	bytesPerKmer       = 3
	bytesPerLetter     = 20
	bytesPerPrunedNode = 100
)

// Pruned is Build for a pruned index with the given numbers of distinct K-mers,
// of letters and of nodes.
func Pruned(kmers, letters, nodes, symbols int) int {
	return 64<<20 + bytesPerKmer*kmers + bytesPerLetter*letters + bytesPerPrunedNode*nodes + symbols/2
}
