package venue

import (
	"cmp"
	"fmt"

	"github.com/tenor/tenor/internal/encoding/cause"
	"github.com/tenor/tenor/internal/encoding/founding"
	"github.com/tenor/tenor/internal/venue/kernel"
	"github.com/tenor/tenor/internal/venue/kernel/refuse"
	"github.com/tenor/tenor/internal/venue/rules"
	"github.com/tenor/tenor/message"
)

// Rules returns the venue's rule version.
func (v *Venue) Rules() message.RuleVersion { return v.k.Rules() }

// found takes the version that a journal's first record names, if it names one.
func (v *Venue) found(record []byte) {
	version, _ := founding.Split(record)
	v.raiseRules(message.RuleVersion(version))
}

// upgradeRules leaves what is live as it is, but for what the new rules do not let live. Each later step of it meets the new rules.
func (v *Venue) upgradeRules(c *message.UpgradeRules) refuse.Refusal {
	from := v.Rules()
	if c.To < from {
		return refuse.Value(cause.RulesOnlyRise, "", c.To, from)
	}
	v.raiseRules(c.To)
	v.k.Emit(kernel.ToEveryone, &message.RulesUpgraded{From: from, To: c.To})
	if c.To == from {
		return refuse.None
	}
	v.members.FollowUpgrade()
	v.endWhatIsBarred(message.EndNotEntitled, v.members.Firms)
	v.trades.FollowUpgrade()
	v.orders.FollowUpgrade()
	v.upgradeReferenceData(cmp.Or(c.Tables, &message.Tables{}).Calendars)
	return refuse.None
}

// raiseRules cannot refuse a version that it does not know: the release that journaled it did not.
func (v *Venue) raiseRules(version message.RuleVersion) {
	if err := checkKnown(version); err != nil {
		v.meetLaterRelease(err)
	}
	v.k.RaiseRules(version)
}

func checkKnown(version message.RuleVersion) error {
	if version > rules.Newest {
		return fmt.Errorf("it needs rule version %d, and this release has up to version %d", version, rules.Newest)
	}
	return nil
}

// checkInRules refuses a command that a later rule version brought. A node keeps such
// a one out of the journal, so this is for programs that apply commands themselves.
func (v *Venue) checkInRules(command message.Command) refuse.Refusal {
	switch command.(type) {
	case *message.UpgradeRules, *message.BeginEpoch: // any rules take these
		return refuse.None
	}
	if message.VersionOf(command) > v.Rules() {
		return refuse.Value(cause.NeedsLaterRules, command.Type(), message.VersionOf(command), v.Rules())
	}
	return refuse.None
}
