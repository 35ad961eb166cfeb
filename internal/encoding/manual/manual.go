// Package manual says what each message and field means, with examples. The generator adds the comments
// of package message to fields.txt and examples.jsonl, and writes docs/messages.md and manual_gen.go from them.
package manual

import "reflect"

// Message describes a command or an event. Only a command has an example, which is JSON.
type Message struct{ About, Example string }

// Field describes a field. Its Example is text, and is empty if any value of its type will do.
type Field struct {
	About, Example string
	Choices        []string // if its type does not have them
}

// OfMessage takes a message's struct.
func OfMessage(t reflect.Type) Message { return messages[t.Name()] }

// OfField takes the struct that declares a field, and the field's name in JSON.
func OfField(owner reflect.Type, name string) Field {
	if own, found := fields[owner.Name()+"."+name]; found {
		return own
	}
	return fields[name]
}

// Choices returns the names of the values of one of package message's types, if it has a list of them.
func Choices(t reflect.Type) []string { return choices[t.String()] }
