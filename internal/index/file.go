package index

import (
	"encoding/json"
	"errors"
	"fmt"
	"strings"

	"github.com/klauspost/compress/zstd"

	"github.com/dawgma/dawgma/internal/store/graph"
	"github.com/dawgma/dawgma/internal/store/indexfile"
	"github.com/dawgma/dawgma/internal/store/tiling"
)

const (
	shapeSection      = "meta.shape"
	catalogSection    = "meta.catalog"
	dictionarySection = "meta.dictionary"
	piecesSection     = "contigs.piece_contigs"

	// These are the versions of the file format that each kind of graph needs. The last is
	// for joints, and for the sets of more than 64 genomes. It also compresses the catalog.
	fullVersion   = 1
	prunedVersion = 2
	tiledVersion  = 3
)

func (s *Part) arrays(visit func(name string, array *[]byte)) {
	s.Graph.Arrays(visit)
	s.Tiling.Arrays(visit)
	s.Contigs.Arrays(visit)
	if s.Contigs.ArePieces() {
		s.Contigs.pieceArrays(visit)
	}
}

func versionOf(g *graph.Graph) int {
	switch {
	case g.HasJoints() || g.EntryBytes > 0:
		return tiledVersion
	case g.IsPruned():
		return prunedVersion
	}
	return fullVersion
}

// NewPart assembles a part in memory from a newly built graph, its contigs and its catalog.
func NewPart(t *tiling.Tiling, contigs Contigs, catalog *Catalog) (*Part, error) {
	g, version := t.Graph, versionOf(t.Graph)
	shape, shapeErr := json.Marshal(g.Shape)
	names, namesErr := catalog.MarshalJSON()
	dictionary, dictionaryErr := json.Marshal(g.Dictionary.Shape)
	if err := errors.Join(shapeErr, namesErr, dictionaryErr); err != nil {
		return nil, err
	}
	if version == tiledVersion {
		names = zstd.EncodeTo(nil, names)
	}
	s := &Part{Graph: g, Tiling: t, Contigs: contigs}
	sections := []indexfile.Section{{Name: shapeSection, Data: shape}, {Name: catalogSection, Data: names}}
	if g.IsPruned() {
		sections = append(sections, indexfile.Section{Name: dictionarySection, Data: dictionary})
	}
	s.arrays(func(name string, array *[]byte) {
		sections = append(sections, indexfile.Section{Name: name, Data: *array})
	})
	s.File = indexfile.New(version, sections)
	s.Shard = Shard{s.File.Checksum(), catalog}
	return s, nil
}

// OpenPart maps the index file at path and verifies all of it.
func OpenPart(path string) (*Part, error) {
	file, err := indexfile.Open(path)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	s, err := Load(file)
	if err != nil {
		return nil, errors.Join(fmt.Errorf("%s: %w", path, err), file.Close())
	}
	s.Path = path
	return s, nil
}

// Load verifies file and returns the part in it.
func Load(file *indexfile.File) (*Part, error) {
	s := &Part{Shard: Shard{Checksum: file.Checksum()}, File: file}
	if err := s.bind(); err != nil {
		return nil, err
	}
	if err := s.readCatalog(); err != nil {
		return nil, fmt.Errorf("%w: %w", indexfile.ErrDamaged, err)
	}
	if err := s.verifyGraph(); err != nil {
		return nil, err
	}
	s.deriveAmbiguous()
	return s, nil
}

func (s *Part) readCatalog() (err error) {
	names, _ := s.File.Section(catalogSection)
	if versionOf(s.Graph) == tiledVersion {
		if names, err = zstd.DecodeTo(nil, names); err != nil {
			return err
		}
	}
	s.Catalog = &Catalog{}
	if err := s.Catalog.UnmarshalJSON(names); err != nil {
		return err
	}
	if s.Graph.MinMatch != s.Catalog.MinMatch || s.Graph.Genomes != len(s.Catalog.Genomes) {
		return errors.New("its graph and its catalog differ in the shortest match or in their genomes")
	}
	return nil
}

// isNames reports whether a section is one of the small ones that bind verifies.
func isNames(section string) bool {
	return strings.HasPrefix(section, "meta.") || strings.HasPrefix(section, "contigs.")
}

// bind points the arrays at their sections, and checks them against the shape.
//
// It verifies and decodes the meta sections first, because the shape tells which
// arrays there must be and which of their bytes to keep resident.
func (s *Part) bind() error {
	s.Graph = &graph.Graph{}
	s.Tiling = &tiling.Tiling{Graph: s.Graph}
	if err := s.File.Verify(isNames, s.isHot); err != nil {
		return err
	}
	var missing error
	bind := func(name string, array *[]byte) {
		var found bool
		*array, found = s.File.Section(name)
		if !found {
			missing = fmt.Errorf("it has no section %q", name)
		}
	}
	var shape, dictionary []byte
	bind(shapeSection, &shape)
	err := json.Unmarshal(shape, &s.Graph.Shape)
	if s.Graph.IsPruned() {
		bind(dictionarySection, &dictionary)
		err = errors.Join(err, json.Unmarshal(dictionary, &s.Graph.Dictionary.Shape))
	}
	s.Contigs.PieceContigs, _ = s.File.Section(piecesSection)
	s.arrays(bind)
	err = errors.Join(missing, err)
	if err == nil {
		err = s.Graph.CheckShape()
	}
	if err != nil {
		return fmt.Errorf("%w: %w", indexfile.ErrDamaged, err)
	}
	s.Graph.Colours.Bind(s.Graph.Genomes, s.Graph.Layout)
	return nil
}

// verifyGraph verifies the sections that bind has not.
func (s *Part) verifyGraph() error {
	return s.File.Verify(func(section string) bool { return !isNames(section) }, s.isHot)
}

// isHot reports whether matching reads the given bytes of a section. The rest
// need not stay resident once it is verified.
func (s *Part) isHot(section string, from, to int) bool {
	g := s.Graph
	group, _, _ := strings.Cut(section, ".")
	switch group {
	case "arcs":
		// The entry table stands in for the top nodes, which lie between these bounds.
		return from < g.TopStart*g.WordBytes || to > g.TableStart*g.WordBytes
	case "filter", "minimizers", "unitigs", "labels", "colours", "grammar", "intervals":
		return true
	}
	return false
}
