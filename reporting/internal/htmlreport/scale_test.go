package htmlreport

import (
	"fmt"
	"runtime"
	"slices"
	"strings"
	"testing"
)

func TestPeaksSurviveInALongRead(t *testing.T) {
	const length, peakAt = 1_000_001, 777_777
	r := New(nil)
	text := msHeader + fmt.Sprintf("long\t%d\t", length) + strings.Repeat("12,", peakAt) + "9000," + strings.Repeat("12,", length-peakAt-2) + "40\n"
	if err := r.Add("ms", strings.NewReader(text)); err != nil {
		t.Fatal(err)
	}
	want := slices.Repeat([]int{12}, 977)
	want[peakAt/1024], want[976] = 9000, 40
	if p := r.inputs[0].profiles[0]; p.window != 1024 || !slices.Equal(p.peaks, want) {
		t.Errorf("windows of %d have the peaks %v", p.window, p.peaks)
	}
	page := mustRender(t, nil, text)
	expectWords(t, page, "Length 1,000,001; the longest match, of 9,000, starts at 777,777.", "9,000 0 100,352 200,704")
	if expectSound(t, page); len(page) > 40_000 {
		t.Errorf("the page has %d bytes", len(page))
	}
}

func TestMemoryDoesNotGrowWithTheInput(t *testing.T) {
	const row = "a\tC\t11\tAlpha one\tspecies\t100\t9\t0\t100\t100\t"
	for _, text := range []string{
		callsHeader + strings.Repeat(row+"g1\n", 200_000),
		callsHeader + row + strings.Repeat("genome,", 1_000_000) + "\n",
		">long\n" + strings.Repeat("123 ", 2_000_000) + "\n",
	} {
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		if err := New(nil).Add("f", strings.NewReader(text)); err != nil {
			t.Fatal(err)
		}
		runtime.ReadMemStats(&after)
		if used := after.TotalAlloc - before.TotalAlloc; used > 2<<20 {
			t.Errorf("%.20q took %d bytes", text, used)
		}
	}
}

// flatReport has species of two reads each, and then species of one.
func flatReport(doubles, singles int) string {
	var text strings.Builder
	fmt.Fprintf(&text, "100.00\t%d\t0\tR\t1\troot\n", 2*doubles+singles)
	for i := range doubles + singles {
		reads := 1
		if i < doubles {
			reads = 2
		}
		fmt.Fprintf(&text, "  0.00\t%d\t%[1]d\tS\t%d\t  species %[2]d\n", reads, i+2)
	}
	return text.String()
}

func TestManyTaxa(t *testing.T) {
	page := mustRender(t, nil, flatReport(10_000, 5*maxClades))
	expectWords(t, page, "Species with reads 110,000", "109,950 more 119,900", "Not shown: the 100,000 smallest or deepest.", "species 10001 S 10001 2 <0.01%")
	if len(page) > 2<<20 {
		t.Errorf("the page has %d bytes", len(page))
	}
}

func TestStepsOfAHistogram(t *testing.T) {
	var h histogram
	for _, length := range []int{0, 15, 15, 15, 15, 16, 17, 17, 17, 20} {
		h.add(length)
	}
	// The steps start at 15, 16, 18 and 20, and a quarter of the peak has half its height.
	f := h.figure("", "")
	if f.Plot.Outline != "M0 160H0V0H2V160H3V80H4V160Z" || f.Ticks[2] != (tick{0.5, 18}) || !strings.HasPrefix(f.Caption, "Matches: 9; median 16; longest 20.") {
		t.Errorf("got %+v with %+v", f, f.Plot)
	}
	for length := range 1_000_000 {
		h.add(length)
	}
	if f := h.figure("", ""); len(h.counts) > 25_000 || f.Plot.Steps > 250 || !strings.Contains(f.Caption, "median about 499,968") {
		t.Errorf("%d lengths are kept for %d steps: %s", len(h.counts), f.Plot.Steps, f.Caption)
	}
}
