// Package host tells which reads come from a host, by looking up their seeds in the router of the host's database.
//
// A hit is a seed that the host holds and that is not of low complexity. A read is the host's if foreign DNA would not
// have such hits. Foreign DNA gets hits in two ways, so there are two tests:
//
//   - Chance scatters hits. So some chain of hits must be far likelier in a host's read than by chance, given the seeds
//     that miss between and around them. Seeds past an adapter do not count as misses.
//   - A conserved gene gives a few short matches. So the hits in some stretch must cover more bases than such a gene
//     would in a read of that length and quality.
//
// A pair is the host's if either mate is. Seeds of low complexity are no evidence, since foreign reads have poly-G
// tails and AT-rich stretches too. They count only if the held seeds span nearly all of a read or pair, as in the
// host's own tandem repeats.
package host

import (
	"slices"

	"github.com/dawgma/dawgma/internal/fileio/seqio"
	"github.com/dawgma/dawgma/internal/store/dna"
	"github.com/dawgma/dawgma/internal/store/minimizer"
	"github.com/dawgma/dawgma/internal/store/router"
)

const (
	// shortRead is the length up to which a read's verdict may rest on a seed or two. Such a
	// read has all the seeds that the router allows, and is trimmed of adapters.
	shortRead = 500
	// A long read is first judged by a sample of about sampledSeeds of its seeds. They are at most about longestStep
	// bases apart, so that the host's stretch of a chimera cannot fall between them.
	sampledSeeds = 128
	longestStep  = 35
	// The first round looks up only one in glance of the sampled seeds.
	glance = 4
	// seedsAtOnce is enough for the router to overlap its cache misses.
	seedsAtOnce = 4096
)

// The seeds are looked up in three rounds, each of which adds to the last. Further hits never undo a match, so the
// glance at a few seeds settles most of the host's reads. After the second round, a fragment whose sample shows no sign
// of the host is foreign. Only the few that are left have all their seeds looked up.
const (
	glanceRound = iota
	sampleRound
	fullRound
	rounds
)

// A Matcher holds the buffers of one goroutine.
type Matcher struct {
	finder router.Finder
	// isDense says that the router has every K-mer of the host. Only short reads need that many, so longer ones are
	// given the sparser seeds that a large host's filter has.
	isDense bool
	scheme  router.Scheme
	seeder  *router.Seeder
	// chanceOdds[d] is 1 over the probability that a foreign seed is a hit by chance, given a hit d bases before it.
	// Overlapping seeds are not independent, and from d = K on they are.
	chanceOdds [minimizer.MaxK + 1]float64

	// These are of the batch in hand.
	batch   *dna.Batch
	text    dna.Duplex
	matches []bool

	// These hold the reads in hand, and their seeds.
	reads   []read
	open    []int // It has the first read of each fragment that is not yet settled.
	places  []int32
	states  []byte
	keys    []router.Key
	asked   []question // by key
	holders []router.Holder
	chain   []link
}

// A read has the seeds [from, to), about spacing bases apart. Its sample is every stride-th
// of them from the nearer end, and so is the same on both strands.
type read struct {
	number, length  int
	from, to        int
	spacing, stride int
	isHeld          bool // The host is known to hold one of its seeds.
}

// These are the states of a seed.
const (
	missed = iota // The host lacks it, or it has not been looked up.
	held
	simple // It is held, and has been found to be of low complexity.
)

// A question is a seed of a read.
type question struct{ read, seed int32 }

// NewMatcher returns a matcher that asks r.
func NewMatcher(r *router.Router) *Matcher {
	m := &Matcher{finder: router.Finder{Router: r}, isDense: r.Spacing() == 1, scheme: r.Scheme}
	if m.isDense {
		m.scheme = router.NewScheme(r.K, router.FilterSpacing)
	}
	m.seeder = m.scheme.NewSeeder()
	for distance := range m.chanceOdds {
		m.chanceOdds[distance] = 1 / r.ChanceRate(distance)
	}
	return m
}

// Match reports for each fragment of a batch whether it matches: for each read or, with
// two mates, each pair. The records give the qualities of the batch's reads. The result
// is valid until the next call.
func (m *Matcher) Match(batch *dna.Batch, records []seqio.Record, mates int) []bool {
	m.seeder.Load(batch)
	m.batch, m.text = batch, batch.Duplex()
	m.matches = zeroed(m.matches, len(batch.Reads)/mates)
	for first := 0; first < len(batch.Reads); first += len(m.reads) {
		m.load(first, mates)
		for round := range rounds {
			m.lookUp(mates, round)
			open := m.open[:0]
			for _, i := range m.open {
				fragment := m.reads[i:][:mates]
				if m.isHost(fragment, records, round == fullRound) {
					m.matches[(first+i)/mates] = true
				} else if round == glanceRound || round == sampleRound && slices.ContainsFunc(fragment, m.showsSign) {
					open = append(open, i)
				}
			}
			m.open = open
		}
	}
	return m.matches
}

// zeroed returns n zeros, in the memory of s if that has room.
func zeroed[T any](s []T, n int) []T {
	s = slices.Grow(s[:0], n)[:n]
	clear(s)
	return s
}

// load takes the seeds of some whole fragments, from the given read on.
func (m *Matcher) load(number, mates int) {
	m.reads, m.open, m.places = m.reads[:0], m.open[:0], m.places[:0]
	longestStride := max(longestStep/m.scheme.Spacing(), 1)
	for number < len(m.batch.Reads) && len(m.places) < seedsAtOnce && len(m.reads) < seedsAtOnce {
		m.open = append(m.open, len(m.reads))
		for range mates {
			r := read{number: number, length: m.batch.Reads[number].Length, from: len(m.places)}
			if m.isDense && r.length <= shortRead {
				m.places = m.seeder.AppendAllPlaces(m.places, number)
				r.spacing, r.stride = 1, m.scheme.Spacing()
			} else {
				m.places = m.seeder.AppendPlaces(m.places, number)
				r.spacing = m.scheme.Spacing()
				r.stride = min(max((len(m.places)-r.from)/sampledSeeds, 1), longestStride)
			}
			r.to = len(m.places)
			m.reads = append(m.reads, r)
			number++
		}
	}
	m.states = zeroed(m.states, len(m.places))
}

// lookUp finds which of the seeds that are new in a round the host holds.
func (m *Matcher) lookUp(mates, round int) {
	m.keys, m.asked = m.keys[:0], m.asked[:0]
	for _, first := range m.open {
		for i := first; i < first+mates; i++ {
			switch stride := m.reads[i].stride; round {
			case glanceRound:
				m.ask(i, stride*glance, 0)
			case sampleRound:
				m.ask(i, stride, glance)
			case fullRound:
				m.ask(i, 1, stride)
			}
		}
	}
	m.holders = m.finder.AppendHolders(m.holders[:0], m.keys)
	for _, holder := range m.holders {
		q := m.asked[holder.Key]
		m.states[q.seed] = held
		m.reads[q.read].isHeld = true
	}
}

// ask queues every step-th seed of read i, counting from both ends inwards. If period is not 0, it skips every
// period-th of those, starting with the first, because an earlier round has looked them up.
func (m *Matcher) ask(i, step, period int) {
	if period == 1 {
		return
	}
	keys, asked := m.keys, m.asked
	untilKnown := min(period, 1) - 1
	for left, right := m.reads[i].from, m.reads[i].to-1; left <= right; left, right = left+step, right-step {
		if untilKnown == 0 {
			untilKnown = period - 1
			continue
		}
		untilKnown--
		keys, asked = append(keys, m.seeder.Key(m.places[left])), append(asked, question{int32(i), int32(left)})
		if left < right {
			keys, asked = append(keys, m.seeder.Key(m.places[right])), append(asked, question{int32(i), int32(right)})
		}
	}
	m.keys, m.asked = keys, asked
}

// showsSign reports whether a read has a hit, or the host holds its first or last seed. The second test is for tandem
// repeats, whose seeds are of low complexity and so are no hits, but which reach an end of the read.
func (m *Matcher) showsSign(r read) bool {
	return r.isHeld && (m.states[r.from] != missed || m.states[r.to-1] != missed || m.nextHit(r.from, r.to) < r.to)
}

// isHost judges a fragment by the seeds that have been looked up so far. The tests that need a pass over its bases or
// qualities run only in the last round, which few fragments reach.
func (m *Matcher) isHost(mates []read, records []seqio.Record, isLast bool) bool {
	for i := range mates {
		r := &mates[i]
		if !r.isHeld || !m.beatsChance(r) {
			continue
		}
		if m.exceedsAllowance(r, 1) || isLast && m.exceedsAllowance(r, sparedShare(records[r.number].Qual, m.scheme.K)) {
			return true
		}
	}
	// A trim leaves no adapter, so there is at most one further attempt.
	return isLast && (m.isRepeat(mates) || m.trim(mates) && m.isHost(mates, records, isLast))
}
