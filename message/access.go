package message

import "errors"

// SetUser adds a user or replaces one, whose connections then end. A secret is
// hashed before the command is journaled. An existing user given none keeps
// the old one.
//
//wire:command 50 set_user
type SetUser struct {
	Account
	Secret     Note `json:"secret,omitempty"`
	SecretHash Note `json:"secret_hash,omitempty"`
}

func (m *SetUser) consistent() error {
	if m.Secret != "" && m.SecretHash != "" {
		return errors.New(`give "secret" or "secret_hash", not both`)
	}
	return nil
}

// Account is a user's role and the firms it acts for.
type Account struct {
	User         User          `json:"user"`
	Role         Role          `json:"role"`
	Participants []Participant `json:"participants,omitempty"`
	// Company names the commissioned company that the user works for, if any.
	Company Label `json:"company,omitempty"`
}

// UserSet answers SetUser.
//
//wire:event 50 user_set
type UserSet struct{ Account }

// RemoveUser removes a user, whose connections then end.
//
//wire:command 51 remove_user
type RemoveUser struct {
	User User `json:"user"`
}

// UserRemoved repeats RemoveUser.
//
//wire:event 51 user_removed
type UserRemoved struct{ RemoveUser }

// LinkName names a link: one of a user's numbered series of commands, which
// outlives connections and restarts so that a resent command applies once.
type LinkName struct {
	User User  `json:"user"`
	Link Label `json:"link"`
}

// Connect is journaled by a gateway when a user logs in on a link. Token is the
// client's own choice. With Resume it must be the link's last, which shows that
// no other client has used the link's numbers in between.
//
//wire:command 52 connect
type Connect struct {
	LinkName
	Token              uint64 `json:"token,omitempty"`
	Resume             bool   `json:"resume,omitempty"`
	CancelOnDisconnect bool   `json:"cancel_on_disconnect,omitempty"`
	Software           Label  `json:"software,omitempty"`
}

// Connected answers Connect with the number of the link's last command.
//
//wire:event 52 connected
type Connected struct {
	LinkName
	LastNumber Number `json:"last_number"`
}

// Disconnect is journaled by a gateway when a link's connection ends. With a
// grace period, cancel on disconnect waits that long for the client to resume.
//
//wire:command 53 disconnect
type Disconnect struct {
	LinkName
	GraceSeconds Seconds `json:"grace_seconds,omitempty"`
}

// Disconnected follows the cancellations that the end of a connection caused.
//
//wire:event 53 disconnected
type Disconnected struct{ LinkName }

// Unreadable is journaled by a gateway in place of a command that it could not
// read, so that the command's number is answered like any other.
//
//wire:command 54 unreadable
type Unreadable struct {
	Cause Note `json:"cause"`
}

// SetSoftware registers client software, or blocks it, which ends its connections.
//
//wire:command 55 set_software
type SetSoftware struct {
	Software Label `json:"software"`
	Blocked  bool  `json:"blocked,omitempty"`
}

// SoftwareSet repeats SetSoftware.
//
//wire:event 55 software_set
type SoftwareSet struct{ SetSoftware }
