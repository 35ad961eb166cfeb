// Package grown holds records as three releases might have them, to test that
// what the generator writes lets a record grow.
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
	note   string `wire:"added=1"`
	name   string
	urgent bool `wire:"added=1"`
}

//wire:record
type third struct {
	partOfThird
	items []partOfThird
	last  uint16
}

type partOfThird struct {
	sizes  []uint16 `wire:"added=2"`
	note   string   `wire:"added=1"`
	name   string
	urgent bool `wire:"added=1"`
}
