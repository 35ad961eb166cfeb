package native

import (
	"io"
	"net"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tenor/tenor/client"
	"github.com/tenor/tenor/internal/encoding/frame"
	"github.com/tenor/tenor/message"
)

func (r *rig) redirector(config Config, leader func() string) *Redirector {
	redirector, err := Redirect(patient(config), leader)
	require.NoError(r, err)
	r.Cleanup(func() { require.NoError(r, redirector.Close()) })
	return redirector
}

func TestARedirectorAnswersAnyLoginWithTheLeader(t *testing.T) {
	for _, leader := range []string{"", "192.0.2.7:7400"} {
		r := &rig{TB: t}
		r.server = r.redirector(Config{}, func() string { return leader }).server
		p, stranger := r.peer(), login("nobody")
		stranger.Secret = "wrong"
		p.write(stranger.Append(nil))
		logout := p.requireLogout(frame.CodeNotLeader)
		assert.True(t, logout.Retry)
		assert.Equal(t, leader, logout.Leader)
	}
}

func TestARedirectorHasAServersBounds(t *testing.T) {
	r := &rig{TB: t}
	r.server = r.redirector(Config{MaxConnections: 1}, func() string { return "" }).server
	first := r.peer()
	r.peer().requireLogout(frame.CodeBusy)
	first.write(frame.AppendEmpty(nil, frame.TypeAlive))
	first.requireLogout(frame.CodeProtocol)

	r.server = r.redirector(Config{loginWait: time.Millisecond}, func() string { return "" }).server
	r.peer().requireLogout(frame.CodeSilent)

	_, err := Redirect(Config{Address: "0.0.0.0:0"}, nil)
	assert.ErrorContains(t, err, "unencrypted")
}

func TestAClosedRedirectorFreesItsAddressThoughAPeerStays(t *testing.T) {
	r := &rig{TB: t}
	redirector := r.redirector(Config{}, func() string { return "" })
	r.server = redirector.server
	p := r.peer()
	r.eventually("it has the connection", func() bool { return len(r.server.connections) == 1 })
	require.NoError(t, redirector.Close())
	listener, err := net.Listen("tcp", r.address())
	require.NoError(t, err)
	require.NoError(t, listener.Close())
	p.requireLogout(frame.CodeNotLeader)
}

func TestAClientFollowsTheLeadAndLosesNothing(t *testing.T) {
	r := newRig(t, Config{})
	var leader atomic.Value
	leader.Store(r.address())
	follower := r.redirector(Config{}, func() string { return leader.Load().(string) })
	ann := r.dialWith(client.Config{Address: follower.Addr().String(), User: "ann", From: client.Beginning(), CancelOnDisconnect: true})
	ann.burst(1, 10)

	leader.Store("")
	require.NoError(t, r.server.Close())
	_, err := ann.Send(order("CCP", "A", 11, message.Bid, 300))
	require.NoError(t, err)
	r.server, err = Listen(r.node, r.config)
	require.NoError(t, err)
	leader.Store(r.address())

	ann.requireWholeStory()
	assert.Len(t, only[*message.Accepted](ann.events.all()), 11)
	assert.Empty(t, only[*message.Cancelled](ann.events.all()))
}

func TestStoppingCancelsOrdersOnlyAfterTheGrace(t *testing.T) {
	r := newRig(t, Config{Grace: time.Millisecond})
	l := login("ann")
	l.CancelOnDisconnect = true
	p := r.loggedIn(l)
	p.write(frame.AppendCommand(nil, 1, order("CCP", "A", 1, message.Bid, 300)))
	p.await(frame.TypeAck)
	go func() {
		_, _ = io.Copy(io.Discard, p)
		_ = p.Close()
	}()
	require.NoError(t, r.server.Close())
	r.eventually("the order is cancelled", func() bool { return len(only[*message.Cancelled](r.everything())) == 1 })
	var ended time.Time
	for _, e := range r.everything() {
		switch e.Event.(type) {
		case *message.Disconnected:
			ended = time.Unix(0, int64(e.Time))
		case *message.Cancelled:
			require.False(t, ended.IsZero(), "cancelled at once")
			assert.GreaterOrEqual(t, time.Unix(0, int64(e.Time)).Sub(ended), time.Second)
		}
	}
}

func TestAKnownSecretHoldsOnlyForItsUserAndHash(t *testing.T) {
	var known knownSecrets
	hash := user("ann", message.Trader).SecretHash
	for range 2 {
		assert.True(t, known.match("ann", hash, password))
		assert.False(t, known.match("ann", hash, password+"!"))
	}
	assert.False(t, known.match("bob", "", password))
	assert.False(t, known.match("ann", "", password), "removed")
	assert.False(t, known.match("ann", "pbkdf2-sha256$2"+hash[len("pbkdf2-sha256$1"):], password), "changed")
}
