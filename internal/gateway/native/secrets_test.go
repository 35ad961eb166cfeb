package native

import (
	"context"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tenor/tenor/message"
)

func TestWrongSecretsDelayOnlyTheUserThatTheyName(t *testing.T) {
	r := newRig(t, Config{})
	try := func(limit time.Duration, user message.User, secret string) error {
		ctx, cancel := context.WithTimeout(t.Context(), limit)
		defer cancel()
		_, err := r.server.Authenticate(ctx, user, secret)
		return err
	}
	require.NoError(t, try(patience, "ann", password))
	require.NoError(t, try(patience, "bob", password))
	taken := 0 // as by a flood
	for r.server.hashing.TryAcquire() {
		taken++
	}
	guesser, hangUp := context.WithCancel(t.Context())
	guess := make(chan error, 1)
	go func() {
		_, err := r.server.Authenticate(guesser, "ann", "not the right secret")
		guess <- err
	}()
	r.eventually("the guess has its turn", func() bool { return len(r.server.secrets.of("ann").turn) == 1 })
	hangUp()

	assert.NoError(t, try(patience, "bob", password))
	assert.ErrorIs(t, try(50*time.Millisecond, "ann", password), context.DeadlineExceeded, "hanging up buys no further guess")
	for range taken {
		r.server.hashing.Release()
	}
	assert.Equal(t, errDenied, <-guess)
	assert.NoError(t, try(patience, "ann", password))
}

func TestAKnownSecretIsVoidOnceItIsReplacedOrRemoved(t *testing.T) {
	r := newRig(t, Config{})
	try := func(secret string) error {
		_, err := r.server.Authenticate(r.ctx(), "ann", secret)
		return err
	}
	const changed = "another long secret"
	require.NoError(t, try(password))
	require.NoError(t, r.node.SetUp(&message.SetUser{Account: user("ann", message.Trader, "A").Account, Secret: changed}))
	assert.Equal(t, errDenied, try(password))
	assert.NoError(t, try(changed))
	require.NoError(t, r.node.SetUp(&message.RemoveUser{User: "ann"}))
	assert.Equal(t, errDenied, try(changed))
	assert.Equal(t, errDenied, try(password))
}
