package report

import (
	"bufio"
	"encoding/xml"
	"slices"
	"strings"
)

// xmlWriter writes values by their paths, in the order of the document. It opens and
// closes the elements between them, so one that would be empty is never written.
type xmlWriter struct {
	*bufio.Writer // whose Flush has any error
	open          []string
}

// put leaves out an empty value. The path's last element can have attributes, which are not escaped.
func (x *xmlWriter) put(path, value string) {
	if value == "" {
		return
	}
	depth := 0
	for element, rest, isParent := strings.Cut(path, "/"); isParent; element, rest, isParent = strings.Cut(rest, "/") {
		if depth == len(x.open) || x.open[depth] != element {
			x.closeTo(depth)
			x.begin(element)
		}
		path, depth = rest, depth+1
	}
	x.closeTo(depth)
	x.begin(path)
	_ = xml.EscapeText(x, []byte(value))
	x.closeTo(depth)
}

func (x *xmlWriter) begin(element string) {
	x.write("<", element, ">")
	x.open = append(x.open, element)
}

func (x *xmlWriter) closeTo(depth int) {
	for _, element := range slices.Backward(x.open[depth:]) {
		name, _, _ := strings.Cut(element, " ")
		x.write("</", name, ">")
	}
	x.open = x.open[:depth]
}

// end closes all that is open, and then writes some markup.
func (x *xmlWriter) end(markup string) {
	x.closeTo(0)
	x.write(markup)
}

func (x *xmlWriter) write(markup ...string) {
	for _, each := range markup {
		_, _ = x.WriteString(each)
	}
}
