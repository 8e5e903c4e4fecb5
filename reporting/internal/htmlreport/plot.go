package htmlreport

import (
	"fmt"
	"math"
	"slices"
	"strings"
)

const (
	// These heights are about a plot's size in pixels.
	stripHeight, figureHeight = 16, 160
	// Heights go by one of these powers. With the square root, one peak does not flatten the rest.
	linear, squareRoot = 1, 0.5
	// maxWindows is about the width of a figure in pixels, and even.
	maxWindows = 1000
)

// A plot is a row of equally wide steps, as an SVG path. Each plot has its own scale.
type plot struct {
	Steps, Height, Peak int
	Outline             string
}

// newPlot gives some height to any value above 0. It returns nil for no values.
func newPlot[T int | uint](values []T, height int, power float64) *plot {
	if len(values) == 0 {
		return nil
	}
	var path strings.Builder
	peak, previous := slices.Max(values), 0
	for i, value := range values {
		top := int(math.Ceil(float64(height) * math.Pow(ratio(value, peak), power)))
		if top != previous {
			fmt.Fprintf(&path, "H%dV%d", i, height-top)
		}
		previous = top
	}
	return &plot{len(values), height, int(peak), fmt.Sprintf("M0 %d%sH%dV%[1]dZ", height, &path, len(values))}
}

// A figure is a plot with its axes. If there is nothing to draw, its caption says why.
type figure struct {
	Title, Caption, Axes string
	Plot                 *plot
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
		marks = append(marks, tick{ratio(step, steps), start(step)})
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
	f := figure{Title: p.id, Caption: fmt.Sprintf("Length %s; no match.", grouped(p.length))}
	if p.longestMatch == 0 {
		return f
	}
	f.Caption = fmt.Sprintf("Length %s; the longest match, of %s, starts at %s.", grouped(p.length), grouped(p.longestMatch), grouped(p.longestMatchAt))
	f.Plot = newPlot(p.peaks, figureHeight, linear)
	f.Ticks = ticks(len(p.peaks), func(step int) int { return step * p.window })
	f.Axes = "Match length by position in the read, from 0."
	if p.window > 1 {
		f.Axes += fmt.Sprintf(" Each step is the greatest value in %s bases.", grouped(p.window))
	}
	return f
}
