package classify

// applyConfidence moves a call up the taxonomy until the hits within its clade
// cover enough of the read. If not even the root's do, the read is unclassified.
func (c *Classifier) applyConfidence(call *Call) {
	nodes := c.set.Tree.Nodes
	length := float64(call.Length())
	for float64(support(call.Mates, call.Taxon, int(nodes[call.Taxon].End)))/length < c.options.Confidence {
		if call.Taxon == 0 {
			*call = Call{Mates: call.Mates, Taxon: Unclassified}
			return
		}
		call.Taxon = int(nodes[call.Taxon].Parent)
	}
}

// support counts the bases in those hits whose taxa are among the places [from, to).
func support(mates []Mate, from, to int) (bases int) {
	for _, mate := range mates {
		end := 0
		for _, hit := range mate.Hits {
			if from <= hit.Taxon && hit.Taxon < to {
				bases += hit.End - max(hit.Start, end)
				end = hit.End
			}
		}
	}
	return bases
}
