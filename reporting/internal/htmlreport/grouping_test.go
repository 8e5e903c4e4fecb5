package htmlreport

import (
	"math/rand/v2"
	"strings"
	"testing"
)

// TestGrouping writes each sample as its name and its files. A letter before a
// file's path gives its kind.
func TestGrouping(t *testing.T) {
	kinds := map[byte]kind{'R': kindReport, 'A': kindAbundance, 'P': kindPresence, 'S': kindSummary, 'C': kindCalls, 'E': kindEmpty}
	rng := rand.New(rand.NewPCG(1, 2))
	for _, want := range []string{
		"s2 Ao/s2.abundance.tsv Po/s2.presence.tsv Ro/s2.report.txt So/s2.summary.json; s10 Co/s10.calls.tsv.gz Ro/s10.report.txt",
		"a Ra.report.txt; a.1 Pa.1.presence.tsv; a.report Ra.report.report.txt; report Rreport.report.txt",
		"a.x Pa.x.presence.tsv Ra.x.report.txt; b.x Rb.x.report.txt",
		"a Aa/abundance.tsv Ra/report.txt; b Rb/report.txt",
		"a Aa/em.tsv Ra/out.txt; b Ab/em.tsv Rb/out.txt",
		"a R/x/a/dawgma/s.report S/x/a/dawgma/s.json; b R/x/b/dawgma/s.report",
		"a Ra/report.txt; b Rb.report.txt; c Rc.report.txt",
		"a Aabundance/a.tsv Rreports/a.txt; b Aabundance/b.tsv Rreports/b.txt",
		"a Rw1/a.report.txt Aw3/a.abundance.tsv; b Rw2/b.report.txt",
		"b Rrun1/b.report.txt; run1/a Rrun1/a.report.txt; run2/a Arun2/a.abundance.tsv Rrun2/a.report.txt",
		"a Aa.em.tsv Ra.k2.txt; b Ab.em.tsv Rb.k2.txt",
		"a Aa.em.tsv Sa.json Ra.kreport; a.2 Aa.2.em.tsv Ra.2.kreport",
		"a Aabundance_a.tsv Rreport_a.txt; b Rb_report.txt",
		"a Ra.k2.report.txt Sa.summary.json; b Rb.k2.report.txt Sb.summary.json",
		"run.1 Rrun.1.txt; run.2 Rrun.2.txt; run.3 Srun.3.json",
		"a Ea.calls.tsv Ra.report.txt; b Cb.kraken Rb.report.txt",
	} {
		var inputs []*input
		wanted := strings.Split(want, "; ")
		sampleOf := map[*input]string{}
		for _, group := range wanted {
			words := strings.Fields(group)
			for _, file := range words[1:] {
				in := &input{name: file[1:], holds: kinds[file[0]]}
				inputs = append(inputs, in)
				sampleOf[in] = words[0]
			}
		}
		rng.Shuffle(len(inputs), func(i, j int) { inputs[i], inputs[j] = inputs[j], inputs[i] })
		groups := groupBySample(inputs)
		if len(groups) != len(wanted) {
			t.Errorf("%s: got %d samples", want, len(groups))
			continue
		}
		for i, g := range groups {
			for _, in := range g.inputs {
				if g.name != sampleOf[in] || !strings.HasPrefix(wanted[i], g.name+" ") {
					t.Errorf("%s: %s is in sample %d, %q", want, in.name, i, g.name)
				}
			}
		}
	}
}

func FuzzGrouping(f *testing.F) {
	f.Add("a/report.txt\nb/report.txt\na.x.tsv\n.gz\nreport_\n/")
	f.Fuzz(func(t *testing.T, paths string) {
		var inputs []*input
		for i, path := range strings.Split(paths, "\n") {
			inputs = append(inputs, &input{name: path, holds: []kind{kindReport, kindReport, kindAbundance}[i%3]})
		}
		placed := 0
		for _, g := range groupBySample(inputs) {
			placed += len(g.inputs)
		}
		if placed != len(inputs) {
			t.Errorf("%d of %d files are in a sample", placed, len(inputs))
		}
	})
}
