// Package look has what dawgma's pages share: their head and style, their plots and their way of writing numbers.
package look

import (
	"bufio"
	_ "embed"
	"fmt"
	"html/template"
	"io"
	"math"
	"slices"
	"strings"

	"github.com/dustin/go-humanize"

	"github.com/dawgma/dawgma/internal/fileio/cell"
)

//go:embed page.css
var style string

// common defines the templates "head", which takes a title, and "plot". A page needs no network and runs no script.
const common = `{{define "head"}}<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; base-uri 'none'; form-action 'none'">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{{with .}}{{text .}} · {{end}}dawgma report</title>
<style>{{style}}</style>{{end}}
{{- define "plot"}}<svg viewBox="0 0 {{.Steps}} {{.Height}}" preserveAspectRatio="none"><path d="{{.Outline}}"/></svg>{{end}}`

// Write fills a page's template, which may call the given functions besides the common ones. It parses
// the template here, so that other commands do not pay for that at their start.
func Write(w io.Writer, page string, functions template.FuncMap, data any) error {
	t, err := template.New("").Funcs(template.FuncMap{
		"grouped": Grouped, "percent": Percent, "fold": fold, "join": strings.Join, "ratio": Ratio[float64],
		"style":   func() template.CSS { return template.CSS(style) },
		"text":    func(name string) string { return cell.OneLine(strings.ToValidUTF8(name, "\uFFFD")) },
		"rounded": func(reads float64) string { return Grouped(int(math.Round(reads))) },
		"width":   func(share float64) string { return fmt.Sprintf("%.1f%%", 100*min(share, 1)) },
	}).Funcs(functions).Parse(page + common)
	if err != nil {
		return err
	}
	out := bufio.NewWriter(w)
	if err := t.Execute(out, data); err != nil {
		return err
	}
	return out.Flush()
}

// Ratio is 0 for an empty sample, never NaN.
func Ratio[T int | uint | float64](part, whole T) float64 {
	if whole == 0 {
		return 0
	}
	return float64(part) / float64(whole)
}

// Grouped writes a number with commas between its thousands.
func Grouped(n int) string { return humanize.Comma(int64(n)) }

// Percent writes a share with two decimals.
func Percent(share float64) string { return Fixed(100*share, 2) + "%" }

// fold formats a depth of coverage, as in "19.4×".
func fold(depth float64) string {
	if depth < 1 {
		return Fixed(depth, 3) + "×"
	}
	return Fixed(depth, 1) + "×"
}

// Fixed writes x with the given number of decimals. A positive amount that would round to 0 is written as in "<0.01".
func Fixed(x float64, decimals int) string {
	if least := math.Pow10(-decimals); x > 0 && x < least/2 {
		return fmt.Sprintf("<%.*f", decimals, least)
	}
	return fmt.Sprintf("%.*f", decimals, x)
}

// A Plot is a row of equally wide steps, as an SVG path. Each plot has its own scale.
type Plot struct {
	Steps, Height, Peak int
	Outline             string
}

// These are the heights of plots, roughly in pixels. A Strip fits in a row of a table, and a Figure stands alone.
const (
	Strip  = 16
	Figure = 160
)

// These are the exponents by which NewPlot can scale heights. With SquareRoot, one peak does not flatten the rest.
const (
	Linear     = 1
	SquareRoot = 0.5
)

// NewPlot returns a plot of the values, or nil if there are none. Heights are rounded up, so any value above 0 is
// visible.
func NewPlot[T int | uint](values []T, height int, power float64) *Plot {
	if len(values) == 0 {
		return nil
	}
	var path strings.Builder
	peak, previous := slices.Max(values), 0
	for i, value := range values {
		top := int(math.Ceil(float64(height) * math.Pow(Ratio(value, peak), power)))
		if top != previous {
			fmt.Fprintf(&path, "H%dV%d", i, height-top)
		}
		previous = top
	}
	return &Plot{len(values), height, int(peak), fmt.Sprintf("M0 %d%sH%dV%[1]dZ", height, &path, len(values))}
}
