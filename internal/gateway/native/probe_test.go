package native

import (
	"context"
	"errors"
	"sync/atomic"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tenor/tenor/internal/encoding/frame"
)

// answerTo returns the code of the logout that a frame gets.
func (p *peer) answerTo(t *testing.T, request []byte) frame.Code {
	p.write(request)
	logout, err := frame.ParseLogout(p.await(frame.TypeLogout))
	require.NoError(t, err)
	return logout.Code
}

func TestADeposedLeaderAnswersNothingFromItsState(t *testing.T) {
	var deposed atomic.Bool
	r := newRig(t, Config{Confirm: func(context.Context) error {
		if deposed.Load() {
			return errors.New("deposed")
		}
		return nil
	}})
	l := login("ann")
	p := r.loggedIn(l)
	probe := l
	probe.Link = frame.ProbeLink
	assert.Equal(t, frame.ProbeWelcomed, r.peer().answerTo(t, probe.Append(nil)))
	probe.Token++
	assert.Equal(t, frame.ProbeUnknown, r.peer().answerTo(t, probe.Append(nil)))

	deposed.Store(true)
	assert.Equal(t, frame.CodeNotLeader, r.peer().answerTo(t, probe.Append(nil)))
	assert.Equal(t, frame.CodeNotLeader, r.peer().answerTo(t, login("newcomer").Append(nil)))
	assert.Equal(t, frame.CodeStopping, p.answerTo(t, frame.Subscribe{Levels: 1, Topic: frame.Topic{Market: "CCP"}}.Append(nil)))
	_, err := r.server.Authenticate(t.Context(), l.User, l.Secret)
	assert.ErrorIs(t, err, errNoLeader)
}
