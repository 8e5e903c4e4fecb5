package classify

import (
	"github.com/dawgma/dawgma/classify/internal/presence"
	shards "github.com/dawgma/dawgma/internal/index"
	"github.com/dawgma/dawgma/msengine"
)

// A Survey gathers what a sample's reads say of which organisms are in it.
//
// It counts the reads and matches along each species, and how often each marker is
// seen. A marker is an L-mer of the index whose hash is low. The result does not
// depend on the order of the reads, and memory is bounded by the index.
type Survey struct {
	// Amplicon says that the reads are of marker genes or tiled amplicons, whose
	// breadth says nothing. It must be set before Presence is called.
	Amplicon bool

	survey  *presence.Survey
	catalog *shards.Catalog
}

// NewSurvey returns an empty survey of the evidence of classifiers like c.
func NewSurvey(c *Classifier) (*Survey, error) {
	survey, err := presence.NewSurvey(c.index, c.options.MinLength)
	if err != nil {
		return nil, err
	}
	return &Survey{survey: survey, catalog: c.set.Catalog}, nil
}

// A Surveyor adds reads to a survey. It holds the counts and buffers of one
// goroutine; make one for each.
type Surveyor struct {
	surveyor *presence.Surveyor

	// These hold the arguments and results of a call, in the other package's types.
	fragments []presence.Fragment
	mates     []presence.Mate
	hits      []presence.Span
	given     []presence.Sketch
	taken     []presence.Marker
	sketches  []Sketch
	markers   []Marker
}

// A Sketch is what a survey needs of a read or pair besides its evidence, as far as
// some shards know it. It serves where shards are searched apart.
type Sketch struct {
	// Accuracy stands for the read's qualities. It is 0 if there are none.
	Accuracy int
	// Markers are in order of place.
	Markers []Marker
	// Sites counts the bases of good quality between matching L-mers, and Changes those
	// of them that do not match.
	Sites, Changes int
	// Places say where the read lies in the longest genome of each species.
	Places []Place
}

// A Marker is a sampled L-mer inside a hit.
type Marker struct {
	Mate, Start int
	// Bases are packed as by msengine.Reads.Window.
	Bases uint64
	// Genomes are those that hold it, in order.
	Genomes []uint32
}

// A Place says that a Genome has so many Copies of one of a read's L-mers, its Anchor,
// and at which Offset the first is.
type Place = presence.Place

// NewSurveyor returns a surveyor that adds to s.
func (s *Survey) NewSurveyor() *Surveyor { return &Surveyor{surveyor: s.survey.NewSurveyor()} }

// Add adds a batch of reads, given its evidence from Credit. qualities has the
// Phred+33 qualities of each read, or nil where there are none, and may itself be nil.
func (v *Surveyor) Add(reads *msengine.Reads, qualities [][]byte, evidence []Evidence) {
	v.surveyor.Add(reads, qualities, v.fragmentsOf(evidence...))
}

// Sketches returns, for each read or pair of a batch, what the open shards know of it.
// It adds nothing to the survey. The result is valid until the next call.
func (v *Surveyor) Sketches(reads *msengine.Reads, qualities [][]byte, evidence []Evidence) []Sketch {
	v.sketches, v.markers = v.sketches[:0], v.markers[:0]
	for _, sketch := range v.surveyor.Sketches(reads, qualities, v.fragmentsOf(evidence...)) {
		from := len(v.markers)
		for _, marker := range sketch.Markers {
			v.markers = append(v.markers, Marker(marker))
		}
		v.sketches = append(v.sketches, Sketch{sketch.Accuracy, v.markers[from:], sketch.Sites, sketch.Changes, sketch.Places})
	}
	return v.sketches
}

// AddSketches adds a read or pair, given its merged evidence, as Decide leaves that, and each shard's sketch.
func (v *Surveyor) AddSketches(e *Evidence, sketches []Sketch) error {
	v.given, v.taken = v.given[:0], v.taken[:0]
	for _, sketch := range sketches {
		from := len(v.taken)
		for _, marker := range sketch.Markers {
			v.taken = append(v.taken, presence.Marker(marker))
		}
		rating := presence.Rating{Accuracy: sketch.Accuracy, Sites: sketch.Sites, Changes: sketch.Changes}
		v.given = append(v.given, presence.Sketch{Rating: rating, Markers: v.taken[from:], Places: sketch.Places})
	}
	return v.surveyor.AddSketches(&v.fragmentsOf(*e)[0], v.given)
}

// fragmentsOf converts evidence. A buffer that is outgrown stays valid for what points into it.
func (v *Surveyor) fragmentsOf(evidence ...Evidence) []presence.Fragment {
	v.fragments, v.mates, v.hits = v.fragments[:0], v.mates[:0], v.hits[:0]
	for i := range evidence {
		e := &evidence[i]
		mates := len(v.mates)
		for _, mate := range e.Mates {
			from := len(v.hits)
			for _, hit := range mate.Hits {
				v.hits = append(v.hits, presence.Span{Start: hit.Start, End: hit.End})
			}
			v.mates = append(v.mates, presence.Mate{Length: mate.Length, Hits: v.hits[from:]})
		}
		isSole := len(e.Genomes) == 1 && len(e.Levels) == 1
		v.fragments = append(v.fragments, presence.Fragment{Mates: v.mates[mates:], Best: e.Genomes, Near: e.RunnersUp, IsSole: isSole})
	}
	return v.fragments
}
