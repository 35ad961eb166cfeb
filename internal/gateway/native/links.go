package native

import (
	"context"
	"errors"
	"sync"

	"github.com/tenor/tenor/internal/encoding/frame"
	"github.com/tenor/tenor/internal/gateway/wait"
	"github.com/tenor/tenor/internal/store/node"
	"github.com/tenor/tenor/message"
)

var errReplaced = frame.Logoutf(frame.CodeReplaced, "the same client logged in again on another connection")

// linkTable says which connection holds each link. A link changes hands only
// after its holder's last command and its disconnect are journaled, so the next
// holder learns a last number that cannot move.
type linkTable struct {
	users   sync.Map // message.User to wait.Semaphore, for users who have given their secret
	holders sync.Map // message.LinkName to *connection
}

// lockUser makes a user's logins take turns.
func (t *linkTable) lockUser(user message.User) (unlock func()) {
	stored, _ := t.users.LoadOrStore(user, wait.NewMutex())
	turn := stored.(wait.Semaphore)
	turn <- struct{}{}
	return turn.Release
}

// take displaces the link's holder, if it has one. The user must be locked.
func (t *linkTable) take(c *connection) {
	if stored, held := t.holders.Load(c.login.LinkName); held {
		holder := stored.(*connection)
		if holder.login.Token == c.login.Token {
			holder.stop(errReplaced)
		} else {
			holder.stop(linkTaken(c.login.Link))
		}
		<-holder.released
	}
	t.holders.Store(c.login.LinkName, c)
}

// release journals the end of a connection that holds a link.
func (s *Server) release(c *connection) {
	defer close(c.released)
	name := c.login.LinkName
	if holder, _ := s.links.holders.Load(name); holder != c {
		return
	}
	end := &message.Disconnect{LinkName: name}
	if errors.Is(context.Cause(c.life), errStopping) {
		end.GraceSeconds = node.GraceSeconds(s.config.Grace)
	}
	// This fails only if the node has stopped, and whichever goes live next ends every connection.
	_ = s.node.Send(end)
	s.links.holders.Delete(name)
}
