package web

import (
	"bytes"
	"context"
	"errors"
	"io"
	"net/http"
	"net/url"
	"strings"

	"github.com/tenor/tenor/internal/encoding/frame"
	"github.com/tenor/tenor/internal/encoding/jsonform"
	"github.com/tenor/tenor/internal/input/textfile"
	"github.com/tenor/tenor/internal/venue/query"
	"github.com/tenor/tenor/message"
)

// Token returns a user's bearer token. It is safe in a header, and in a URL's fragment.
func Token(user message.User, secret string) string {
	escape := func(text string) string { return strings.ReplaceAll(url.QueryEscape(text), "+", "%20") }
	return escape(string(user)) + ":" + escape(secret)
}

func parseToken(header string) (user message.User, secret string, ok bool) {
	scheme, token, _ := strings.Cut(header, " ")
	name, secret, _ := strings.Cut(token, ":")
	name, nameErr := url.PathUnescape(name)
	secret, secretErr := url.PathUnescape(secret)
	user = message.User(name)
	return user, secret, strings.EqualFold(scheme, "Bearer") && nameErr == nil && secretErr == nil &&
		checkName(name) == nil && secret != "" && len(secret) <= message.MaxNoteBytes
}

// call is a request from a user who has given its secret.
type call struct {
	*term
	server  *Server
	ctx     context.Context
	w       http.ResponseWriter
	r       *http.Request
	user    message.User
	secret  string
	account query.Account
	query   asked
}

// admit checks a request's token, role and parameters before its route sees it.
func (s *Server) admit(rt route, w http.ResponseWriter, r *http.Request) (err error) {
	c, ok := &call{term: s.term.Load(), server: s, w: w, r: r}, false
	if c.user, c.secret, ok = parseToken(r.Header.Get("Authorization")); !ok {
		return errNoToken
	}
	if c.term == nil {
		return s.notLeader()
	}
	untimed, cancel := context.WithCancel(r.Context())
	defer cancel()
	defer context.AfterFunc(c.life, cancel)()
	timed, release := context.WithTimeout(untimed, s.config.limits.answer)
	defer release()
	if c.account, err = c.gateway.Authenticate(timed, c.user, c.secret); err != nil {
		if logout, ok := errors.AsType[*frame.Logout](err); ok && logout.Code == frame.CodeNotLeader {
			return s.notLeader()
		}
		return err
	}
	if rt.operatorOnly && c.account.Role != message.Operator {
		return errOperatorOnly
	}
	if c.query, err = parseQuery(r.URL.RawQuery, rt); err != nil {
		return err
	}
	if c.ctx = timed; rt.endless {
		c.ctx = untimed
	}
	if !rt.pacesItself {
		if err := c.gateway.Pace(timed, c.account); err != nil {
			return err
		}
	}
	return rt.serve(c)
}

func (s *Server) notLeader() *Error {
	if s.config.Cluster == nil {
		return errStopping
	}
	e := &Error{Status: http.StatusServiceUnavailable, Code: "not_leader", Message: "this node does not lead its cluster, and knows of none that does"}
	if e.Leader, e.LeaderURL = s.config.Cluster.LeaderAddress(), s.config.Cluster.LeaderURL(); e.LeaderURL != "" {
		e.Message = "this node does not lead its cluster: the leader is at " + e.LeaderURL
	} else if e.Leader != "" {
		e.Message = "this node does not lead its cluster: the leader is the node whose native protocol is at " + e.Leader
	}
	return e
}

// command reads the request's body.
func (c *call) command() (message.Command, error) {
	body, err := io.ReadAll(http.MaxBytesReader(c.w, c.r.Body, jsonform.MaxBytes))
	if _, tooLarge := errors.AsType[*http.MaxBytesError](err); tooLarge {
		return nil, failure(http.StatusRequestEntityTooLarge, "a command is at most %d bytes long", jsonform.MaxBytes)
	} else if err != nil {
		return nil, failure(http.StatusBadRequest, "the body was cut short, or took over %s", c.server.config.limits.read)
	}
	command, at, err := message.ParseCommand(bytes.TrimPrefix(body, []byte(textfile.ByteOrderMark)))
	switch {
	case err != nil:
		return nil, failure(http.StatusBadRequest, "%s", err)
	case at.Set:
		return nil, failure(http.StatusBadRequest, `a live venue stamps the time itself: leave out "time"`)
	}
	return command, nil
}

func (c *call) answer(body any) error {
	writeJSON(c.w, http.StatusOK, body)
	return nil
}
