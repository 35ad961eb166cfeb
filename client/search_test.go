package client_test

import (
	"context"
	"net"
	"strings"
	"sync/atomic"
	"syscall"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tenor/tenor/client"
	"github.com/tenor/tenor/internal/encoding/frame"
)

func notLeader(leader string) []byte {
	return (&frame.Logout{Code: frame.CodeNotLeader, Retry: true, Text: "not here", Leader: leader}).Append(nil)
}

// vacant returns an address at which nothing listens. It is the near end of a
// connection, so no other test can be given its port meanwhile.
func vacant(t *testing.T) string {
	socket, err := net.Dial("tcp", serve(t, func(frame.Login) []byte { return nil }))
	require.NoError(t, err)
	t.Cleanup(func() { _ = socket.Close() })
	return socket.LocalAddr().String()
}

// dialAny is bounded well below the time for which a login may go unanswered.
func dialAny(t *testing.T, addresses ...string) (*client.Client, error) {
	ctx, cancel := context.WithTimeout(t.Context(), 25*time.Second)
	defer cancel()
	c, err := client.Dial(ctx, client.Config{Address: strings.Join(addresses, ", "), User: "u", Secret: "s"})
	if err == nil {
		t.Cleanup(func() { _ = c.Close() })
	}
	return c, err
}

func TestDialPassesNodesThatAreDownOrSilent(t *testing.T) {
	silent, _ := script(t, nil)
	leader, _ := script(t, welcome(42, 1))
	c, err := dialAny(t, vacant(t), silent.Address, leader.Address)
	require.NoError(t, err)
	assert.EqualValues(t, 42, c.Last())
}

func TestDialRidesOutAnElectionAndFollowsAHint(t *testing.T) {
	leader, _ := script(t, welcome(42, 1))
	follower, _ := script(t, notLeader(vacant(t)), notLeader(""), notLeader("nonsense"), notLeader(leader.Address))
	c, err := dialAny(t, follower.Address)
	require.NoError(t, err)
	assert.EqualValues(t, 42, c.Last())
}

func TestDialFailsAtOnceWhenNothingListens(t *testing.T) {
	first, second := vacant(t), vacant(t)
	_, err := dialAny(t, first, second)
	require.ErrorIs(t, err, syscall.ECONNREFUSED)
	assert.NotErrorIs(t, err, context.DeadlineExceeded)
	assert.ErrorContains(t, err, first)
	assert.ErrorContains(t, err, second)

	_, err = dialAny(t, first, "")
	assert.ErrorContains(t, err, `"" is not a host and port`)
}

func TestAWrongSecretEndsTheSearch(t *testing.T) {
	leader, _ := script(t, frame.Logoutf(frame.CodeDenied, "no").Append(nil))
	follower, _ := script(t, notLeader(leader.Address))
	_, err := dialAny(t, follower.Address)
	var logout *client.Logout
	require.ErrorAs(t, err, &logout)
	assert.Equal(t, client.CodeDenied, logout.Code)
}

func TestANodeWithTwoNamesGetsOneLoginAtATime(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	config, logins := script(t, nil, nil)
	_, port, _ := net.SplitHostPort(config.Address)
	config.Address += ",localhost:" + port
	go func() {
		<-logins
		time.AfterFunc(500*time.Millisecond, cancel) // time for a second login, which a slow machine only makes less likely
	}()
	_, err := client.Dial(ctx, config)
	require.ErrorIs(t, err, context.Canceled)
	assert.Empty(t, logins)
}

func TestAClientResumesOnAnotherNode(t *testing.T) {
	old, oldLogins := script(t, withRetry(welcome(3, 10)))
	resumes := make(chan frame.Login, 1)
	var elected atomic.Bool
	next := serve(t, func(login frame.Login) []byte {
		if !login.Resume || !elected.Swap(true) {
			return notLeader(old.Address)
		}
		resumes <- login
		return welcome(3, 20)
	})
	_, err := dialAny(t, old.Address, next)
	require.NoError(t, err)
	want := <-oldLogins
	want.Resume, want.Applied, want.From = true, 3, frame.Position{Seq: 11}
	assert.Equal(t, want, <-resumes)
}
