package native

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"strings"
	"time"

	"github.com/tenor/tenor/internal/encoding/frame"
	"github.com/tenor/tenor/internal/gateway/view"
	"github.com/tenor/tenor/internal/venue"
	"github.com/tenor/tenor/internal/venue/query"
	"github.com/tenor/tenor/message"
)

// hashingWait is how long a login may queue to have its secret checked.
const hashingWait = 20 * time.Second

var (
	errDenied          = frame.Logoutf(frame.CodeDenied, "unknown user or wrong secret")
	errUserChanged     = frame.Logoutf(frame.CodeUserChanged, "the operator changed or removed the user")
	errSoftwareBlocked = frame.Logoutf(frame.CodeDenied, "the operator has blocked this software")
	errLockedOut       = frame.Logoutf(frame.CodeDenied, "the operator has locked this user out")
	errLoginsQueue     = frame.Logoutf(frame.CodeBusy, "too many logins are waiting")
)

func protocolError(err error) error { return frame.Logoutf(frame.CodeProtocol, "%s", err) }

func linkTaken(link message.Label) *frame.Logout {
	return frame.Logoutf(frame.CodeLinkTaken, "another client has logged in on link %q: give each client a link of its own", link)
}

// standing is what the venue holds on a user and a link, at one moment.
type standing struct {
	seq     message.Seq
	account query.Account // zero for an unknown user
	link    query.Link    // zero for an unknown link
	blocked bool          // the login's software

	epoch       query.Epoch
	doubtedFrom message.Seq // zero unless the history has been cut short since the link's last login
}

func (s *Server) standingOf(login *message.Connect) (now standing, err error) {
	err = s.node.Inspect(func(v *venue.Venue, last message.Seq) {
		now.seq = last
		now.account, _ = v.Account(login.User)
		now.link, _ = v.Link(login.LinkName)
		now.blocked = v.SoftwareBlocked(login.Software)
		now.epoch, now.doubtedFrom = v.Epoch(), v.DoubtedFrom(login.LinkName)
	})
	if err != nil {
		return now, errStopping
	}
	return now, nil
}

// logIn takes a connection as far as its welcome.
func (s *Server) logIn(c *connection) error {
	login, err := c.readLogin()
	if err != nil {
		return err
	}
	c.login, c.login.Secret = login, ""
	if err := s.receive(c); err != nil {
		return err
	}
	known, err := s.authenticate(c.life, login)
	if err != nil {
		return err
	}
	// A change to the user that was over before this login must not end it.
	if s.hub.awaitPublished(c.life, known.seq) != nil {
		return context.Cause(c.life)
	}
	// From here a change to the user ends the connection, and admit sees any earlier one.
	s.hub.add(c)
	now, err := s.admit(c, known.account.SecretHash)
	if err != nil {
		return err
	}
	c.welcome(now)
	s.visits.Store(c, visit{token: login.Token, welcomed: true})
	return nil
}

// receive deals with what comes before a login's secret. A local connection has been through Authenticate.
func (s *Server) receive(c *connection) error {
	switch {
	case c.isLocal():
		return nil
	case c.login.Link == frame.ProbeLink:
		return s.answerProbe(c.life, c.login.Token)
	case strings.HasPrefix(string(c.login.Link), LocalLinks):
		return frame.Logoutf(frame.CodeDenied, "links whose names start with %q are the venue's own", LocalLinks)
	}
	s.visits.Store(c, visit{token: c.login.Token})
	return s.Confirm(c.life) // or a deposed leader could refuse for good a login that is right
}

func (c *connection) readLogin() (frame.Login, error) {
	began, allowed := time.Now(), c.server.config.loginWait
	if err := c.socket.SetWriteDeadline(began.Add(allowed)); err != nil { // for a TLS handshake
		return frame.Login{}, err
	}
	for {
		f, ok, err := c.frames.Next()
		switch {
		case err != nil:
			return frame.Login{}, frame.Logoutf(frame.CodeProtocol, "this port speaks Tenor's native protocol, and expects a login: %s", err)
		case ok:
			return parseLogin(f)
		}
		if err := c.fill(began, allowed); err != nil {
			return frame.Login{}, err
		}
	}
}

func parseLogin(f frame.Frame) (frame.Login, error) {
	if f.Type != frame.TypeLogin {
		return frame.Login{}, frame.Logoutf(frame.CodeProtocol, "the first frame must be a login, not type %d", f.Type)
	}
	login, err := frame.ParseLogin(f.Body)
	if errors.Is(err, frame.ErrVersion) {
		return login, frame.Logoutf(frame.CodeVersion, "%s", err)
	}
	if err == nil {
		err = login.Check()
	}
	if err != nil {
		return login, protocolError(err)
	}
	return login, nil
}

// authenticate returns the standing of a user whose hash the login's secret matches.
func (s *Server) authenticate(ctx context.Context, login frame.Login) (standing, error) {
	if slices.Contains(s.config.LockedOut, login.User) {
		return standing{}, errLockedOut
	}
	ctx, cancel := context.WithTimeoutCause(ctx, hashingWait, errLoginsQueue)
	defer cancel()
	known := s.secrets.of(login.User)
	if known == nil {
		return s.authenticateInQueue(ctx, login)
	}
	if err := known.turn.Acquire(ctx); err != nil {
		return standing{}, err
	}
	defer known.turn.Release()
	if hash := known.hashOf(login.Secret); hash != "" {
		if now, err := s.standingOf(&login.Connect); err != nil || now.account.SecretHash == hash {
			return now, err
		}
	}
	// On the server's time, or a guesser who hung up when the answer was not prompt would pay nothing.
	ctx, cancel = context.WithTimeoutCause(s.life, hashingWait, errLoginsQueue)
	defer cancel()
	return s.authenticateInQueue(ctx, login)
}

func (s *Server) authenticateInQueue(ctx context.Context, login frame.Login) (standing, error) {
	if err := s.hashing.Acquire(ctx); err != nil {
		return standing{}, err
	}
	defer s.hashing.Release()
	now, err := s.standingOf(&login.Connect)
	if err != nil {
		return standing{}, err
	}
	if !s.secrets.match(login.User, now.account.SecretHash, login.Secret) {
		return standing{}, errDenied
	}
	return now, nil
}

// admit gives the connection its link, and journals that.
func (s *Server) admit(c *connection, hash message.Note) (standing, error) {
	login := &c.login
	defer s.links.lockUser(login.User)()
	before, err := s.standingOf(&login.Connect)
	if err == nil {
		err = cmp.Or(before.refusesLostHistory(login, c.isLocal()), before.refuses(login, hash))
	}
	if err == nil {
		err = cmp.Or(context.Cause(c.life), c.abandoned())
	}
	if err != nil {
		return before, err
	}
	s.links.take(c)
	if s.node.Send(&login.Connect) != nil {
		return before, errStopping
	}
	after, err := s.standingOf(&login.Connect)
	switch {
	case err != nil:
		return after, err
	case after.account.SecretHash != hash:
		return after, errUserChanged
	case after.blocked:
		return after, errSoftwareBlocked
	case after.link.ID == 0:
		return after, frame.Logoutf(frame.CodeTooManyLinks, "the user has as many links as it may, and %q would be a new one: use one of the others", login.Link)
	case !after.link.Connected || after.link.Token != login.Token:
		return after, linkTaken(login.Link)
	}
	return after, nil
}

// refuses finds what is wrong with a login before it displaces anyone.
func (now standing) refuses(login *frame.Login, hash message.Note) error {
	switch {
	case now.account.SecretHash != hash:
		return errUserChanged
	case now.blocked:
		return errSoftwareBlocked
	case login.From.Seen() > now.seq || login.Applied > now.link.Last:
		return frame.Logoutf(frame.CodeVenueBehind, "the client has seen seq %d and command %d, but the venue is at seq %d and command %d: "+
			"it is another venue, or has lost history", login.From.Seen(), login.Applied, now.seq, now.link.Last)
	case login.Resume && (now.link.ID == 0 || now.link.Token != login.Token):
		return linkTaken(login.Link)
	}
	return nil
}

func (c *connection) welcome(now standing) {
	c.account, c.link = now.account, now.link
	c.events = eventStream{viewer: view.Of(now.account, now.link.ID), next: c.login.From}
	if c.events.next.Seq == 0 {
		c.events.next = frame.AfterCommand(now.seq)
	}
	c.frames.MaxBytes = frame.MaxClientBytes
	if socket, local := c.socket.(localSocket); local {
		socket.near.served.Store(c)
	}
	c.send(frame.Welcome{Heartbeat: c.server.config.Heartbeat, Last: now.link.Last, Seq: now.seq, Epoch: now.epoch.Epoch}.Append(nil))
	c.server.learnLimits(now)
}

func (s *Server) learnLimits(now standing) {
	for _, f := range now.account.Firms {
		s.hub.limits.set(f.Name, f.MessagesPerSecond, now.seq)
	}
}
