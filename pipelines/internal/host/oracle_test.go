package host

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/dawgma/dawgma/internal/store/dna"
	"github.com/dawgma/dawgma/internal/store/router"
	"github.com/dawgma/dawgma/internal/testkit/oracle"
	"github.com/dawgma/dawgma/refindex"
)

type naiveSeed struct {
	at            int
	key           router.Key
	isHeld, isHit bool
}

// A naiveRead has had every seed looked up by itself, and is judged by the definitions.
type naiveRead struct {
	*router.Router
	bases           string
	seeds           []naiveSeed
	spacing, stride int
}

func newNaiveRead(r *router.Router, bases string) naiveRead {
	n := naiveRead{Router: r, bases: bases, spacing: r.Spacing()}
	if n.spacing == 1 && len(bases) > shortRead {
		n.spacing = router.FilterSpacing
	}
	batch, _ := batchOf(0, bases)
	seeder, finder := router.NewScheme(r.K, n.spacing).NewSeeder(), router.Finder{Router: r}
	seeder.Load(batch)
	for _, at := range seeder.AppendPlaces(nil, 0) {
		seed := naiveSeed{at: int(at) - batch.Reads[0].Start, key: seeder.Key(at)}
		seed.isHeld = len(finder.AppendHolders(nil, []router.Key{seed.key})) > 0
		width := min(r.K, dna.WindowBases-1)
		middle := batch.Duplex().Bases.Window(int(at) + (r.K-width)/2)
		seed.isHit = seed.isHeld && dna.IsVaried(middle, width) && dna.IsMixed(middle, width)
		n.seeds = append(n.seeds, seed)
	}
	n.stride = min(max(len(n.seeds)/sampledSeeds, 1), longestStep/n.spacing)
	if n.spacing == 1 {
		n.stride = router.FilterSpacing
	}
	return n
}

func (n naiveRead) showsSign() bool {
	for i, seed := range n.seeds {
		if inwards := min(i, len(n.seeds)-1-i); inwards%n.stride == 0 && seed.isHit || inwards == 0 && seed.isHeld {
			return true
		}
	}
	return false
}

func (n naiveRead) beatsChance() bool {
	alone := n.ChanceRate(n.K)
	best := make([]float64, len(n.seeds))
	for j, seed := range n.seeds {
		if !seed.isHit {
			continue
		}
		best[j] = 1 / float64(j+1) / alone
		for i, earlier := range n.seeds[:j] {
			if next := 1 / float64((j-i)*(j-i+1)); earlier.isHit && earlier.key != seed.key && next >= alone {
				best[j] = max(best[j], best[i]*next/n.ChanceRate(seed.at-earlier.at))
			}
		}
		if best[j]/float64(len(n.seeds)-j) >= leastOdds {
			return true
		}
	}
	return false
}

func (n naiveRead) exceedsAllowance(quality int) bool {
	rate := math.Pow(10, -float64(quality)/10)
	ofLength := math.Floor(float64(wholeGene.bases*(len(n.bases)-leastGeneLength)) / (geneLength - leastGeneLength))
	spared := max(math.Pow(1-rate, float64(n.K))*(1+float64(n.K)*rate), leastSpared)
	gene := allowance{int(spared * min(ofLength, float64(wholeGene.bases))), wholeGene.perUncovered}
	isCovered := make([]bool, len(n.bases)+n.spacing)
	for _, seed := range n.seeds {
		for i := 0; seed.isHit && i < n.K+n.spacing-1; i++ {
			isCovered[seed.at+i] = true
		}
	}
	for from := range isCovered {
		// No other start makes a better stretch than that of some covered bases.
		if !isCovered[from] || from > 0 && isCovered[from-1] {
			continue
		}
		covered := 0
		for before, is := range isCovered[from:] {
			if !is {
				continue
			}
			covered++
			for _, a := range []allowance{oneMatch, gene} {
				if float64(covered) > float64(a.bases)+float64(before+1-covered)/float64(a.perUncovered) {
					return true
				}
			}
		}
	}
	return false
}

func (n naiveRead) trimmed() naiveRead {
	n.seeds = slices.DeleteFunc(slices.Clone(n.seeds), func(seed naiveSeed) bool {
		return len(n.bases) <= shortRead && slices.ContainsFunc(adapterStarts, func(adapter string) bool {
			forward, opposite := strings.Index(n.bases, adapter), strings.LastIndex(n.bases, oracle.ReverseComplement(adapter))
			return forward >= 0 && seed.at+n.K > forward || opposite >= 0 && seed.at < opposite+len(adapter)
		})
	})
	return n
}

func naiveIsHost(mates []naiveRead, quality int) bool {
	spanned, whole := 0, 0
	for _, n := range mates {
		if n.beatsChance() && n.exceedsAllowance(quality) {
			return true
		}
		for i, seed := range n.seeds {
			for _, neighbour := range []int{i - 1, i + 1} {
				weight := n.K
				if 0 <= neighbour && neighbour < len(n.seeds) {
					weight = min(max(n.seeds[neighbour].at-seed.at, seed.at-n.seeds[neighbour].at), n.K)
				}
				whole += weight
				if seed.isHeld {
					spanned += weight
				}
			}
		}
	}
	return whole > 0 && 100*spanned >= repeatPercent*whole
}

func naiveMatch(r *router.Router, quality int, mates []string) bool {
	var whole, trimmed []naiveRead
	for _, mate := range mates {
		n := newNaiveRead(r, mate)
		whole, trimmed = append(whole, n), append(trimmed, n.trimmed())
	}
	return slices.ContainsFunc(whole, naiveRead.showsSign) && (naiveIsHost(whole, quality) || naiveIsHost(trimmed, quality))
}

// mixedReads returns reads of a few pieces each, with many near the verdict's border.
func mixedReads(rng *rand.Rand, host string, count int) []string {
	reads := make([]string, count)
	for i := range reads {
		scale := 4 + rng.IntN(8)
		for range 1 + rng.IntN(5) {
			switch rng.IntN(9) {
			case 0:
				reads[i] += "N"
			case 1:
				reads[i] += adapterStarts[rng.IntN(len(adapterStarts))]
			case 2:
				reads[i] = oracle.ReverseComplement(reads[i])
			case 3:
				reads[i] += oracle.Mutate(rng, piece(rng, host, rng.IntN(1<<scale)), rng.IntN(1<<scale)/5)
			case 4, 5:
				reads[i] += piece(rng, host, 20+rng.IntN(1<<rng.IntN(scale-2)))
			default:
				reads[i] += oracle.Random(rng, "ACGT", rng.IntN(2<<scale))
			}
		}
	}
	return reads
}

func TestMatchFollowsTheDefinitionsOnEitherStrand(t *testing.T) {
	rng := oracle.Seeded(7)
	host := oracle.Random(rng, "ACGT", 4000) + oracle.Random(rng, "AAATTTC", 2000) + strings.Repeat("GGAAT", 200)
	routers := []*router.Router{
		denseFilter(t, 25, host), denseFilter(t, 13, host), sparseFilter(t, 25, host), sparseFilter(t, 31, host),
		indexed(t, refindex.DatabaseOptions{Parts: 2, MinMatch: 21}, host),
	}
	for _, r := range routers {
		for mates := 1; mates <= 2; mates++ {
			quality, reads := 8+rng.IntN(20), mixedReads(rng, host, 1000)
			got := matching(r, mates, quality, reads...)
			for i, isMatch := range got {
				if fragment := reads[i*mates:][:mates]; isMatch != naiveMatch(r, quality, fragment) {
					t.Fatalf("%+v, quality %d: %q matches: %v", r.Scheme, quality, fragment, isMatch)
				}
			}
			if !slices.Contains(got, true) || !slices.Contains(got, false) {
				t.Errorf("%+v: all fragments have the same outcome", r.Scheme)
			}

			slices.Reverse(reads)
			for i, read := range reads {
				reads[i] = oracle.ReverseComplement(read)
			}
			slices.Reverse(got)
			if !slices.Equal(got, matching(r, mates, quality, reads...)) {
				t.Errorf("%+v: the opposite strands have other outcomes", r.Scheme)
			}
		}
	}
}
