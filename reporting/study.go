package reporting

import (
	"github.com/dawgma/dawgma/refindex"
	"github.com/dawgma/dawgma/reporting/internal/study"
)

// ProfileHeader has the first columns of a Study's table. Two columns for each label follow them.
const ProfileHeader = study.Header

// A Study compares some samples with their blanks. Set gives it a sample, WriteTable writes the output of dawgma
// profile, and WritePage its page.
type Study = study.Study

// A StudySample is what a search has found in one sample of a Study.
type StudySample = study.Sample

// PageOptions are the settings of a Study's page.
type PageOptions = study.PageOptions

// NewStudy returns a Study without samples. If by is not "", the strains of a species are summed by the label of that
// name.
func NewStudy(catalog *refindex.Catalog, by string) (*Study, error) { return study.New(catalog, by) }
