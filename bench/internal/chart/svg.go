package chart

import (
	"bytes"
	"encoding/xml"
	"fmt"
	"io"
	"strings"
	"unicode/utf8"
)

const (
	width, height            = 860, 460
	left, right, top, bottom = 88, 670, 56, 396

	legendLeft, legendStep = right + 28, 21
	titleRunes             = 80 // a longer title is squeezed to fit
	colours                = 8
)

// The picture has its own background, so it can be read even on a page whose scheme is not the viewer's.
const style = `<style>
text{font:13px system-ui,sans-serif;fill:#1f2328}.title{font-size:17px;font-weight:600}
.paper{fill:#fff}.grid{stroke:#d8dee4}polyline{fill:none;stroke:currentColor;stroke-width:2;stroke-linejoin:round}circle{fill:currentColor}
.c0{color:#0969da}.c1{color:#c4500a}.c2{color:#1a7f37}.c3{color:#8250df}.c4{color:#cf222e}.c5{color:#0b7f8c}.c6{color:#8a6500}.c7{color:#57606a}
@media (prefers-color-scheme:dark){text{fill:#e6edf3}.paper{fill:#0d1117}.grid{stroke:#30363d}
.c0{color:#58a6ff}.c1{color:#ffa657}.c2{color:#56d364}.c3{color:#d2a8ff}.c4{color:#ff7b72}.c5{color:#39c5cf}.c6{color:#e3d341}.c7{color:#9da7b3}}
</style>`

// WriteSVG draws the chart.
func (c Chart) WriteSVG(out io.Writer) error {
	var b bytes.Buffer
	fmt.Fprintf(&b, `<svg xmlns="http://www.w3.org/2000/svg" width="%d" height="%d" viewBox="0 0 %[1]d %[2]d" role="img">`+"\n", width, height)
	fmt.Fprintf(&b, "<title>%s</title>\n%s\n<rect class=\"paper\" width=\"%d\" height=\"%d\"/>\n", escaped(c.Title), style, width, height)
	titleStyle := `class="title"`
	if utf8.RuneCountInString(c.Title) > titleRunes {
		titleStyle += fmt.Sprintf(` textLength="%d" lengthAdjust="spacingAndGlyphs"`, width-left-16)
	}
	text(&b, left, 32, titleStyle, c.Title)
	c.drawAxes(&b)
	for i, line := range c.Lines {
		c.drawLine(&b, line, float64(top+6+i*legendStep))
	}
	b.WriteString("</svg>\n")
	_, err := b.WriteTo(out)
	return err
}

func (c Chart) x(value float64) float64 { return left + c.X.share(value)*(right-left) }
func (c Chart) y(value float64) float64 { return bottom - c.Y.share(value)*(bottom-top) }

func (c Chart) drawAxes(b *bytes.Buffer) {
	const middle = `text-anchor="middle"`
	for _, tick := range c.X.Ticks {
		fmt.Fprintf(b, `<path class="grid" d="M%.1f %dV%d"/>`, c.x(tick.At), top, bottom)
		text(b, c.x(tick.At), bottom+20, middle, tick.Label)
	}
	for _, tick := range c.Y.Ticks {
		fmt.Fprintf(b, `<path class="grid" d="M%d %.1fH%d"/>`, left, c.y(tick.At), right)
		text(b, left-8, c.y(tick.At)+4, `text-anchor="end"`, tick.Label)
	}
	text(b, (left+right)/2, bottom+46, middle, c.X.Name)
	text(b, -(top+bottom)/2, 22, middle+` transform="rotate(-90)"`, c.Y.Name)
}

func (c Chart) drawLine(b *bytes.Buffer, line Line, legendY float64) {
	dashes := "none"
	switch {
	case line.Dashed:
		dashes = "6 4"
	case line.Colour >= colours:
		dashes = "2 3"
	}
	fmt.Fprintf(b, `<g class="c%d" stroke-dasharray="%s"><polyline points="`, line.Colour%colours, dashes)
	for _, p := range line.Points {
		fmt.Fprintf(b, "%.1f,%.1f ", c.x(p.X), c.y(p.Y))
	}
	fmt.Fprintf(b, `"/><polyline points="%d,%.1f %d,%.1f"/>`, legendLeft, legendY, legendLeft+26, legendY)
	for _, p := range line.Points {
		if c.Marked {
			fmt.Fprintf(b, `<circle cx="%.1f" cy="%.1f" r="3"/>`, c.x(p.X), c.y(p.Y))
		}
	}
	b.WriteString("</g>")
	text(b, legendLeft+34, legendY+4, `text-anchor="start"`, line.Name)
}

func text(b *bytes.Buffer, x, y float64, attributes, content string) {
	fmt.Fprintf(b, "<text x=\"%.1f\" y=\"%.1f\" %s>%s</text>\n", x, y, attributes, escaped(content))
}

// escaped also replaces the characters that XML cannot hold.
func escaped(content string) string {
	var b strings.Builder
	_ = xml.EscapeText(&b, []byte(content)) // a Builder never fails
	return b.String()
}
