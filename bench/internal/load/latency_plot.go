package load

import (
	"io"
	"math"
	"strconv"

	"github.com/tenor/tenor/bench/internal/chart"
)

// PlotPercentiles draws latency by percentile as SVG, with a line for each rate. A single rate has its loaded floor too.
func PlotPercentiles(out io.Writer, title string, results []LatencyResult) error {
	if err := checkMeasured(results); err != nil {
		return err
	}
	c := chart.Chart{Title: title, X: chart.Axis{Name: "percentile"}}
	for i, r := range results {
		c.Lines = append(c.Lines, chart.Line{Name: shortCount(float64(r.Rate)) + " a second", Colour: i, Points: percentileCurve(r.venue.latency)})
	}
	if floor := results[0].loadedFloor; len(results) == 1 && floor != nil {
		c.Lines = append(c.Lines, chart.Line{Name: "floor at that rate", Colour: 1, Dashed: true, Points: percentileCurve(floor.latency)})
	}
	c.X.Ticks = []chart.Tick{{At: 1}, {At: 2, Label: "50%"}} // a label at 0% would run into the next
	for nines := 1; nines == 1 || c.X.Ticks[nines].At < float64(results[len(results)-1].Commands); nines++ {
		oneIn := math.Pow10(nines)
		c.X.Ticks = append(c.X.Ticks, chart.Tick{At: oneIn, Label: strconv.FormatFloat(100-100/oneIn, 'f', max(nines-2, 0), 64) + "%"})
	}
	c.Y = latencyAxis(c.Lines)
	return c.WriteSVG(out)
}

// percentileCurve places a percentile at the N of "one in N is slower", as far as there are samples.
func percentileCurve(h *histogram) (points []chart.Point) {
	const step = 1.1
	for oneIn := 1.0; oneIn < float64(h.count()); oneIn *= step {
		points = append(points, point(oneIn, h.microseconds(100-100/oneIn)))
	}
	return append(points, point(float64(h.count()), h.microseconds(100)))
}

// point keeps a time within a logarithmic axis.
func point(x, microseconds float64) chart.Point { return chart.Point{X: x, Y: max(microseconds, 1)} }

// PlotLoad draws latency by offered rate as SVG, with the loaded floor if there is one.
func PlotLoad(out io.Writer, title string, results []LatencyResult) error {
	if err := checkMeasured(results); err != nil {
		return err
	}
	c := chart.Chart{Title: title, Marked: true}
	var floors []chart.Line
	for i, percentile := range []float64{50, 99, 99.9} {
		venue := chart.Line{Name: "p" + shortCount(percentile), Colour: i}
		floor := chart.Line{Name: "floor " + venue.Name, Colour: i, Dashed: true}
		for _, r := range results {
			venue.Points = append(venue.Points, point(float64(r.Rate), r.venue.latency.microseconds(percentile)))
			if r.loadedFloor != nil {
				floor.Points = append(floor.Points, point(float64(r.Rate), r.loadedFloor.latency.microseconds(percentile)))
			}
		}
		if c.Lines = append(c.Lines, venue); floor.Points != nil {
			floors = append(floors, floor)
		}
	}
	c.Lines = append(c.Lines, floors...)
	c.X = chart.Spanning("offered commands a second", float64(results[0].Rate), float64(results[len(results)-1].Rate), shortCount)
	c.Y = latencyAxis(c.Lines)
	return c.WriteSVG(out)
}

func latencyAxis(lines []chart.Line) chart.Axis {
	least, most := math.Inf(1), 0.0
	for _, line := range lines {
		for _, p := range line.Points {
			least, most = min(least, p.Y), max(most, p.Y)
		}
	}
	return chart.Spanning("latency", least, most, func(microseconds float64) string { return inThousands(microseconds, " µs", " ms", " s") })
}

func shortCount(count float64) string { return inThousands(count, "", "k", "m") }

func inThousands(value float64, units ...string) string {
	step := 0
	for step < len(units)-1 && value >= math.Pow10(3*step+3) {
		step++
	}
	return strconv.FormatFloat(value/math.Pow10(3*step), 'f', -1, 64) + units[step]
}
