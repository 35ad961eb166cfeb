package message

// RuleVersion numbers the rules by which a venue carries out commands, from 1. A
// correction that changes any event comes with a new one, so that old journals
// replay as they were.
type RuleVersion uint16

// UpgradeRules moves the venue on to a later rule version, by default the newest
// that its program knows. There is no way back. Live orders, trades and proposals
// carry on. A cluster refuses it until every member can follow.
//
//wire:command 56 upgrade_rules since=2
type UpgradeRules struct {
	To     RuleVersion `json:"to,omitempty"`
	Tables *Tables     `json:"-" wire:"added=2"` // with the calendars on which currencies settle
}

// RulesUpgraded tells everyone of UpgradeRules. From is the same as To if the venue
// had those rules already.
//
//wire:event 56 rules_upgraded since=2
type RulesUpgraded struct {
	From RuleVersion `json:"from"`
	To   RuleVersion `json:"to"`
}

// VersionOf returns the earliest rule version that has a command's type, and every
// field and choice that it uses or removes.
func VersionOf(command Command) RuleVersion {
	if later, ok := command.(interface{ version() RuleVersion }); ok {
		return later.version()
	}
	return 1
}
