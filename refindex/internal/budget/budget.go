// Package budget tells how much memory a build needs.
package budget

// These are fitted to full builds of the panel and of up to 2,000 clonal genomes.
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

// These are fitted to the pruned builds of the suite "build" in benchmarks/.
const (
	// The scan's hash table, and then the sort of the minimizers, take this for each K-mer.
	scanBytesPerKmer = 2.6
	// These are the bytes that each K-mer, letter and node takes while the graph is laid out.
	bytesPerKmer       = 1
	bytesPerLetter     = 12
	bytesPerPrunedNode = 100
	// Among relatives, each node also needs a colour of its own and a rule of the grammar. A text counts as
	// one of relatives if it has more than symbolsOfRelatives symbols for each distinct K-mer.
	extraAmongRelatives = 70
	symbolsOfRelatives  = 8
)

// Pruned is Build for a pruned index with the given numbers of distinct K-mers,
// of letters and of nodes.
func Pruned(kmers, letters, nodes, symbols int) int {
	layout := bytesPerKmer*kmers + bytesPerLetter*letters + bytesPerPrunedNode*nodes
	if symbols > symbolsOfRelatives*kmers {
		layout += extraAmongRelatives * nodes
	}
	return 64<<20 + symbols/2 + max(int(scanBytesPerKmer*float64(kmers)), layout)
}

// An ACGT run takes memory for its entries in the nodes' lists of ends. A genome takes it for its names, its
// taxon, and its bit in many colours.
const (
	bytesPerRun    = 200
	bytesPerGenome = 4500
)

// Runs returns the memory that a pruned build needs in addition to Pruned, for the given numbers of ACGT
// runs or tiles, and of genomes.
func Runs(runs, genomes int) int { return bytesPerRun*runs + bytesPerGenome*genomes }

// Cutting returns the peak memory of cutting genomes into tiles, given the bytes that the tiles take.
func Cutting(bytes, genomes int) int { return Pruned(0, 0, 0, 0) + bytes + Runs(0, genomes) }

// Slack is the size below which a sequence or a map is never the reason to refuse a build.
const Slack = 1 << 20

// Reading returns the peak memory of reading something that grows to the given bytes. An
// array is copied as it grows, and the one before may not be collected yet.
func Reading(bytes int) int { return 32<<20 + 3*bytes }
