// Package grown holds records and commands as later releases might have them, to test that
// what the generator writes lets a record grow, and knows the version of each part.
package grown

//go:generate go run ../gen

//wire:record
type first struct {
	partOfFirst
	items []partOfFirst
	last  uint16
}

type partOfFirst struct {
	name string
}

//wire:record
type second struct {
	partOfSecond
	items []partOfSecond
	last  uint16
}

type partOfSecond struct {
	note   string `wire:"added=2"`
	name   string
	urgent bool `wire:"added=2"`
}

//wire:record
type third struct {
	partOfThird
	items []partOfThird
	last  uint16
}

type partOfThird struct {
	sizes  []uint16 `wire:"added=3"`
	note   string   `wire:"added=2"`
	name   string
	urgent bool `wire:"added=2"`
}
