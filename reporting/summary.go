package reporting

import (
	"bytes"
	"encoding/json"
	"io"
	"regexp"

	"github.com/dawgma/dawgma/classify"
	"github.com/dawgma/dawgma/internal/index/taxonomy"
)

// A Summary records what a run of classify was given and what came of it.
type Summary struct {
	Version    string   `json:"version"`
	Sample     string   `json:"sample"`
	Inputs     []string `json:"inputs"`
	Parameters struct {
		MinLength  int     `json:"min_length"`
		MinQuality int     `json:"min_quality"`
		Margin     float64 `json:"margin"`
		Paired     bool    `json:"paired"`
		Threads    int     `json:"threads"`
	} `json:"parameters"`
	Index struct {
		Checksum string `json:"checksum"`
		Shards   int    `json:"shards"`
		Genomes  int    `json:"genomes"`
	} `json:"index"`
	// In Counts, a pair is one read.
	Counts struct {
		Reads        int `json:"reads"`
		Bases        int `json:"bases"`
		Classified   int `json:"classified"`
		Unclassified int `json:"unclassified"`
	} `json:"counts"`
	Timing struct {
		LoadSeconds    float64 `json:"load_seconds"`
		RunSeconds     float64 `json:"run_seconds"`
		ReadsPerSecond float64 `json:"reads_per_second"`
	} `json:"timing"`

	// Host is set if a host's reads were removed. They are not in Counts.
	Host *HostSummary `json:"host,omitempty"`
	// Confidence is the value of --confidence. PresentOnly says that abundances were written, and only for what is
	// present.
	Confidence  float64 `json:"confidence,omitempty"`
	PresentOnly bool    `json:"present_only,omitempty"`
	// Unexplained counts the classified reads that PresentOnly leaves out.
	Unexplained int `json:"unexplained,omitempty"`
	// ErrorRate is the share of wrong bases that identities were corrected for.
	ErrorRate float64 `json:"error_rate,omitempty"`
	// Exhaustive says that no router chose the parts of a database.
	Exhaustive bool `json:"exhaustive,omitempty"`
	// Amplicon says that the reads were taken for amplicons.
	Amplicon bool `json:"amplicon,omitempty"`
	// Tracks are those of the species with the most reads, if presence was judged. WriteTable sets them.
	Tracks []track `json:"tracks,omitempty"`
}

// A HostSummary counts the reads that were removed as a host's.
type HostSummary struct {
	Checksum string `json:"checksum"`
	Reads    int    `json:"reads"`
	Bases    int    `json:"bases"`
}

// A track says where a species' reads lie.
type track struct {
	Taxid uint32 `json:"taxid"`
	Name  string `json:"name"`
	// Reads has a count for each hundredth of the species' longest assembly.
	Reads []int `json:"reads"`
}

// writeSummary writes s as JSON.
func writeSummary(w io.Writer, s *Summary) error {
	text, err := json.MarshalIndent(s, "", "  ")
	if err != nil {
		return err
	}
	// A list of numbers gets one line. No JSON string matches, since none holds a line break.
	text = regexp.MustCompile(`\[\n[\s\d,]+\]`).ReplaceAllFunc(text, func(list []byte) []byte {
		return bytes.Join(bytes.Fields(list), nil)
	})
	_, err = w.Write(append(text, '\n'))
	return err
}

// maxTracks keeps a summary within some tens of kilobytes.
const maxTracks = 100

// leadingTracks returns the tracks of the species with the most reads.
func leadingTracks(c *classify.Composition, taxa []taxonomy.Node) (tracks []track) {
	for _, species := range c.SpeciesFindings {
		if reads := c.Tracks[species.Taxon]; len(reads) > 0 && len(tracks) < maxTracks {
			taxon := taxa[species.Taxon]
			tracks = append(tracks, track{Taxid: taxon.ID, Name: taxon.Name, Reads: reads})
		}
	}
	return tracks
}
