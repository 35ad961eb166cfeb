package message

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/tenor/tenor/unit"
)

// Reason is the stable class of a refusal. When a command breaks several rules
// it gets the first reason in this list.
//
//wire:enum
type Reason uint8

// The values of Reason, each with its name in JSON.
const (
	ReasonUnknownParticipant Reason = iota + 1 // unknown_participant
	ReasonUnknownMarket                        // unknown_market
	ReasonUnknownSecurity                      // unknown_security
	ReasonUnknownOrder                         // unknown_order
	ReasonUnknownTrade                         // unknown_trade
	ReasonNotEntitled                          // not_entitled
	ReasonSuspended                            // suspended
	ReasonClosed                               // closed
	// ReasonNotAvailable is for a function that the rulebook does not have here.
	ReasonNotAvailable // not_available
	ReasonDuplicateID  // duplicate_id
	// ReasonChanged is for a quote or proposal that is no longer what the sender saw.
	ReasonChanged // changed
	// ReasonSize is for a quantity below the minimum, off the lot or above a limit.
	ReasonSize       // size
	ReasonTick       // tick
	ReasonDates      // dates
	ReasonNoPrice    // no_price
	ReasonCrossed    // crossed
	ReasonNoCredit   // no_credit
	ReasonSelfMatch  // self_match
	ReasonTooLate    // too_late
	ReasonAllocation // allocation
	// ReasonCollar is for a rate or price outside the limits.
	ReasonCollar // collar
	// ReasonLimit is for one too many of something.
	ReasonLimit   // limit
	ReasonInvalid // invalid
	// ReasonUnreadable is for a command that the venue could not decode.
	ReasonUnreadable // unreadable
)

// Rejected says that a command was refused and changed nothing. The venue gives
// only codes and values, so that the wording can change without changing the
// digest of its events.
//
//wire:event 60 rejected
type Rejected struct {
	Reason      Reason      `json:"reason"`            // for a program to act on
	Message     Note        `json:"message,omitempty"` // for people; its wording may change
	Participant Participant `json:"participant,omitempty"`
	ID          ID          `json:"id,omitempty"`
	Rule        Label       `json:"rule,omitempty"` // the rulebook's number for what was broken
	Text        RuleText    `json:"-"`              // of the market concerned
	Refusal
	Item ItemNumber `json:"item,omitempty"` // of an import
}

// Cause is the venue's number for the exact rule that a command broke. Which rule
// a command meets first is no promise: act on the Reason.
type Cause uint16

// Refusal is the exact cause of a refusal, and the values that its wording needs.
// It is the venue's own record, which [Rejected.Explained] puts into words.
type Refusal struct {
	Cause   Cause  `json:"-"`
	Subject string `json:"-"` // the name or field at fault
	Sent    int64  `json:"-"` // in the unit that the cause implies
	Limit   int64  `json:"-"`
}

// Explained returns a copy that has its Message, and the Rule where there is one.
// A refusal that a client gets has them already.
func (m *Rejected) Explained() *Rejected {
	explained := *m
	if explained.Message == "" {
		wording := m.wording()
		if explained.Rule = m.Cause.rule(m.Text); explained.Rule != "" {
			wording += " (rule " + string(explained.Rule) + ")"
		}
		explained.Message = NoteOf(wording)
	}
	return &explained
}

func (r Refusal) wording() string {
	about := r.Cause.about()
	if about.show == nil {
		about.show = showCount
	}
	return strings.NewReplacer("{subject}", r.Subject, "{sent}", about.show(r.Sent), "{limit}", about.show(r.Limit)).Replace(about.text)
}

// Reason returns the class that the cause belongs to.
func (c Cause) Reason() Reason { return c.about().reason }

func (c Cause) about() explanation {
	if int(c) < len(explanations) && c != 0 {
		return explanations[c]
	}
	return explanation{reason: ReasonInvalid, text: "refused for a cause that this version does not know"}
}

type explanation struct {
	reason Reason
	text   string
	show   func(int64) string
}

func showCount(n int64) string { return strconv.FormatUint(uint64(n), 10) }
func showWhole(n int64) string { return unit.Nominal(n).String() }
func showLevel(n int64) string { return unit.Level(n).String() }
func showCash(n int64) string  { return unit.Cash(n).String() }
func showDate(n int64) string  { return unit.Date(n).String() }
func showTime(n int64) string  { return unit.Time(n).String() }

func showCodePoint(n int64) string { return fmt.Sprintf("%U", n) }
