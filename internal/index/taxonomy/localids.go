package taxonomy

import (
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/zeebo/xxh3"
)

// Local ids lie far above NCBI's, so that a tool which looks one up there finds nothing,
// and fit the signed 32 bits in which such tools hold a taxid.
const (
	FirstLocalID = 100_000_001
	localIDs     = math.MaxInt32 - FirstLocalID + 1
)

// pathDigests returns for each node a hash of its path from the root. Each step is the taxon's public id or, without
// one, its name. Ranks are left out, because those of a lineage without prefixes depend on the other lineages in its
// table. Local taxids follow from these hashes and users store them, so the hash must never change.
func (t *Tree) pathDigests() []uint64 {
	digests := make([]uint64, len(t.Nodes))
	for i, node := range t.Nodes[1:] {
		step := []byte(node.Name)
		if !node.Local {
			step = binary.LittleEndian.AppendUint32([]byte{0}, node.ID) // No name holds a control character.
		}
		digests[i+1] = xxh3.HashSeed(step, digests[node.Parent])
	}
	return digests
}

// assignLocalIDs gives an id to each local node that has none yet. In a first pass, each gets the id that its path
// hashes to, if that is free. In a second, those that collided get the next free number. So a collision never displaces
// a third node.
func (t *Tree) assignLocalIDs(taken map[uint32]bool) {
	for _, node := range t.Nodes {
		taken[node.ID] = true
	}
	digests := t.pathDigests()
	for _, mayMove := range []bool{false, true} {
		for i := range t.Nodes {
			for n := digests[i] % localIDs; t.Nodes[i].ID == 0; n++ {
				if id := uint32(FirstLocalID + n%localIDs); !taken[id] {
					taken[id] = true
					t.Nodes[i].ID = id
				} else if !mayMove {
					break
				}
			}
		}
	}
}

// KeepIDs makes the local taxa that are in both t and old keep their ids from old. The other local taxa get ids that
// old does not use. It fails, and changes nothing, if an id to keep is a public id in t.
func (t *Tree) KeepIDs(old *Tree) error {
	type step struct {
		parent int32
		taxon  Taxon
	}
	taken, children := map[uint32]bool{}, map[step]int32{}
	for i, node := range old.Nodes[1:] {
		taken[node.ID] = true
		children[step{node.Parent, node.portable()}] = int32(i + 1)
	}
	ids := t.LocalIDs()[:0]
	same := make([]int32, len(t.Nodes)) // It has each node's place in old, or -1.
	for i, node := range t.Nodes[1:] {
		place, found := children[step{same[node.Parent], node.portable()}]
		id := old.Nodes[place].ID
		if !found {
			place, id = -1, 0
		}
		same[i+1] = place
		if node.Local {
			ids = append(ids, id)
		}
	}
	if err := t.setLocalIDs(ids); err != nil {
		return err
	}
	t.assignLocalIDs(taken)
	return nil
}

// LocalIDs returns the ids of the local nodes, in preorder.
func (t *Tree) LocalIDs() (ids []uint32) {
	for _, node := range t.Nodes {
		if node.Local {
			ids = append(ids, node.ID)
		}
	}
	return ids
}

// SetLocalIDs undoes LocalIDs. It fails, and changes nothing, unless each node gets an id of its own.
func (t *Tree) SetLocalIDs(ids []uint32) error {
	if len(ids) != len(t.LocalIDs()) || slices.Contains(ids, 0) {
		return errors.New("the local taxids do not fit the taxonomy")
	}
	return t.setLocalIDs(ids)
}

// setLocalIDs is like SetLocalIDs, but allows 0 for an id that is still to be assigned.
func (t *Tree) setLocalIDs(ids []uint32) error {
	nodes := slices.Clone(t.Nodes)
	names := map[uint32]string{}
	for i := range nodes {
		node := &nodes[i]
		if node.Local {
			node.ID, ids = ids[0], ids[1:]
		}
		if other, isTaken := names[node.ID]; isTaken && node.ID != 0 {
			return fmt.Errorf("taxid %d would be both %q and %q", node.ID, other, node.Name)
		}
		names[node.ID] = node.Name
	}
	t.Nodes = nodes
	return nil
}

// CountedIDs returns the local ids of a file that stores none: they count up in preorder from
// just above the largest public id.
func (t *Tree) CountedIDs() []uint32 {
	var last uint32
	for _, node := range t.Nodes {
		last = max(last, node.portable().ID)
	}
	ids := t.LocalIDs()
	for i := range ids {
		ids[i] = last + 1 + uint32(i)
	}
	return ids
}
