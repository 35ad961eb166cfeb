package web

import (
	"context"
	"sync"
	"sync/atomic"

	"github.com/tenor/tenor/internal/gateway/native"
	"github.com/tenor/tenor/internal/gateway/wait"
	"github.com/tenor/tenor/internal/store/node"
	"github.com/tenor/tenor/message"
)

// term is a venue, for as long as this node leads it.
type term struct {
	node     *node.Node
	gateway  *native.Server
	life     context.Context
	using    sync.RWMutex // held for reading by whatever reads the journal
	accounts sync.Map     // message.User to *account, for users who have given their secret
	recovery recovery
	replays  wait.Semaphore
	imports  wait.Semaphore
}

// Lead serves a venue until stop, which must be called before the gateway or the node is closed.
func (s *Server) Lead(n *node.Node, gateway *native.Server) (stop func()) {
	life, end := context.WithCancel(context.Background())
	t := &term{node: n, gateway: gateway, life: life, replays: wait.NewMutex(), imports: wait.NewMutex(), recovery: recovery{turn: wait.NewMutex()}}
	s.term.Store(t)
	return func() {
		s.term.Store(nil)
		end()
		t.using.Lock()
		defer t.using.Unlock()
	}
}

// withJournal keeps the journal open while read runs.
func (t *term) withJournal(read func() error) error {
	t.using.RLock()
	defer t.using.RUnlock()
	if t.life.Err() != nil {
		return errStopping
	}
	return read()
}

// awaitReplay gives each user one place in the queue, so that its many requests cannot keep out another's.
func (t *term) awaitReplay(ctx context.Context, user message.User) (release func(), _ error) {
	own := t.accountOf(user).replays
	if err := own.Acquire(ctx); err != nil {
		return nil, err
	}
	if err := t.replays.Acquire(ctx); err != nil {
		own.Release()
		return nil, err
	}
	return func() { t.replays.Release(); own.Release() }, nil
}

// account is what a term holds for one user.
type account struct {
	sending wait.Semaphore // guards keys and idle
	replays wait.Semaphore
	keys    *keyTable
	idle    *idleLink // of its last command, if that was answered
	streams [maxStreamsOfUser]atomic.Bool
	hasRead atomic.Bool // and so has been told a seq of this history
}

func (t *term) accountOf(user message.User) *account {
	stored, found := t.accounts.Load(user)
	if !found {
		stored, _ = t.accounts.LoadOrStore(user, &account{sending: wait.NewMutex(), replays: wait.NewMutex(), keys: newKeyTable()})
	}
	return stored.(*account)
}
