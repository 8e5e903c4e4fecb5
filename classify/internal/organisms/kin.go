package organisms

// This file groups the assemblies that have no species. The longest one that is in no group yet becomes the leader of a
// new group. It takes in every assembly of the same taxon that shares over half of the leader's sequence.
//
// That share is estimated from some short stretches of the leader, each of three adjacent K-mers. An assembly shares a
// stretch if it has any of the three. Strains of one species, at 95% identity or more, mostly do, and other species of
// the genus mostly do not.

import (
	"slices"

	"github.com/dawgma/dawgma/msengine"
)

const (
	noLeader = -1

	stretchesPerLeader = 32
	// Leaders are tried in batches of doubling size, so a database is read few times.
	mostLeadersAtOnce = 4096
	// GeneLength is the length below which a sequence is taken for a single gene.
	GeneLength = 2000
)

// A trial asks who shares the sequence of an assembly that may lead a group.
type trial struct {
	assembly  int32
	stretches [][]uint64 // It has the K-mers of each stretch.
	shared    map[int32]int
}

// findKin returns the leader of each assembly, or noLeader if it has a species. unnamed lists the assemblies without a
// species, the longest first, and taxa has the taxon of every assembly.
func (o *Organisms) findKin(unnamed, taxa []int32) (leaders []int32, err error) {
	leaders = slices.Repeat([]int32{noLeader}, len(o.Assemblies))
	isFree := make([]bool, len(o.Assemblies))
	for _, assembly := range unnamed {
		leaders[assembly], isFree[assembly] = assembly, true
	}
	for size := 1; len(unnamed) > 1 && o.K > 0 && err == nil; size = min(2*size, mostLeadersAtOnce) {
		var trials []trial
		for _, assembly := range unnamed[:min(size, len(unnamed))] {
			trials = append(trials, trial{assembly: assembly, shared: map[int32]int{}})
		}
		for _, step := range []func(*msengine.Part){
			func(part *msengine.Part) { o.readStretches(part, trials) },
			func(part *msengine.Part) { o.countShared(part, trials, isFree, taxa) },
		} {
			for _, part := range o.Index.Parts() {
				if err == nil && slices.ContainsFunc(part.Genomes, func(genome uint32) bool { return isFree[o.AssemblyOf[genome]] }) {
					err = o.Peek([]int{part.Number}, func(parts []*msengine.Part) error { step(parts[0]); return nil })
				}
			}
		}
		for _, t := range trials {
			for other, count := range t.shared {
				if isFree[t.assembly] && isFree[other] && t.isMost(count) {
					leaders[other], isFree[other] = t.assembly, false
				}
			}
			isFree[t.assembly] = false
		}
		unnamed = slices.DeleteFunc(unnamed, func(assembly int32) bool { return !isFree[assembly] })
	}
	return leaders, err
}

func (t *trial) isMost(stretches int) bool { return 2*stretches > len(t.stretches) }

// readStretches gives each trial those of its K-mers that lie in a part.
func (o *Organisms) readStretches(part *msengine.Part, trials []trial) {
	for i := range trials {
		t, a, kmers := &trials[i], &o.Assemblies[trials[i].assembly], 3
		if a.Length < GeneLength {
			kmers = 1 // A gene shares conserved stretches with a whole family, so its test is stricter.
		}
		if t.stretches == nil {
			t.stretches = make([][]uint64, min(stretchesPerLeader, a.Length/o.K))
		}
		o.eachRun(part, t.assembly, func(run msengine.Run, start int) {
			for s := range t.stretches {
				for k := range kmers {
					if at := s*a.Length/len(t.stretches) + k*o.K - start; at >= 0 && at+o.K <= run.Length {
						text, from := part.Bases(run, at, o.K)
						t.stretches[s] = append(t.stretches[s], text.Kmer(from, o.K))
					}
				}
			}
		})
	}
}

// eachRun calls visit with each ACGT run of an assembly in a part, and its start in the assembly.
func (o *Organisms) eachRun(part *msengine.Part, assembly int32, visit func(run msengine.Run, start int)) {
	for _, genome := range o.Assemblies[assembly].Genomes {
		for run := range part.Runs(genome) {
			visit(run, o.Starts[genome]+run.Before)
		}
	}
}

// countShared counts, for each trial, the stretches that it shares with each ungrouped assembly in a part. It skips the
// trial of an assembly that an earlier trial is already known to take in.
func (o *Organisms) countShared(part *msengine.Part, trials []trial, isFree []bool, taxa []int32) {
	var kmers []uint64
	for _, t := range trials {
		kmers = append(kmers, slices.Concat(t.stretches...)...)
	}
	sets := part.KmerHolders(nil, kmers, o.K)
	var genomes []uint32
	isTaken, countedAt, stretch := map[int32]bool{}, make([]int, len(o.Assemblies)), 0
	for _, t := range trials {
		isPassedOver := isTaken[t.assembly]
		for _, own := range t.stretches {
			genomes, stretch = genomes[:0], stretch+1
			for i := 0; i < len(own) && !isPassedOver; i++ {
				genomes = part.AppendGenomes(genomes, sets[i])
			}
			sets = sets[len(own):]
			for _, genome := range genomes {
				if other := o.AssemblyOf[genome]; countedAt[other] != stretch && other != t.assembly && isFree[other] && taxa[other] == taxa[t.assembly] {
					countedAt[other] = stretch
					if t.shared[other]++; t.isMost(t.shared[other]) {
						isTaken[other] = true
					}
				}
			}
		}
	}
}
