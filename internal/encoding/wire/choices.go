package wire

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// Choices holds an enum's names by value. Values are stored, so each list of
// constants only ever grows at its end.
type Choices []string

// Name returns a value's name, or else its number.
func (c Choices) Name(value int) string {
	if value < len(c) && c[value] != "" {
		return c[value]
	}
	return strconv.Itoa(value)
}

// Check refuses a value that has no name.
func (c Choices) Check(value int) error {
	if value < len(c) && c[value] != "" {
		return nil
	}
	return c.unknownNumber(value)
}

func (c Choices) unknownNumber(value int) error { return c.unknown(strconv.Itoa(value)) }

func (c Choices) unknown(name string) error {
	names := slices.DeleteFunc(slices.Clone(c), func(name string) bool { return name == "" })
	return fmt.Errorf("%.40q is not one of %s", name, strings.Join(names, ", "))
}

// ParseChoice reads a value's name.
func ParseChoice[E ~uint8](into *E, names Choices, text []byte) error {
	value := slices.Index(names, string(text))
	if value < 0 || len(text) == 0 {
		return names.unknown(string(text))
	}
	*into = E(value)
	return nil
}
