package fix

import (
	"cmp"
	"errors"
	"fmt"

	"github.com/cockroachdb/pebble/v2"

	"github.com/tenor/tenor/internal/gateway/fix/session"
	"github.com/tenor/tenor/message"
)

// Session is a session's name and its numbers, as an operator sees and sets them.
type Session struct {
	User     message.User        `json:"user"`
	Firm     message.Participant `json:"firm"`
	Desk     string              `json:"desk,omitempty"` // its SenderSubID
	DropCopy bool                `json:"drop_copy,omitempty"`
	// NextIn is the MsgSeqNum that the gateway expects, and NextOut the one that it will send.
	NextIn    session.SeqNum `json:"next_in"`
	NextOut   session.SeqNum `json:"next_out"`
	Connected bool           `json:"connected"`
}

func (s Session) identity() identity {
	if s.DropCopy {
		return identity{s.User, s.Firm, s.Desk, dropCopyCompID}
	}
	return identity{s.User, s.Firm, s.Desk, CompID}
}

// listSessions gives the numbers as last written, which cover all that any peer has been sent.
func (g *Gateway) listSessions() (all []Session, err error) {
	keys, err := g.db.NewIter(nil)
	if err != nil {
		return nil, err
	}
	connected := g.connections()
	for found := keys.First(); found && err == nil; {
		var id identity
		if _, err = fmt.Sscanf(string(keys.Key()), identityForm, &id.user, &id.firm, &id.desk, &id.compID); err == nil {
			r := openRecords(g.db, id, g.config.clock())
			all, err = append(all, Session{id.user, id.firm, id.desk, id.isDropCopy(), r.progress.NextIn, r.progress.NextOut, connected[id] != nil}), r.err
		}
		found = keys.SeekGE([]byte(id.String() + "\xff"))
	}
	return all, cmp.Or(err, keys.Close())
}

// maxSeqNum leaves room to count on.
const maxSeqNum = 1 << 48

// setNumbers leaves alone a number that is zero. It makes the session if there is none, as after the loss of a directory.
func (g *Gateway) setNumbers(s Session) error {
	switch {
	case s.User == "" || s.Firm == "":
		return errors.New("name the session's user and firm")
	case s.NextIn == 0 && s.NextOut == 0 || max(s.NextIn, s.NextOut) > maxSeqNum:
		return fmt.Errorf("give a number from 1 to %d", maxSeqNum)
	}
	g.mutex.Lock()
	defer g.mutex.Unlock()
	if g.sessions[s.identity()] != nil {
		return errors.New("the session is logged on: have its peer log out first")
	}
	now := g.config.clock()
	r := openRecords(g.db, s.identity(), now)
	p := &r.progress
	if g.config.ResetAt.hasPassed(p.Began, now) {
		r.restart(now)
	}
	if s.NextOut != 0 && s.NextOut < p.NextOut { // the kept messages' numbers will be used again
		r.setAside()
		p.Confirmed, p.LastKept = s.NextOut-1, 0
	}
	if s.NextIn != 0 && s.NextIn < p.NextIn {
		p.FirstSeqNum = 0
	}
	p.NextIn, p.NextOut = cmp.Or(s.NextIn, p.NextIn), cmp.Or(s.NextOut, p.NextOut)
	r.apply(pebble.Sync)
	return r.err
}
