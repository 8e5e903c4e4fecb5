package routed

import (
	"github.com/dawgma/dawgma/classify"
	"github.com/dawgma/dawgma/internal/fileio/spool"
	shards "github.com/dawgma/dawgma/internal/index"
	"github.com/dawgma/dawgma/internal/store/dna"
	"github.com/dawgma/dawgma/msengine"
	"github.com/dawgma/dawgma/refindex"
)

// batchBases is enough to fill the engine's lanes, and little enough for its
// buffers to stay cached.
const batchBases = 128 << 10

// A visitor answers requests. One set of buffers serves every part in turn.
type visitor struct {
	options    Options
	view       *shards.Set
	engine     *msengine.Engine // It serves the round Match.
	classifier *classify.Classifier
	surveyor   *classify.Surveyor // It is nil unless sketches are wanted.
	minLength  int

	// These hold the requests in hand, which all have the same number of mates.
	mates     int
	reads     msengine.Reads
	qualities [][]byte
	mems      msengine.Lists[msengine.Match]
}

func newVisitor(view *refindex.Index, options Options) (*visitor, error) {
	classifier, err := classify.New(view, options.Rule)
	if err != nil {
		return nil, err
	}
	v := &visitor{
		options: options, view: shards.Of(view), engine: msengine.New(view),
		classifier: classifier, minLength: classifier.Options().MinLength,
	}
	v.reads.MinQuality = options.MinQuality
	if !options.Sketches {
		return v, nil
	}
	survey, err := classify.NewSurvey(classifier)
	if err != nil {
		return nil, err
	}
	v.surveyor = survey.NewSurveyor()
	return v, nil
}

// Answer appends a loaded part's reply to each of the requests of a round.
func (s *Searcher) Answer(dst []uint32, part *shards.Shard, round Round, requests []uint32) []uint32 {
	v := s.visitor
	v.view.TurnTo(part)
	for len(requests) > 0 {
		requests = v.take(requests, round)
		switch round {
		case Alone:
			dst = v.appendEvidence(dst, v.classifier.Matches(&v.reads))
		case Match:
			dst = v.appendMatches(dst)
		case Credit:
			dst = v.appendEvidence(dst, &v.mems)
		}
	}
	return dst
}

// take loads a batch of requests, and returns the rest.
func (v *visitor) take(requests []uint32, round Round) []uint32 {
	batch := dna.BatchOf(&v.reads)
	batch.Reset()
	v.qualities = v.qualities[:0]
	v.mems.Reset()
	for len(requests) > 0 && batch.Strands.Len() < batchBases {
		words, rest := spool.Cut(requests)
		request := record(words)
		mates := request.number()
		if len(batch.Reads) > 0 && mates != v.mates {
			break
		}
		v.mates = mates
		v.takeMates(request, round)
		requests = rest
	}
	return requests
}

func (v *visitor) takeMates(request record, round Round) {
	for range v.mates {
		request = dna.BatchOf(&v.reads).AddWords(request)
		if v.options.Sketches {
			var quality []byte
			quality, request = spool.CutBytes(request)
			v.qualities = append(v.qualities, quality)
		}
	}
	if round != Credit {
		return
	}
	for range v.mates {
		v.mems.Items = request.appendMatches(v.mems.Items)
		v.mems.EndList()
	}
}

// appendMatches replies with all the matches that the part can find. Even one that
// is too short to count shows that its genomes may earn something along another's.
func (v *visitor) appendMatches(dst []uint32) []uint32 {
	matches := v.engine.MEMs(&v.reads, v.view.MinMatch)
	for first := 0; first < v.reads.Len(); first += v.mates {
		var start int
		dst, start = spool.Begin(dst)
		for read := first; read < first+v.mates; read++ {
			dst = appendMatches(dst, matches.At(read))
		}
		dst = spool.End(dst, start)
	}
	return dst
}

func (v *visitor) appendEvidence(dst []uint32, mems *msengine.Lists[msengine.Match]) []uint32 {
	evidence := v.classifier.Credit(&v.reads, mems, v.mates == 2)
	var sketches []classify.Sketch
	if v.options.Sketches {
		sketches = v.surveyor.Sketches(&v.reads, v.qualities, evidence)
	}
	for i := range evidence {
		if !v.options.Genomes {
			evidence[i].Genomes = nil
			if recount := evidence[i].Recount; recount != nil {
				recount.Genomes = nil
			}
		}
		var start int
		dst, start = spool.Begin(dst)
		dst = appendEvidence(dst, &evidence[i])
		if v.options.Sketches {
			dst = appendSketch(dst, &sketches[i])
		}
		dst = spool.End(dst, start)
	}
	return dst
}
