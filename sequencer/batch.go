package sequencer

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"iter"
)

// Seq is a command's place in the one order of all commands. The first is 1.
type Seq uint64

// Time is an instant, in nanoseconds since 1970-01-01T00:00:00Z.
type Time int64

// MaxCommandBytes is the size of the largest command.
const MaxCommandBytes = 256 << 10

const (
	batchHeaderBytes  = 8
	recordHeaderBytes = 4 + 8
)

// Record is one sequenced command.
type Record struct {
	Seq Seq
	// Time is the latest receipt time of this command and all before it, so it
	// never runs backwards.
	Time Time
	// Received is the time that the producer gave.
	Received Time
	// Command points into the batch's Data.
	Command []byte
}

// Batch is the consecutive commands that one sync makes durable.
//
// Data is little-endian: the Time before the batch (i64), then for each command
// its length (u32), its receipt time (i64) and its bytes. A command's Seq and
// Time follow from its place and are not stored. Producers can therefore encode
// commands before they are ordered, and a batch is built by plain copying.
type Batch struct {
	First Seq
	Count int
	Data  []byte
}

// Last returns the Seq of the batch's last command.
func (b Batch) Last() Seq { return b.First + Seq(b.Count) - 1 }

// Check returns an error unless Data holds exactly Count well-formed commands,
// and at least one.
func (b Batch) Check() error {
	if b.First == 0 || b.Count < 1 || b.Last() < b.First {
		return fmt.Errorf("a batch cannot hold %d commands from number %d", b.Count, b.First)
	}
	if len(b.Data) < batchHeaderBytes {
		return fmt.Errorf("the batch from command %d is cut short in its header", b.First)
	}
	rest := b.Data[batchHeaderBytes:]
	for i := range Seq(b.Count) {
		size := recordSize(rest)
		if size == 0 {
			return fmt.Errorf("command %d is cut short or longer than %d bytes", b.First+i, MaxCommandBytes)
		}
		rest = rest[size:]
	}
	if len(rest) > 0 {
		return fmt.Errorf("%d stray bytes follow command %d", len(rest), b.Last())
	}
	return nil
}

// Records yields the commands in order. It ends silently at the first malformed
// one, so call Check on a batch that was read from outside.
func (b Batch) Records() iter.Seq[Record] {
	return func(yield func(Record) bool) {
		if len(b.Data) < batchHeaderBytes {
			return
		}
		at, rest := readTime(b.Data), b.Data[batchHeaderBytes:]
		for i := range b.Count {
			size := recordSize(rest)
			if size == 0 {
				return
			}
			received := readTime(rest[4:])
			at = max(at, received)
			if !yield(Record{b.First + Seq(i), at, received, rest[recordHeaderBytes:size:size]}) {
				return
			}
			rest = rest[size:]
		}
	}
}

// Until returns the batch without the commands after last, which must be one of
// its own. The batch must have passed Check, and the result shares its Data.
func (b Batch) Until(last Seq) Batch {
	count, size := int(last-b.First)+1, batchHeaderBytes
	for range count {
		size += recordSize(b.Data[size:])
	}
	return Batch{First: b.First, Count: count, Data: b.Data[:size:size]}
}

// With returns a copy of the batch in which one of its own commands has other bytes, and the
// same time. The batch must have passed Check.
func (b Batch) With(seq Seq, command []byte) Batch {
	data := bytes.Clone(b.Data[:batchHeaderBytes])
	for r := range b.Records() {
		if r.Seq == seq {
			r.Command = command
		}
		data = append(appendRecordHeader(data, len(r.Command), r.Received), r.Command...)
	}
	return Batch{First: b.First, Count: b.Count, Data: data}
}

// recordSize returns the size of the record that data starts with, header
// included, or 0 if it is malformed.
func recordSize(data []byte) int {
	if len(data) < recordHeaderBytes {
		return 0
	}
	length := binary.LittleEndian.Uint32(data)
	if length > MaxCommandBytes || int(length) > len(data)-recordHeaderBytes {
		return 0
	}
	return recordHeaderBytes + int(length)
}

func appendRecordHeader(data []byte, length int, received Time) []byte {
	return appendTime(binary.LittleEndian.AppendUint32(data, uint32(length)), received)
}

func appendTime(data []byte, t Time) []byte { return binary.LittleEndian.AppendUint64(data, uint64(t)) }

func readTime(data []byte) Time { return Time(binary.LittleEndian.Uint64(data)) }
