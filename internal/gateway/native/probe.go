package native

import (
	"context"
	"time"

	"github.com/tenor/tenor/internal/encoding/frame"
)

// leaderBeat lets a client tell a frozen leader from an idle one, well within a second.
const leaderBeat = 200 * time.Millisecond

// visit is a login, for as long as its connection is open.
type visit struct {
	token    uint64
	welcomed bool
}

// Confirm returns nil if the venue holds every command that was acknowledged before the call.
// A leader may have been replaced without knowing it, so it asks a majority. A refusal is a *frame.Logout.
func (s *Server) Confirm(ctx context.Context) error {
	if s.config.Confirm != nil && s.config.Confirm(ctx) != nil {
		return errNoLeader
	}
	return nil
}

func (s *Server) answerProbe(ctx context.Context, token uint64) error {
	var welcomed bool
	for _, stored := range s.visits.Range {
		v := stored.(visit)
		if v.token == token && !v.welcomed {
			return frame.Logoutf(frame.ProbeWaiting, "the login with this token has yet to be answered")
		}
		welcomed = welcomed || v.token == token
	}
	if welcomed {
		return frame.Logoutf(frame.ProbeWelcomed, "the login with this token has a connection here")
	}
	if err := s.Confirm(ctx); err != nil {
		return err
	}
	return frame.Logoutf(frame.ProbeUnknown, "this node leads, and has no login with this token")
}

// beat is the time between the heartbeats that a connection is sent.
func (c *connection) beat() time.Duration {
	if config := &c.server.config; config.Confirm == nil || c.isLocal() {
		return config.Heartbeat
	}
	return min(c.server.config.Heartbeat, leaderBeat)
}
