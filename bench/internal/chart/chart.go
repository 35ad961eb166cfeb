// Package chart draws lines on two logarithmic axes, as SVG that suits light and dark pages.
package chart

import "math"

// Chart is a picture. Every value in it must be above zero.
type Chart struct {
	Title  string
	X, Y   Axis
	Lines  []Line
	Marked bool // each point has a dot
}

// Axis runs from its first tick to its last, and needs two.
type Axis struct {
	Name  string
	Ticks []Tick
}

// Tick is a labelled value on an axis.
type Tick struct {
	At    float64
	Label string
}

// Line is one series.
type Line struct {
	Name   string
	Colour int // from 0
	Dashed bool
	Points []Point
}

// Point is in the axes' own units.
type Point struct{ X, Y float64 }

// Spanning returns an axis with round ticks that covers two values, each at least 1.
func Spanning(name string, least, most float64, label func(float64) string) Axis {
	steps := []float64{1, 2, 5}
	if most/least > 1000 {
		steps = steps[:1]
	}
	axis := Axis{Name: name}
	for i := 0; len(axis.Ticks) < 2 || axis.Ticks[len(axis.Ticks)-1].At < most; i++ {
		at := steps[i%len(steps)] * math.Pow10(i/len(steps))
		if at <= least {
			axis.Ticks = axis.Ticks[:0]
		}
		axis.Ticks = append(axis.Ticks, Tick{at, label(at)})
	}
	return axis
}

// share is how far along the axis a value lies, from 0 to 1.
func (a Axis) share(value float64) float64 {
	first, last := a.Ticks[0].At, a.Ticks[len(a.Ticks)-1].At
	return math.Log(value/first) / math.Log(last/first)
}
