package shardplan

import (
	"fmt"
	"slices"
	"strings"

	"github.com/dawgma/dawgma/internal/index/taxonomy"
	"github.com/dawgma/dawgma/internal/store/dna"
	"github.com/dawgma/dawgma/refindex/internal/references"
)

// wholeFile is the record number of a unit that is not a single record.
const wholeFile = -1

// A unit is what goes to one shard undivided: a file, or a record of a large one.
type unit struct {
	file, record   int
	group          []references.RecordPlace // These are all its records, if it is a group of them.
	division       references.Division
	name           string // It is the name of its first genome.
	newID          string // It is set for a record that had to be renamed.
	genomes, bases int
	kmers          []uint32
	repeats        int    // It counts the sampled k-mers that were seen before in the unit.
	species        string // It is its lineage down to the species, or "".
	family         int    // It is equal for units that are linked by similar sequence.
}

// A survey is all that planning knows about the references.
type survey struct {
	files        [][]unit // It holds the genomes of each file that has any.
	kmers, scale int
	symbols      int // It counts the unambiguous bases of both strands.
}

// takeSurvey reads every reference once.
func takeSurvey(set *references.Set) (*survey, error) {
	for _, entry := range set.Entries() {
		if !entry.CanReread() {
			return nil, fmt.Errorf("%s is not a regular file, so a shard's build could not read it again", entry.Path)
		}
	}
	sink := &surveyor{}
	if err := set.Load(sink); err != nil {
		return nil, err
	}
	kmers, count := sink.numbered()
	s := &survey{kmers: count, scale: sink.scale(), symbols: sink.symbols}
	for i, genome := range sink.genomes {
		genome.kmers = kmers[i]
		genome.repeats = len(sink.hashes[i]) - len(kmers[i])
		if i == 0 || genome.file != sink.genomes[i-1].file {
			s.files = append(s.files, nil)
		}
		last := &s.files[len(s.files)-1]
		*last = append(*last, genome)
	}
	return s, nil
}

type surveyor struct {
	sketches
	genomes []unit
	symbols int
}

func (s *surveyor) AddGenome(g references.Genome) error {
	s.genomes = append(s.genomes, unit{file: g.File, record: g.Record, group: g.Group, division: g.Division, name: g.Name, newID: g.NewID, genomes: 1, species: speciesKey(g.Lineage)})
	s.hashes = append(s.hashes, nil)
	return nil
}

func (s *surveyor) AddSequence(_ string, seq *dna.Sequence) error {
	s.genomes[len(s.genomes)-1].bases += seq.Length
	s.symbols += 2 * seq.Known()
	s.add(seq)
	return nil
}

// speciesKey returns a lineage down to its species, as a string by which the members of every clade sort
// next to each other.
func speciesKey(lineage taxonomy.Lineage) string {
	var key strings.Builder
	for _, taxon := range lineage {
		key.WriteString(taxon.Name + "\x00")
		if taxon.Rank == "species" {
			break
		}
	}
	return key.String()
}

// units returns a unit for each file. A file gives a unit for each of its genomes instead if tooLarge says
// so, or if any of them was renamed or is a group of records. Only such files have to be copied, in parts.
func (s *survey) units(tooLarge func(file unit) bool) []unit {
	var units []unit
	for _, genomes := range s.files {
		whole := joined(genomes)
		hasNewNames := slices.ContainsFunc(genomes, func(u unit) bool { return u.newID != "" || u.group != nil })
		if hasNewNames || len(genomes) > 1 && tooLarge(whole) {
			units = append(units, genomes...)
		} else {
			units = append(units, whole)
		}
	}
	return units
}

// joined returns the unit for all the genomes of a file.
func joined(genomes []unit) unit {
	whole := genomes[0]
	whole.record = wholeFile
	if len(genomes) == 1 {
		return whole
	}
	whole.kmers = slices.Clone(whole.kmers)
	for _, genome := range genomes[1:] {
		whole.genomes++
		whole.bases += genome.bases
		whole.repeats += genome.repeats
		whole.kmers = append(whole.kmers, genome.kmers...)
	}
	whole.kmers = distinct(whole.kmers)
	return whole
}

func (s *survey) bases() (total int) {
	for _, genomes := range s.files {
		for _, genome := range genomes {
			total += genome.bases
		}
	}
	return total
}
