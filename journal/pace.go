package journal

import (
	"sync/atomic"
	"time"

	"github.com/cockroachdb/pebble/v2/vfs"
)

const (
	// A table's writer rests after each piece, which holds it to about 40 MB a second.
	tablePiece = 64 << 10
	tableRest  = time.Millisecond
	// tableLead is how many times faster than the log a table must grow for its writer to rest.
	tableLead = 2
	// restsOfWrite is how many pieces go by after a write to the log before that counts as idle.
	restsOfWrite = 32
)

// pacer spreads out the writing of tables while commands are coming in.
//
// At full speed a flush takes two processors and the disk, and commands wait behind it. Yet it need
// only end before the next memtable is full. So it gives way, unless the log is idle or is gaining on it.
type pacer struct {
	logged atomic.Int64 // bytes
	rest   func()       // nil if tables are written at full speed
}

func restBriefly() { time.Sleep(tableRest) }

func (p *pacer) count(log vfs.File) vfs.File { return countedLog{log, &p.logged} }

func (p *pacer) pace(table vfs.File) vfs.File {
	if p.rest == nil {
		return table
	}
	logged := p.logged.Load()
	return &pacedTable{File: table, pacer: p, loggedAtStart: logged, loggedAtPiece: logged}
}

type countedLog struct {
	vfs.File
	logged *atomic.Int64
}

func (l countedLog) Write(p []byte) (int, error) {
	l.logged.Add(int64(len(p)))
	return l.File.Write(p)
}

type pacedTable struct {
	vfs.File
	pacer                        *pacer
	written, writtenAtPiece      int64
	loggedAtStart, loggedAtPiece int64
	restsLeft                    int
}

func (t *pacedTable) Write(p []byte) (int, error) {
	n, err := t.File.Write(p)
	t.written += int64(n)
	if t.written-t.writtenAtPiece >= tablePiece {
		t.endPiece()
	}
	return n, err
}

func (t *pacedTable) endPiece() {
	logged := t.pacer.logged.Load()
	if logged != t.loggedAtPiece {
		t.restsLeft = restsOfWrite
	}
	t.writtenAtPiece, t.loggedAtPiece = t.written, logged
	if t.restsLeft > 0 && t.written > tableLead*(logged-t.loggedAtStart) {
		t.restsLeft--
		t.pacer.rest()
	}
}
