package htmlreport

// A table of findings has at most these rows, so that the page stays small.
const (
	maxPresentRows       = 200
	maxAbsentRows        = 50
	maxPresentRowsOfMany = 50
)

// A findingTable lists the findings of one level and verdict.
type findingTable struct {
	Title, Column string
	Rows          []finding
	Total         int
	Open          bool
}

// LeftOut returns the number of findings without a row.
func (t findingTable) LeftOut() int { return t.Total - len(t.Rows) }

// A presenceView is the section on presence in the page of one sample.
type presenceView struct {
	Scatter *scatter
	Tables  []findingTable
}

func (p *presence) view() *presenceView {
	v := &presenceView{Scatter: newScatter([]*sample{{presence: p}})}
	if len(p.species) > 0 {
		v.Tables = findingTables("Species", "Species", p.species, true)
	}
	if len(p.genomes) > 0 {
		v.Tables = append(v.Tables, findingTables("Genomes", "Genome", p.genomes, len(p.species) == 0)...)
	}
	return v
}

// findingTables returns a table of what is present, and one of what is not.
func findingTables(plural, singular string, findings []finding, open bool) []findingTable {
	present, absent := split(findings)
	return []findingTable{
		{plural + " that are present", singular, present[:min(len(present), maxPresentRows)], len(present), open},
		{plural + " that have reads, but are not present", singular, absent[:min(len(absent), maxAbsentRows)], len(absent), open && len(present) == 0},
	}
}

func (p *presence) headline() headline {
	present, absent := split(p.level())
	h := headline{Label: "Species present", Value: grouped(len(present))}
	if len(p.species) == 0 && len(p.genomes) > 0 {
		h.Label = "Genomes present"
	}
	if len(absent) > 0 {
		h.Note = "of " + grouped(len(p.level())) + " with reads"
	}
	return h
}

// markAbsent marks the parts that the findings judge not to be present.
func markAbsent(parts []part, findings []finding) {
	isPresent := verdicts(findings)
	for i, p := range parts {
		present, judged := isPresent[p.Name]
		parts[i].Absent = judged && !present
	}
}

// IdentityText returns the identity as the page shows it.
func (f finding) IdentityText() string {
	if !f.HasIdentity {
		return "unknown"
	}
	return percent(f.Identity / 100)
}
