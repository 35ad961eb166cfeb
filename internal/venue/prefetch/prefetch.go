// Package prefetch asks the processor to start loading memory, and does not wait
// for it as a read would. It has no other effect, whatever the addresses.
package prefetch

import "unsafe"

// Lookahead is how many commands before it is needed a book should hear of one.
const Lookahead = 16

// Line is an address in the cache line that is wanted.
type Line = unsafe.Pointer

// Of returns the line in which a value starts.
func Of[T any](value *T) Line { return Line(value) }

// Within returns a later line of a value. Taking the address of a field instead
// would check the pointer for nil by a read, which waits for the very memory.
func Within[T any](value *T, offset uintptr) Line { return unsafe.Add(Line(value), offset) }

// AheadEvery is how many commands one call of Ahead serves.
const AheadEvery = 4

// Ahead fetches what lies some commands on from the records that are read, and from the events, which are about twice as long.
func Ahead(read, written []byte) {
	const distance, block = 1536, 256
	Block(Of(unsafe.SliceData(read)), distance)
	Block(Of(unsafe.SliceData(written)), uintptr(len(written))+distance)
	Block(Of(unsafe.SliceData(written)), uintptr(len(written))+distance+block)
}
