package partial

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/dawgma/dawgma/internal/fileio/infile"
	"github.com/dawgma/dawgma/refindex"
)

// blockBytes is about how much of all files together a Block holds.
const blockBytes = 256 << 10

// A Group is the partial results of one run, with each shard of its set in
// exactly one. It reads them in step.
type Group struct {
	Kind       Kind
	Parameters Parameters
	Index      *refindex.Index // the set, with no shard open

	set     []byte // It describes Index.
	readers []*reader
	files   []io.Closer
	reads   int
	ended   bool
}

// OpenGroup opens partial results, and checks that they make a whole.
func OpenGroup(paths []string) (_ *Group, err error) {
	g := &Group{}
	defer func() {
		if err != nil {
			g.Close()
		}
	}()
	for _, path := range paths {
		file, err := infile.Open(path)
		if err != nil {
			return nil, err
		}
		g.files = append(g.files, file)
		r, err := newReader(file.Name(), file)
		if err != nil {
			return nil, err
		}
		g.readers = append(g.readers, r)
	}
	return g, g.checkHeaders()
}

// openSet sets g.Index to the set of shards that the files describe, which must be the same in all. Releases differ in
// how many optional fields they write, so it takes the longest description, whichever file has it.
func (g *Group) openSet() error {
	for _, r := range g.readers {
		if g.Index != nil && bytes.Equal(r.header.Set, g.set) {
			continue
		}
		index, err := refindex.OpenSet(bytes.NewReader(r.header.Set))
		if err != nil {
			return r.damaged(err)
		}
		if g.Index != nil && index.Checksum() != g.Index.Checksum() {
			return fmt.Errorf("%s and %s are from different shard sets", g.Name(), r.name)
		}
		if len(r.header.Set) > len(g.set) {
			g.set = r.header.Set
			g.Index = index
		}
	}
	return nil
}

func (g *Group) checkHeaders() error {
	first := g.readers[0]
	g.Kind = first.header.Kind
	g.Parameters = first.header.Parameters
	if err := g.openSet(); err != nil {
		return err
	}
	holder := map[string]string{}
	for _, r := range g.readers {
		switch h := r.header; {
		case h.Kind != g.Kind:
			return fmt.Errorf("%s holds %s, but %s holds %s", first.name, g.Kind, r.name, h.Kind)
		case h.isEarlier() != g.IsEarlier():
			return fmt.Errorf("%s and %s were scored by different rules, in different releases: repeat the second round of classify with one release", first.name, r.name)
		case h.Parameters != g.Parameters:
			return fmt.Errorf("%s was made with %+v, but %s with %+v", first.name, g.Parameters, r.name, h.Parameters)
		}
		for _, shard := range r.header.Shards {
			if earlier, repeated := holder[shard]; repeated {
				return fmt.Errorf("shard %s is repeated: it is in both %s and %s", shard, earlier, r.name)
			}
			holder[shard] = r.name
		}
	}
	var missing []string
	for _, shard := range g.Index.Shards() {
		if holder[shard.Checksum] == "" {
			missing = append(missing, fmt.Sprintf("%s (with genome %s)", shard.Checksum, shard.Catalog.Genomes[0].Name))
		}
	}
	if len(missing) > 0 {
		return fmt.Errorf("the partial result is missing for shard %s", strings.Join(missing, ", "))
	}
	return nil
}

// Name returns the name of the first file, for messages about all of them.
func (g *Group) Name() string { return g.readers[0].name }

// WithoutTraces returns the name of a file that lacks what presence needs, or "" if none does.
func (g *Group) WithoutTraces() string {
	for _, r := range g.readers {
		if !r.header.HasTraces {
			return r.name
		}
	}
	return ""
}

// OpenShards replaces g.Index by one with all its shards open. They are at the given paths or, without any, where the
// files say that they were searched. It does nothing if the files lack the reads' bases, since strains cannot be found
// then.
func (g *Group) OpenShards(paths []string) error {
	var recorded []string
	for _, r := range g.readers {
		if !r.header.HasTraces || r.header.Version < basesVersion {
			return nil
		}
		recorded = append(recorded, r.header.Paths...)
	}
	if len(paths) == 0 {
		paths = recorded
	}
	index, err := refindex.OpenSet(bytes.NewReader(g.set), paths...)
	if err != nil {
		return err
	}
	if open, all := len(index.Parts().Checksums()), len(index.Shards()); open < all {
		return errors.Join(fmt.Errorf("only %d of the set's %d shards were given", open, all), index.Close())
	}
	g.Index = index
	return nil
}

// IsEarlier reports whether the files are Scores from before ProbesVersion.
func (g *Group) IsEarlier() bool { return g.readers[0].header.isEarlier() }

func (h *Header) isEarlier() bool { return h.Kind == Scores && h.Version < ProbesVersion }

// OtherReads is the error of a run whose reads are not those of the files.
func (g *Group) OtherReads() error {
	return fmt.Errorf("%s is from different reads than this run's", g.Name())
}

// Digest returns the digest of the reads, once Read has returned io.EOF.
func (g *Group) Digest() Digest { return g.readers[0].digest }

// Read fills b with the next n reads, or with a convenient number if n is 0. It
// gives fewer at the end, and returns io.EOF if there are none.
func (g *Group) Read(b *Block, n int) error {
	*b = Block{group: g, first: g.reads, data: b.data[:0], ends: b.ends[:0]}
	for !g.ended && (b.Len() < n || n == 0 && (len(b.data) < blockBytes || b.Len()%2 == 1)) { // Mates stay in one block.
		for i, r := range g.readers {
			var err error
			b.data, err = r.next(b.data)
			ended := err == io.EOF
			switch {
			case err != nil && !ended:
				return err
			case i > 0 && (ended != g.ended || ended && r.digest != g.Digest()):
				return fmt.Errorf("%s and %s are from different reads: their bases or their number differ", g.Name(), r.name)
			case !ended:
				b.ends = append(b.ends, len(b.data))
			}
			g.ended = ended
		}
	}
	g.reads += b.Len()
	if b.Len() == 0 {
		return io.EOF
	}
	return nil
}

// Close closes the files.
func (g *Group) Close() {
	for _, file := range g.files {
		_ = file.Close() // they were only read
	}
}
