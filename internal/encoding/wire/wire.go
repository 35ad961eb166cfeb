// Package wire is the binary form of commands, events and snapshots. The code
// for each record is written by ./gen from the record's Go definition.
//
// A record is a mask with one bit for each optional field, then its fields in
// order, less the optional ones that are absent. Integers are little-endian and
// have their type's width. Masks and the lengths of text and lists are unsigned
// varints.
//
// A released record grows by optional fields that come after all its others. While
// they are absent its bytes are as they were. Each is counted: its size comes first,
// so that a reader that does not know it can pass over it, even inside a list.
package wire

import "errors"

// What a Reader can find wrong.
var (
	ErrShort    = errors.New("the record is cut short")
	ErrTrailing = errors.New("the record has bytes after its last field")
	ErrNewer    = errors.New("the record has a field that this version does not know")
)
