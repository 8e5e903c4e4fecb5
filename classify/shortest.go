package classify

// ShortestRead returns the length below which no read gets a call. With two mates, it is
// the length that the longer one needs.
func (c *Classifier) ShortestRead(mates int) int { return c.selection.ShortestRead(mates) }
