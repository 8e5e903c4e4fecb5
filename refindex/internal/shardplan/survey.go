package shardplan

import (
	"fmt"
	"os"
	"slices"
	"strings"

	"github.com/dawgma/dawgma/internal/store/taxonomy"
	"github.com/dawgma/dawgma/refindex/internal/references"
)

// wholeFile is the record number of a unit that is not a single record.
const wholeFile = -1

// A unit is what goes to one shard undivided: a file, or a record of a large one.
type unit struct {
	file, record   int
	name           string // of its first genome
	genomes, bases int
	kmers          []uint32
	species        string // its lineage down to the species; "" if unknown
	family         int    // equal for units that are linked by similar sequence
}

// A survey is all that planning knows about the references.
type survey struct {
	files        [][]unit // the genomes of each
	kmers, scale int
}

// takeSurvey reads every reference once.
func takeSurvey(set *references.Set) (*survey, error) {
	for _, entry := range set.Entries() {
		if info, err := os.Stat(entry.Path); err != nil || !info.Mode().IsRegular() || entry.Path == "-" {
			return nil, fmt.Errorf("%s is not a regular file, so a shard's build could not read it again", entry.Path)
		}
	}
	sink := &surveyor{}
	if err := set.Load(sink); err != nil {
		return nil, err
	}
	kmers, count := sink.numbered()
	s := &survey{files: make([][]unit, len(set.Entries())), kmers: count, scale: sink.scale()}
	for i, genome := range sink.genomes {
		genome.record, genome.kmers = len(s.files[genome.file]), kmers[i]
		s.files[genome.file] = append(s.files[genome.file], genome)
	}
	return s, nil
}

type surveyor struct {
	sketches
	genomes []unit
	file    int
}

func (s *surveyor) StartFile(file int) { s.file = file }

func (s *surveyor) AddGenome(name string, lineage taxonomy.Lineage) error {
	s.genomes = append(s.genomes, unit{file: s.file, name: name, genomes: 1, species: speciesKey(lineage)})
	s.hashes = append(s.hashes, nil)
	return nil
}

func (s *surveyor) AddSequence(_ string, seq []byte) error {
	s.genomes[len(s.genomes)-1].bases += len(seq)
	s.add(seq)
	return nil
}

// speciesKey sorts the members of every clade next to each other.
func speciesKey(lineage taxonomy.Lineage) string {
	var key strings.Builder
	for _, taxon := range lineage {
		if key.WriteString(taxon.Name + "\x00"); taxon.Rank == "species" {
			break
		}
	}
	return key.String()
}

// units returns a unit for each file, or for each of its records if tooLarge
// says so. Only such files have to be copied in parts.
func (s *survey) units(tooLarge func(file unit) bool) []unit {
	var units []unit
	for _, genomes := range s.files {
		whole := genomes[0]
		if whole.record = wholeFile; len(genomes) > 1 {
			whole.kmers = slices.Clone(whole.kmers)
			for _, genome := range genomes[1:] {
				whole.genomes++
				whole.bases += genome.bases
				whole.kmers = append(whole.kmers, genome.kmers...)
			}
			if whole.kmers = distinct(whole.kmers); tooLarge(whole) {
				units = append(units, genomes...)
				continue
			}
		}
		units = append(units, whole)
	}
	return units
}

func (s *survey) bases() (total int) {
	for _, genomes := range s.files {
		for _, genome := range genomes {
			total += genome.bases
		}
	}
	return total
}
