package cluster

import (
	"fmt"

	"github.com/tenor/tenor/internal/store/cluster/replica"
	"github.com/tenor/tenor/internal/venue"
	"github.com/tenor/tenor/internal/venue/query"
	"github.com/tenor/tenor/message"
)

// Operator gives a venue's operator a new secret, or adds an operator.
type Operator struct {
	User       message.User `json:"user"`
	SecretHash message.Note `json:"secret_hash"`
}

// setOperator gives away nothing new: whoever has the cluster's secret can already speak as its leader.
func (c *Cluster) setOperator(o Operator) error {
	n := c.leader.Load()
	if n == nil {
		return replica.ErrNotLeader
	}
	var account query.Account
	var exists bool
	look := func(v *venue.Venue, _ message.Seq) { account, exists = v.Account(o.User) }
	if n.Inspect(look) != nil {
		return replica.ErrNotLeader
	}
	if exists && account.Role != message.Operator {
		return fmt.Errorf("user %s is not an operator: name one that is, or a new user", o.User)
	}
	user := &message.SetUser{Account: message.Account{User: o.User, Role: message.Operator, Company: account.Company}, SecretHash: o.SecretHash}
	for _, firm := range account.Firms {
		user.Participants = append(user.Participants, firm.Name)
	}
	if err := n.Send(user); err != nil {
		return err
	}
	if err := n.Inspect(look); err != nil {
		return err
	}
	if account.SecretHash != o.SecretHash {
		return fmt.Errorf("the venue refused set_user for %s: name an operator that exists", o.User)
	}
	c.log.Warn("an operator's secret was set through the cluster's port", "user", o.User)
	return nil
}
