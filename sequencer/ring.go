package sequencer

import (
	"encoding/binary"
	"math"
	"sync/atomic"
)

const (
	// Runs start on cell boundaries, so two producers never share a cache line.
	cellBytes      = 64
	runHeaderBytes = 4 + 8
	closedBit      = 1 << 63
)

// run describes the records that one producer publishes at once. It says all that
// the journal stage needs, which spares that stage from reading the records.
type run struct {
	bytes  int
	count  int
	latest Time
}

// span returns the room that the run takes in the ring.
func (r run) span() uint64 { return uint64(runHeaderBytes+r.bytes+cellBytes-1) &^ (cellBytes - 1) }

// stretch is the positions in the ring from start up to, but not including, end.
type stretch struct{ start, end uint64 }

// ring is a bounded queue of runs from many producers to one reader.
//
// Positions count bytes from the start and never wrap. A producer claims its
// place with one atomic add, whether or not the ring has room, and then waits for
// the reader to free that place. Claims are thus served in the order made, and no
// producer can starve. It copies its run in, and commits by storing the run's
// length in the mark of its first cell. Marks are kept apart from the bytes, so
// old contents cannot pass for a commit and the reader has nothing to erase.
//
// Closing sets a bit in the word that producers add to. Each claim is therefore
// either before the close, and will be read, or after it, and is refused.
type ring struct {
	data  []byte
	marks []atomic.Uint32
	// end is the position after the last claim, once the ring is closed.
	end atomic.Uint64
	// abandoned says that the reader will free no more room.
	abandoned atomic.Bool

	_       cacheLine
	claimed atomic.Uint64
	_       cacheLine
	freed   atomic.Uint64
	// read belongs to the reader, and becomes freed at each release.
	read uint64
	_    cacheLine

	readable, writable bell
}

// newRing makes a ring whose size is a power of two, and at least a cell.
func newRing(size int) *ring {
	r := &ring{data: make([]byte, size), marks: make([]atomic.Uint32, size/cellBytes)}
	r.end.Store(math.MaxUint64)
	return r
}

// put publishes a run whose records are head followed by tail. It waits for room,
// and returns the position after the run, unless the ring is closed or abandoned.
func (r *ring) put(next run, head, tail []byte) (end uint64, accepted bool) {
	end = r.claimed.Add(next.span())
	if end&closedBit != 0 {
		return 0, false
	}
	if !r.hasRoom(end) {
		r.writable.sleepUntil(func() bool { return r.hasRoom(end) || r.abandoned.Load() })
		if r.abandoned.Load() {
			return 0, false
		}
	}
	start := end - next.span()
	header := r.data[r.offset(start):]
	binary.LittleEndian.PutUint32(header, uint32(next.count))
	binary.LittleEndian.PutUint64(header[4:], uint64(next.latest))
	r.write(start+runHeaderBytes, head)
	r.write(start+runHeaderBytes+uint64(len(head)), tail)
	r.mark(start).Store(uint32(next.bytes))
	r.readable.wake()
	return end, true
}

// bypass is for the reader, when it has a run of its own. It gives that the next
// place, as if it had been put and taken, unless the ring is closed or holds another.
func (r *ring) bypass(own run) bool {
	if !r.claimed.CompareAndSwap(r.read, r.read+own.span()) {
		return false
	}
	r.read += own.span()
	r.release()
	return true
}

func (r *ring) hasRoom(end uint64) bool { return end-r.freed.Load() <= uint64(len(r.data)) }

func (r *ring) offset(position uint64) int { return int(position & uint64(len(r.data)-1)) }

func (r *ring) mark(position uint64) *atomic.Uint32 { return &r.marks[r.offset(position)/cellBytes] }

func (r *ring) write(position uint64, bytes []byte) {
	n := copy(r.data[r.offset(position):], bytes)
	copy(r.data, bytes[n:])
}

// ready reports whether the next run is committed.
func (r *ring) ready() bool { return r.mark(r.read).Load() != 0 }

// exhausted reports whether the ring is closed and every run has been taken.
func (r *ring) exhausted() bool { return r.freed.Load() == r.end.Load() }

// hasNews reports whether a run is ready, or none ever will be. Any goroutine may ask,
// but the answer is only a hint while the reader is at work.
func (r *ring) hasNews() bool {
	return r.mark(r.freed.Load()).Load() != 0 || r.exhausted() || r.abandoned.Load()
}

// peek describes the next run, which must be ready.
func (r *ring) peek() run {
	header := r.data[r.offset(r.read):]
	return run{
		bytes:  int(r.mark(r.read).Load()),
		count:  int(binary.LittleEndian.Uint32(header)),
		latest: readTime(header[4:]),
	}
}

// take appends the records of the run that peek described.
func (r *ring) take(data []byte, next run) []byte {
	records := r.data[r.offset(r.read+runHeaderBytes):]
	n := min(next.bytes, len(records))
	data = append(append(data, records[:n]...), r.data[:next.bytes-n]...)
	r.mark(r.read).Store(0)
	r.read += next.span()
	return data
}

// release gives the room of the runs taken so far back to producers.
func (r *ring) release() {
	r.freed.Store(r.read)
	r.writable.wake()
}

// position returns where the next claim would start, unless the ring is closed.
func (r *ring) position() (position uint64, open bool) {
	position = r.claimed.Load()
	return position, position&closedBit == 0
}

// close refuses new claims. Those already made go on.
func (r *ring) close() {
	if end := r.claimed.Or(closedBit); end&closedBit == 0 {
		r.end.Store(end)
		r.readable.wake()
	}
}

// abandon closes the ring and turns away the producers that wait for room.
func (r *ring) abandon() {
	r.abandoned.Store(true)
	r.close()
	r.readable.wake()
	r.writable.wake()
}
