package table

import (
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strings"
)

const maxAttributeNames = 256

// startsLikeXML is false for a header such as <ISIN>,<PRICE>.
var startsLikeXML = regexp.MustCompile(`^\s*<(\?xml|!|[\pL_][^<>]*>\s*(<|$))`)

type element struct {
	line       int
	attributes []xml.Attr
}

// readElements takes as a row each element with an attribute that names a
// column. The header is every attribute that one of them has.
func (t *Table) readElements() error {
	elements, err := t.findElements(t.text)
	if err != nil {
		return err
	}
	if len(elements) == 0 {
		return fmt.Errorf("%s: the XML has no element with the columns as its attributes", t.name)
	}
	var names []string
	for _, e := range elements {
		for _, a := range e.attributes {
			if !slices.Contains(names, a.Name.Local) {
				names = append(names, a.Name.Local)
			}
			if len(names) > maxAttributeNames {
				return t.errorAt(e.line, fmt.Errorf("there are more than %d names of attributes", maxAttributeNames))
			}
		}
	}
	// XML's numbers are written as those of plain CSV are.
	t.header = t.headerOf(slices.Clone(names), elements[0].line, ',')
	if err := t.checkHeader(); err != nil {
		return err
	}
	for _, e := range elements {
		cells := make([]string, len(names))
		for _, a := range e.attributes {
			cells[slices.Index(names, a.Name.Local)] = a.Value
		}
		if err := t.addRow(e.line, trimmed(cells), nil); err != nil {
			return err
		}
	}
	return nil
}

func (t *Table) findElements(text string) (elements []element, err error) {
	namesColumn := func(a xml.Attr) bool {
		key := Key(a.Name.Local)
		return a.Name.Space == "" && slices.ContainsFunc(t.columns, func(c Column) bool {
			return c.hasKey(key) || isCalled(a.Name.Local, t.options.headerFor(c))
		})
	}
	decoder := xml.NewDecoder(strings.NewReader(text))
	decoder.CharsetReader = func(_ string, decoded io.Reader) (io.Reader, error) { return decoded, nil } // by decode
	for {
		line, _ := decoder.InputPos()
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			return elements, nil
		} else if err != nil {
			return nil, fmt.Errorf("%s: %w", t.name, err)
		}
		if start, ok := token.(xml.StartElement); ok && slices.ContainsFunc(start.Attr, namesColumn) {
			elements = append(elements, element{line, start.Attr})
		}
	}
}
