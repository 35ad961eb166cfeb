package fix

import (
	"cmp"
	"time"

	"github.com/cockroachdb/pebble/v2"

	"github.com/tenor/tenor/client"
	"github.com/tenor/tenor/internal/gateway/fix/session"
	"github.com/tenor/tenor/internal/gateway/fix/tag"
	"github.com/tenor/tenor/internal/gateway/fix/tagvalue"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

// pieceBytes is about the size of a piece of frames, in the store and on the socket.
const pieceBytes = 32 << 10

// instant is a time on the gateway's clock, in seconds since 1970.
type instant int64

func instantOf(t time.Time) instant { return instant(t.Unix()) }

func (i instant) age(now time.Time) time.Duration { return now.Sub(time.Unix(int64(i), 0)) }

// era counts a session's resets.
type era uint32

// progress is how far a session has come.
type progress struct {
	session.Numbers
	Position client.Position
	Answered message.Number // the last command of the link whose events have begun
	Numbered message.Number // the last that has been given to a request
	Unknown  message.Number // the last that the venue had when these records did not
	Entries  uint64         // how many ids have been given to orders
	Reports  uint64         // how many reports have been made
	// FirstSeqNum is that of a Logon that found the records wanting, until a reset.
	FirstSeqNum session.SeqNum
	// MissedReset says that the requests before FirstSeqNum may be of the era before.
	MissedReset bool
	Today       unit.Date // of the last event

	Era   era
	Began instant // at the last reset
	// LostAt is when the records were found to be lost. Orders that had ended by then are unknown.
	LostAt         instant
	HearsProposals bool
	// IsOfFirstRelease lasts until a Logon says which dictionary its engine has.
	IsOfFirstRelease bool
	Sweeping         key // the next record to look at, during a sweep
	SweptAt          instant
}

func (p *progress) code(c *codec) {
	for _, n := range []*session.SeqNum{&p.NextIn, &p.NextOut, &p.LastKept, &p.Confirmed, &p.FirstSeqNum} {
		codeNumber(c, n)
	}
	codeNumber(c, &p.Position.Seq)
	codeNumber(c, &p.Position.Index)
	codeNumber(c, &p.Answered)
	codeNumber(c, &p.Numbered)
	codeNumber(c, &p.Unknown)
	codeNumber(c, &p.Entries)
	codeNumber(c, &p.Reports)
	codeNumber(c, &p.Today)
	codeNumber(c, &p.Era)
	codeNumber(c, &p.Began)
	codeNumber(c, &p.LostAt)
	c.flag(&p.HearsProposals)
	c.flag(&p.MissedReset)
	c.flag(&p.IsOfFirstRelease)
	codeText(c, &p.Sweeping)
	codeNumber(c, &p.SweptAt)
}

// storedNumber is a record that is only a number.
type storedNumber uint64

func (n *storedNumber) code(c *codec) { codeNumber(c, n) }

// records is all that is kept of a session. It is written only between two messages or events,
// or before one has changed anything, and always whole: so a crash leaves it as it was at some such moment.
type records struct {
	shelf
	progress progress
	kept     []byte // frames that are yet to be put in the batch
	lastKept session.SeqNum
}

func openRecords(db *pebble.DB, id identity, now time.Time) *records {
	r := &records{shelf: newShelf(db, id.String())}
	r.progress = *cmp.Or(load[progress](&r.shelf, tableProgress.key()), new(progress))
	if p := &r.progress; p.NextOut == 0 { // it is new, or of format 1
		next := func(t table) session.SeqNum {
			stored := *cmp.Or(load[storedNumber](&r.shelf, t.key()), new(storedNumber(1)))
			r.remove(t.key())
			return session.SeqNum(stored)
		}
		p.IsOfFirstRelease = !r.isNew()
		p.NextOut, p.NextIn = next(tableNextSender), next(tableNextTarget)
		p.Confirmed, p.LastKept, p.Numbered, p.Began = p.NextOut-1, p.NextOut-1, p.Answered, instantOf(now)
	}
	return r
}

func (r *records) keepFrame(frame []byte, seq session.SeqNum) {
	if r.kept, r.lastKept = append(r.kept, frame...), seq; len(r.kept) >= pieceBytes {
		r.putKept()
	}
}

func (r *records) putKept() {
	if len(r.kept) > 0 {
		r.put(numbered(tableSent, r.lastKept), r.kept)
		r.kept = r.kept[:0]
	}
}

func (r *records) gather() *pebble.Batch {
	r.putKept()
	r.save(tableProgress.key(), &r.progress)
	return r.cut()
}

// flush writes the changes, so that a scan sees them.
func (r *records) flush() { r.apply(pebble.NoSync) }

func (r *records) apply(options *pebble.WriteOptions) {
	batch := r.gather()
	if r.err == nil {
		r.note(batch.Commit(options))
	}
	r.note(batch.Close())
}

// startSync writes the changes. The wait for the disk needs no lock.
func (r *records) startSync() (wait func() error) {
	batch := r.gather()
	if r.err == nil {
		r.note(r.db.ApplyNoSyncWait(batch, pebble.Sync))
	}
	if err := r.err; err != nil {
		return func() error { return err }
	}
	return func() error { return cmp.Or(batch.SyncWait(), batch.Close()) }
}

// setAside drops the frames that can be resent. Those that the peer may lack are repeated after the next Logon's answer.
func (r *records) setAside() {
	r.flush()
	r.scan(numbered(tableSent, r.progress.Confirmed+1), func(_ key, piece []byte) bool {
		for frame := range tagvalue.Frames(piece) {
			written, err := dictionary().Reopen(frame)
			if r.note(err); session.NumberIn(written.Header, tag.MsgSeqNum) > r.progress.Confirmed {
				break
			}
			piece = piece[len(frame):]
		}
		r.progress.Reports++
		r.put(numbered(tableRepeats, r.progress.Reports), piece)
		return true
	})
	r.clear(tableSent)
}

// restart is the records' part of a reset.
func (r *records) restart(now time.Time) {
	r.setAside()
	p := &r.progress
	p.Numbers, p.FirstSeqNum, p.MissedReset, p.Began = session.First(), 0, false, instantOf(now)
	p.Era++
}

// resendSome returns the next piece of the answer to a ResendRequest.
func (r *records) resendSome(resend *session.Resend, now time.Time) (frames []byte) {
	r.scan(numbered(tableSent, resend.Next), func(_ key, piece []byte) bool {
		for frame := range tagvalue.Frames(piece) {
			var err error
			frames, err = resend.Append(frames, frame, now)
			r.note(err)
		}
		return len(frames) < pieceBytes && !resend.IsDone()
	})
	if len(frames) < pieceBytes && r.err == nil {
		return resend.Finish(frames, now)
	}
	return frames
}

// waitingReport is a report in the outbox.
type waitingReport struct{ body }

func (w *waitingReport) code(c *codec) { c.body(&w.body) }
