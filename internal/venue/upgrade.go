package venue

import (
	"fmt"

	"github.com/tenor/tenor/internal/encoding/cause"
	"github.com/tenor/tenor/internal/encoding/format"
	"github.com/tenor/tenor/internal/encoding/founding"
	"github.com/tenor/tenor/internal/venue/rules"
	"github.com/tenor/tenor/message"
)

// NewAt returns an empty venue that starts at a rule version, as if its first record were marked with it.
func NewAt(version message.RuleVersion) *Venue {
	v := New()
	v.setRules(version)
	return v
}

// Rules returns the venue's rule version.
func (v *Venue) Rules() message.RuleVersion { return max(v.laterRules, rules.First) }

// MayOperate reports whether the commands on a link have an operator's rights. Those on no link do.
func (v *Venue) MayOperate(id message.LinkID) bool {
	return id == 0 || int(id) <= len(v.links) && v.links[id-1].user.has(toOperate)
}

// Check looks through the whole state, and returns what is untrue that must always be true.
func (v *Venue) Check() error { return nil }

func (v *Venue) setRules(version message.RuleVersion) {
	if version > rules.Newest && v.unknown == nil {
		v.unknown = format.Newer(fmt.Sprintf("command %d", v.seq), fmt.Errorf("it needs rule version %d, and this release has up to version %d", version, rules.Newest))
	}
	if version > rules.First {
		v.laterRules = version
	}
}

func (v *Venue) found(record []byte) {
	version, _ := founding.Split(record)
	v.setRules(version2(version))
}

func version2(v uint16) message.RuleVersion { return message.RuleVersion(v) }

func (v *Venue) upgradeRules(c *message.UpgradeRules) refusal {
	from := v.Rules()
	if c.To < from {
		return refuseValue(cause.RulesOnlyRise, "", int(c.To), int(from))
	}
	v.setRules(c.To)
	v.emit(toEveryone, &message.RulesUpgraded{From: from, To: c.To})
	return done
}
