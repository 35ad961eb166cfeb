package node

import (
	"context"
	"fmt"
	"log/slog"
	"maps"
	"slices"
	"strings"
	"sync/atomic"

	"github.com/tenor/tenor/internal/store/cluster/replica"
	"github.com/tenor/tenor/internal/venue/rules"
	"github.com/tenor/tenor/message"
)

// Support is the newest rule version that each member of a cluster can follow, or zero
// for one that is not being heard. A single node's is empty.
type Support map[replica.NodeID]message.RuleVersion

// common returns the newest version that this program and every member are known to follow.
func (s Support) common() message.RuleVersion {
	common := rules.Newest
	for _, version := range s {
		common = min(common, max(version, rules.First))
	}
	return common
}

// obstacles names the members that are not known to follow a version.
func (s Support) obstacles(to message.RuleVersion) string {
	var all []string
	for _, id := range slices.Sorted(maps.Keys(s)) {
		if version := s[id]; version == 0 {
			all = append(all, fmt.Sprintf("node %d is not being heard", id))
		} else if version < to {
			all = append(all, fmt.Sprintf("node %d supports only version %d", id, version))
		}
	}
	return strings.Join(all, ", ")
}

// RuleStatus says which rules a venue has, and which it could have.
type RuleStatus struct {
	Version   message.RuleVersion `json:"version"`             // zero on a follower whose journal is empty
	Newest    message.RuleVersion `json:"newest"`              // that this node's program has
	Available message.RuleVersion `json:"available,omitempty"` // to upgrade_rules now, if later than Version
	HeldBack  string              `json:"held_back,omitempty"` // what keeps the venue from Newest
	Members   Support             `json:"members,omitempty"`
}

func ruleStatusOf(version message.RuleVersion, members Support) RuleStatus {
	status := RuleStatus{Version: version, Newest: rules.Newest, Members: members}
	if version == 0 {
		return status
	}
	if common := members.common(); common > version {
		status.Available = common
	}
	if version < rules.Newest {
		status.HeldBack = members.obstacles(rules.Newest)
	}
	return status
}

// String is the status in words, for the operator.
func (r RuleStatus) String() string {
	if r.Version == 0 {
		return "no rule version until its first command"
	}
	text := fmt.Sprint("rule version ", r.Version)
	if r.Version >= r.Newest {
		return text + ", the newest"
	}
	if r.Available != 0 {
		text += fmt.Sprintf("; version %d is available: an operator can send upgrade_rules", r.Available)
	}
	if r.HeldBack != "" {
		text += fmt.Sprintf("; version %d is held back: %s", r.Newest, r.HeldBack)
	}
	return text
}

// sharedVersion is a rule version that any goroutine may read.
type sharedVersion struct{ value atomic.Uint32 }

func (v *sharedVersion) load() message.RuleVersion         { return message.RuleVersion(v.value.Load()) }
func (v *sharedVersion) store(version message.RuleVersion) { v.value.Store(uint32(version)) }

// ConsultMembers has the venue keep to rules that its cluster can follow. Any goroutine
// may call support, which must not wait for the venue. No Node may be leading.
func (s *Store) ConsultMembers(support func() Support) { s.support = support }

func (s *Store) shareRules() {
	if s.machine.seq != 0 {
		s.rules.store(s.machine.Rules())
	}
}

// Rules returns the version as of the last CatchUp, or zero while the journal is empty. Any goroutine may call it.
func (s *Store) Rules() message.RuleVersion { return s.rules.load() }

// RuleStatus is for a store that follows. Any goroutine may call it.
func (s *Store) RuleStatus() RuleStatus { return ruleStatusOf(s.Rules(), s.support()) }

// Rules returns the version under which a command that is sent now will be carried
// out. It is cheap, and any goroutine may call it.
func (n *Node) Rules() message.RuleVersion { return n.gate.rules.load() }

// RuleStatus may be called by any goroutine.
func (n *Node) RuleStatus() RuleStatus { return ruleStatusOf(n.Rules(), n.store.support()) }

// logRules logs the status if it has other versions than the one that was last logged.
func (n *Node) logRules() {
	status := n.RuleStatus()
	if status.Version == n.logged.Version && status.Available == n.logged.Available {
		return
	}
	n.logged = status
	level := slog.LevelInfo
	if status.Version < status.Newest {
		level = slog.LevelWarn
	}
	n.store.log.Log(context.Background(), level, "the venue has "+status.String())
}
