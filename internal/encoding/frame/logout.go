package frame

import (
	"fmt"

	"github.com/tenor/tenor/internal/encoding/wire"
	"github.com/tenor/tenor/message"
)

// Code is the stable cause of a logout. The list only ever grows at its end.
type Code uint8

// docs/protocol.md gives each code's meaning.
const (
	CodeGoodbye Code = iota + 1
	CodeProtocol
	CodeVersion
	CodeDenied
	CodeLinkTaken
	CodeTooManyLinks
	CodeVenueBehind
	CodeInternal
	CodeBusy
	CodeSilent
	CodeSlow
	CodeUserChanged
	CodeReplaced
	CodeStopping
	CodeNotLeader
	CodeArchived
)

// Logout is the server's last frame on a connection.
type Logout struct {
	Code Code
	// Retry says whether logging in again can help, so that a client need not know the code.
	Retry bool
	Text  message.Note
	// Leader is the address to try next, if the code is CodeNotLeader and the node knows one.
	Leader string
}

// Logoutf returns a logout with formatted text.
func Logoutf(code Code, format string, args ...any) *Logout {
	retry := false
	switch code {
	case CodeBusy, CodeSilent, CodeSlow, CodeUserChanged, CodeReplaced, CodeStopping, CodeNotLeader:
		retry = true
	default:
	}
	return &Logout{Code: code, Retry: retry, Text: message.NoteOf(fmt.Sprintf(format, args...))}
}

func (l *Logout) Error() string { return string(l.Text) }

// Append appends the frame.
func (l *Logout) Append(b []byte) []byte {
	start := len(b)
	b = append(AppendEmpty(b, TypeLogout), byte(l.Code), flag(l.Retry, 1))
	b = wire.AppendText(b, string(l.Text))
	if l.Code == CodeNotLeader {
		b = wire.AppendText(b, l.Leader)
	}
	return Finish(b, start)
}

// ParseLogout reads a body.
func ParseLogout(body []byte) (*Logout, error) {
	r := wire.NewReader(body)
	l := &Logout{Code: Code(r.Uint8()), Retry: r.Uint8() != 0, Text: message.Note(r.Text())}
	if l.Code == CodeNotLeader {
		l.Leader = r.Text()
	}
	return l, malformed("logout", &r)
}
