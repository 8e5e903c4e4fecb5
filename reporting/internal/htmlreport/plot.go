package htmlreport

import (
	"fmt"

	"github.com/dawgma/dawgma/reporting/internal/look"
)

// maxWindows is about the width of a figure in pixels, and even.
const maxWindows = 1000

// A figure is a plot with its axes. If there is nothing to draw, its caption says why.
type figure struct {
	Title, Caption, Axes string
	Plot                 *look.Plot
	Ticks                []tick
}

type tick struct {
	At    float64 // This is a share of the plot's width.
	Value int
}

// ticks marks the starts of a few steps.
func ticks(steps int, start func(step int) int) (marks []tick) {
	const most = 10
	for step := 0; step < steps; step += (steps + most - 1) / most {
		marks = append(marks, tick{look.Ratio(step, steps), start(step)})
	}
	return marks
}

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
	f := figure{Title: p.id, Caption: fmt.Sprintf("Length %s; no match.", look.Grouped(p.length))}
	if p.longestMatch == 0 {
		return f
	}
	f.Caption = fmt.Sprintf("Length %s; the longest match, of %s, starts at %s.", look.Grouped(p.length), look.Grouped(p.longestMatch), look.Grouped(p.longestMatchAt))
	f.Plot = look.NewPlot(p.peaks, look.Figure, look.Linear)
	f.Ticks = ticks(len(p.peaks), func(step int) int { return step * p.window })
	f.Axes = "Match length by position in the read, from 0."
	if p.window > 1 {
		f.Axes += fmt.Sprintf(" Each step is the greatest value in %s bases.", look.Grouped(p.window))
	}
	return f
}
