package client

import (
	"errors"
	"fmt"

	"github.com/tenor/tenor/internal/encoding/frame"
	"github.com/tenor/tenor/message"
)

// ErrClosed is the error of a client after Close.
var ErrClosed = errors.New("the client is closed")

// Code is the stable cause of a Logout. A later venue may send others, so go by Retry.
type Code uint8

// After these the client stops.
const (
	CodeProtocol     = Code(frame.CodeProtocol)     // one end broke the protocol
	CodeVersion      = Code(frame.CodeVersion)      // the venue speaks another version
	CodeDenied       = Code(frame.CodeDenied)       // unknown user or wrong secret
	CodeLinkTaken    = Code(frame.CodeLinkTaken)    // another client has used the link
	CodeTooManyLinks = Code(frame.CodeTooManyLinks) // the user may have no new link
	CodeVenueBehind  = Code(frame.CodeVenueBehind)  // the venue lacks history that the client has seen
	CodeInternal     = Code(frame.CodeInternal)     // the venue could not produce the client's events
	CodeArchived     = Code(frame.CodeArchived)     // the events that it asks for have been archived
)

// After these the client reconnects.
const (
	CodeBusy        = Code(frame.CodeBusy)        // too many connections or logins
	CodeSilent      = Code(frame.CodeSilent)      // the venue heard no heartbeat
	CodeSlow        = Code(frame.CodeSlow)        // the client read too slowly
	CodeUserChanged = Code(frame.CodeUserChanged) // the user was changed or removed
	CodeReplaced    = Code(frame.CodeReplaced)    // the same client logged in again
	CodeStopping    = Code(frame.CodeStopping)    // the venue is stopping
	CodeNotLeader   = Code(frame.CodeNotLeader)   // the node does not lead its cluster
)

// Logout is the error for a connection that one end refused or ended on purpose.
type Logout struct {
	Code Code
	// Retry says whether logging in again can help.
	Retry bool
	// Text is for people, and its wording may change.
	Text string

	leader string // with CodeNotLeader, where the node says to go
}

// Error gives the Text.
func (l *Logout) Error() string { return "logged out: " + l.Text }

func parseLogout(body []byte) error {
	l, err := frame.ParseLogout(body)
	if err != nil {
		return broken(err)
	}
	return &Logout{Code(l.Code), l.Retry, string(message.NoteOf(string(l.Text))), l.Leader}
}

// broken blames the venue for a fault that reconnecting would only meet again.
func broken(err error) error {
	return &Logout{Code: CodeProtocol, Text: "the server broke Tenor's protocol: " + err.Error()}
}

func isFatal(err error) bool {
	logout, ok := errors.AsType[*Logout](err)
	return ok && !logout.Retry
}

// check is the command's own, less the quotation of a faulty secret.
func check(command message.Command) error {
	if command == nil {
		return errors.New("the command is nil")
	}
	err := command.Check()
	if err == nil {
		return nil
	}
	if user, ok := command.(*message.SetUser); ok && (isBadNote(user.Secret) || isBadNote(user.SecretHash)) {
		err = fmt.Errorf("a secret or its hash must be at most %d bytes of printable text", message.MaxNoteBytes)
	}
	return fmt.Errorf("%s: %w", command.Type(), err)
}

func isBadNote(note message.Note) bool { return note != "" && note.Check() != nil }
