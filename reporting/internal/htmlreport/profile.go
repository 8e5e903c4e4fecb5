package htmlreport

import (
	"fmt"
	"strings"
)

// maxWindows is about the width of a chart in pixels, and even.
const maxWindows = 1000

// A profile is a read's matching statistics, reduced to the greatest value in
// each window so that every peak survives. The window doubles as the read grows.
type profile struct {
	id                           string
	length, window               int
	peaks                        []int
	longestMatch, longestMatchAt int
}

func (p *profile) add(value int) {
	if p.length == maxWindows*p.window {
		for i := range maxWindows / 2 {
			p.peaks[i] = max(p.peaks[2*i], p.peaks[2*i+1])
		}
		p.peaks = p.peaks[:maxWindows/2]
		p.window *= 2
	}
	if p.length == len(p.peaks)*p.window {
		p.peaks = append(p.peaks, 0)
	}
	last := &p.peaks[len(p.peaks)-1]
	*last = max(*last, value)
	if value > p.longestMatch {
		p.longestMatch, p.longestMatchAt = value, p.length
	}
	p.length++
}

func (p *profile) figure() figure {
	f := figure{Title: p.id, Caption: "This read has no bases."}
	if p.length == 0 {
		return f
	}
	f.Caption = fmt.Sprintf("Length %s; no match.", grouped(p.length))
	if p.longestMatch > 0 {
		f.Caption = fmt.Sprintf("Length %s; the longest match, of %s, starts at %s.", grouped(p.length), grouped(p.longestMatch), grouped(p.longestMatchAt))
	}
	if p.window > 1 {
		f.Caption += fmt.Sprintf(" Each step is the greatest value in %s bases.", grouped(p.window))
	}
	x, y := linearAxis("Position in the read (from 0)", p.length, 8), roundedAxis("Match length", p.longestMatch)
	f.Chart = newChart(x, y)
	var outline strings.Builder
	fmt.Fprintf(&outline, "M%d %d", plotLeft, plotBottom)
	for i, peak := range p.peaks {
		fmt.Fprintf(&outline, "V%.1fH%.1f", y.row(peak), x.column(min((i+1)*p.window, p.length)))
	}
	f.Chart.Outline = fmt.Sprintf("%sV%d", outline.String(), plotBottom)
	return f
}
