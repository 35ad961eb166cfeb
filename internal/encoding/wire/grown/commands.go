package grown

import (
	"fmt"

	"github.com/tenor/tenor/internal/encoding/jsonform"
	"github.com/tenor/tenor/message"
)

// These stand for package message's own, which generated code names.
type (
	// RuleVersion is what a command's version method returns.
	RuleVersion = message.RuleVersion
	// Optional is a field that may be set to zero.
	Optional[T any] struct {
		Value T
		Set   bool
	}
)

var inField = jsonform.InField

// term names a field of paint.
type term string

// Check refuses any other name.
func (t term) Check() error {
	if _, known := jsonform.Has(&paint{}, t); !known {
		return fmt.Errorf("unknown term %q", t)
	}
	return nil
}

//wire:enum
type colour uint8

const (
	red   colour = iota // red
	green               // green since=2
	blue                // blue since=4
)

//wire:command 1 plain
type plain struct {
	Size uint16 `json:"size"`
}

//wire:command 2 paint
type paint struct {
	Remove []term `json:"remove,omitempty" names:"fields"`
	Base   colour `json:"base"`
	Trim   coat   `json:"trim"`
	Coats  []coat `json:"coats,omitempty"`
	finish
}

type coat struct {
	Thick bool `json:"thick" wire:"added=3"`
}

type finish struct {
	Edge    Optional[colour] `json:"edge"`
	Stripes []colour         `json:"stripes,omitempty"`
	Gloss   Optional[uint16] `json:"gloss" wire:"added=2"`
	Primer  Optional[colour] `json:"primer" wire:"added=3"`
}

//wire:command 3 repaint since=3
type repaint struct {
	Base colour `json:"base"`
}

//wire:command 4 strip since=2
type strip struct{}

// tidy is older than the command that was made of its part.
//
//wire:command 5 tidy
type tidy struct{ strip }
