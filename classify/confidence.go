package classify

import "math"

// A read is a sample of its genome, and a short one may be well covered by luck.
// So the share that hits cover is lessened by supportErrors standard errors, for
// a sample of one trial in each basesPerTrial.
const (
	supportErrors = 1.8
	basesPerTrial = 25
)

// confidentNode moves up the taxonomy from a call until the clade has enough support. If not
// even the root has, it returns Unclassified. The length leaves out ambiguous bases.
func (c *Classifier) confidentNode(call *Call, length int) int {
	nodes, node := c.Rule.Catalog.Tree.Nodes, call.Node
	for support(coveredWithin(call.Mates, node, int(nodes[node].End)), length) < c.confidence {
		if node == 0 {
			return Unclassified
		}
		node = int(nodes[node].Parent)
	}
	return node
}

// support returns a lower bound on the share of a genome that hits would cover,
// given that they cover so many bases of a read.
func support(covered, length int) float64 {
	share := float64(covered) / float64(length)
	// The conversion forbids a fused multiply-add, so all CPUs make the same call.
	return share - float64(supportErrors*math.Sqrt(share*(1-share)*basesPerTrial/float64(length)))
}

// coveredWithin counts the bases in those hits whose taxa are among the places [from, to).
func coveredWithin(mates []Mate, from, to int) (bases int) {
	for _, mate := range mates {
		end := 0
		for _, hit := range mate.Hits {
			if from <= hit.Node && hit.Node < to {
				bases += hit.End - max(hit.Start, end)
				end = hit.End
			}
		}
	}
	return bases
}
