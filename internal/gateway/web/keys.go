package web

import (
	"context"
	"crypto/sha256"
	"encoding/binary"

	"github.com/tenor/tenor/internal/gateway/wait"
	"github.com/tenor/tenor/internal/venue"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/sequencer"
)

const (
	maxKeysOfUser = 10_000
	// recoveredCommands is how far back a new leader looks for keys.
	recoveredCommands = 5_000_000
	commandBits       = 24
)

// mark is 40 bits of an idempotency key's hash, and 24 of its command's. It is zero for no key.
//
// Each command with a key has a login of its own, and the mark is that login's token. So the
// journal holds the key just before the command, and wherever a command survives its
// key does too: a new leader has only to read them back.
type mark uint64

func markOf(key string, command message.Command) mark {
	if user, ok := command.(*message.SetUser); ok {
		plain := *user
		plain.Secret, command = "", &plain // no quick hash of a secret may reach the journal
	}
	hash := func(b []byte) mark {
		sum := sha256.Sum256(b)
		return mark(binary.BigEndian.Uint64(sum[:]))
	}
	return max(1, hash([]byte(key)).key()<<commandBits|hash(command.Append(nil))>>(64-commandBits))
}

func (m mark) key() mark { return m >> commandBits }

// use is the command that a key was used for.
type use struct {
	mark   mark
	number message.Number // on the user's link
	from   message.Seq    // at or before the command's
}

// keyTable holds a user's latest keys.
type keyTable struct {
	uses  map[mark]use // by key
	order []mark
}

func newKeyTable() *keyTable { return &keyTable{uses: map[mark]use{}} }

func (t *keyTable) find(m mark) (use, bool) {
	if m == 0 {
		return use{}, false
	}
	u, found := t.uses[m.key()]
	return u, found
}

func (t *keyTable) add(u use) {
	if u.mark == 0 {
		return
	}
	if len(t.order) > maxKeysOfUser { // one more is held, since settle may take the newest back
		delete(t.uses, t.order[0])
		t.order = t.order[1:]
	}
	t.uses[u.mark.key()], t.order = u, append(t.order, u.mark.key())
}

// settle forgets the newest key if its request was abandoned before its command was
// journaled. last comes from a later login, so that command can no longer arrive.
func (t *keyTable) settle(last message.Number) {
	if newest := len(t.order) - 1; newest >= 0 && t.uses[t.order[newest]].number > last {
		delete(t.uses, t.order[newest])
		t.order = t.order[:newest]
	}
}

// recovery reads earlier terms' keys, before this term's first.
type recovery struct {
	turn wait.Semaphore
	done bool
}

func (c *call) recoverKeys() error {
	if err := c.recovery.turn.Acquire(c.ctx); err != nil {
		return err
	}
	defer c.recovery.turn.Release()
	if c.recovery.done {
		return nil
	}
	search := keySearch{term: c.term, ids: map[message.User]message.LinkID{}, logins: map[message.LinkID]*message.Connect{}, found: map[message.User]*keyTable{}}
	// On the term's time, or a venue with a slow disk could never finish.
	if err := c.withJournal(func() error { return search.run(c.life) }); err != nil {
		return err
	}
	for user, keys := range search.found {
		a := c.accountOf(user)
		if err := a.sending.Acquire(c.life); err != nil {
			return err
		}
		a.keys = keys
		a.sending.Release()
	}
	c.recovery.done = true
	return nil
}

type keySearch struct {
	term   *term
	ids    map[message.User]message.LinkID
	logins map[message.LinkID]*message.Connect // the latest on each link, until its command
	found  map[message.User]*keyTable
}

var connectCode = new(message.Connect).Append(nil)[0]

func (s *keySearch) run(ctx context.Context) error {
	h := s.term.node.History()
	from := max(h.Base().Last, h.Last()-min(h.Last(), recoveredCommands)) + 1
	for b, err := range h.Batches(from) {
		if err != nil {
			return err
		}
		for record := range (sequencer.Batch{First: sequencer.Seq(b.First), Count: b.Count, Data: b.Data}).Records() {
			if err := s.read(record); err != nil {
				return err
			}
		}
		if err := ctx.Err(); err != nil {
			return err
		}
	}
	return nil
}

func (s *keySearch) read(record sequencer.Record) error {
	origin, encoded, err := message.SplitOrigin(record.Command)
	if err != nil {
		return err
	}
	if login := s.logins[origin.Link]; login != nil {
		delete(s.logins, origin.Link)
		if s.found[login.User] == nil {
			s.found[login.User] = newKeyTable()
		}
		s.found[login.User].add(use{mark(login.Token), origin.Number, message.Seq(record.Seq)})
	}
	if origin.Link != 0 || len(encoded) == 0 || encoded[0] != connectCode {
		return nil
	}
	command, _ := new(message.Decoder).Decode(encoded) // the venue ignored one that cannot be read
	if login, ok := command.(*message.Connect); ok && login.Link == commandLink {
		return s.note(login)
	}
	return nil
}

func (s *keySearch) note(login *message.Connect) error {
	if _, known := s.ids[login.User]; !known {
		if s.term.node.Inspect(func(v *venue.Venue, _ message.Seq) {
			link, _ := v.Link(login.LinkName)
			s.ids[login.User] = link.ID
		}) != nil {
			return errStopping
		}
	}
	if id := s.ids[login.User]; id != 0 {
		s.logins[id] = login
	}
	return nil
}
