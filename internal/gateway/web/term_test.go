package web

import (
	"testing"
	"testing/synctest"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tenor/tenor/internal/gateway/wait"
	"github.com/tenor/tenor/message"
)

func TestUsersReplayByTurns(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		led := &term{replays: wait.NewMutex()}
		release, err := led.awaitReplay(t.Context(), "ann")
		require.NoError(t, err)
		served := make(chan message.User)
		for _, user := range []message.User{"ann", "ann", "bob"} {
			go func() {
				done, err := led.awaitReplay(t.Context(), user)
				if served <- user; assert.NoError(t, err) {
					done()
				}
			}()
			synctest.Wait()
		}
		release()
		assert.Equal(t, []message.User{"bob", "ann", "ann"}, []message.User{<-served, <-served, <-served})
	})
}
