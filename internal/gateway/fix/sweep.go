package fix

import (
	"slices"
	"time"

	"github.com/tenor/tenor/internal/gateway/fix/session"
	"github.com/tenor/tenor/internal/gateway/fix/tag"
	"github.com/tenor/tenor/internal/gateway/fix/tagvalue"
)

const (
	sweepEvery = time.Hour
	// sweepStep is how many records are looked at in a tick, so that no order waits long for it.
	sweepStep = 200
	// tradeDays is how long a trade can be asked for after its end. The venue cannot change it by then.
	tradeDays = 30
	// unconfirmedFactor times as long is a message kept, if the peer has not shown that it has it.
	unconfirmedFactor = 4
)

// swept has each table before those that depend on it.
var swept = []table{tableSent, tableFinished, tableNames, tableTrades, tableFills}

// sweep takes the next step in dropping what is too old to keep.
func (t *turn) sweep() {
	p := &t.progress
	if p.Sweeping == "" && p.SweptAt.age(t.now) < sweepEvery {
		return
	}
	if p.Sweeping == "" {
		p.Sweeping = swept[0].key()
	}
	t.flush()
	from, seen, stopped := p.Sweeping, 0, false
	t.scan(from, func(k key, data []byte) bool {
		if seen++; seen > sweepStep {
			p.Sweeping, stopped = k, true
			return false
		}
		spent := t.isSpent(k, data)
		if spent {
			t.remove(k)
		}
		return spent || k.table() != tableSent // whose oldest come first
	})
	switch next := slices.Index(swept, from.table()) + 1; {
	case stopped:
	case next < len(swept):
		p.Sweeping = swept[next].key()
	default:
		p.Sweeping, p.SweptAt = "", instantOf(t.now)
	}
}

func (t *turn) isSpent(k key, data []byte) bool {
	keep := t.gateway.config.Keep
	switch k.table() {
	case tableSent:
		frames := slices.Collect(tagvalue.Frames(data))
		if len(frames) == 0 {
			return true
		}
		last, err := dictionary().Reopen(frames[len(frames)-1])
		sent, _ := last.Header.Time(tag.SendingTime)
		if t.note(err); session.SeqNum(k.number()) > t.progress.Confirmed {
			return t.now.Sub(sent)/unconfirmedFactor > keep
		}
		return t.now.Sub(sent) > keep
	case tableFinished:
		var o order
		t.note(readRecord(data, &o))
		return o.EndedAt.age(t.now) > keep && t.live[o.Twin] == nil
	case tableNames:
		var n name
		t.note(readRecord(data, &n))
		return n.GivenAt.age(t.now) > keep && t.order(n.ID) == nil
	case tableTrades:
		var record trade
		t.note(readRecord(data, &record))
		return record.Ends != 0 && t.progress.Today-record.Ends > tradeDays
	default:
		var number storedNumber
		t.note(readRecord(data, &number))
		return load[trade](&t.shelf, numbered(tableTrades, number)) == nil
	}
}
