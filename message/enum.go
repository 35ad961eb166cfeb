package message

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// enum holds a type's names by value. Values are stored, so each list of
// constants only ever grows at its end.
type enum []string

func (e enum) has(value int) bool { return value < len(e) && e[value] != "" }

func (e enum) name(value int) string {
	if e.has(value) {
		return e[value]
	}
	return strconv.Itoa(value)
}

func (e enum) check(value int) error {
	if value < len(e) && e[value] != "" {
		return nil
	}
	return e.unknownNumber(value)
}

func (e enum) unknownNumber(value int) error { return e.unknown(strconv.Itoa(value)) }

func (e enum) names() []string {
	return slices.DeleteFunc(slices.Clone(e), func(name string) bool { return name == "" })
}

func (e enum) unknown(name string) error {
	return fmt.Errorf("%.40q is not one of %s", name, strings.Join(e.names(), ", "))
}

func parseEnum[E ~uint8](into *E, names enum, text []byte) error {
	value := slices.Index(names, string(text))
	if value < 0 || len(text) == 0 {
		return names.unknown(string(text))
	}
	*into = E(value)
	return nil
}
