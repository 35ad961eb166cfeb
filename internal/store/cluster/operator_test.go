package cluster

import (
	"testing"

	"github.com/cockroachdb/pebble/v2/vfs"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tenor/tenor/internal/input/secret/secrettest"
	"github.com/tenor/tenor/message"
)

func TestAnOperatorsNewSecretChangesNothingElse(t *testing.T) {
	t.Parallel()
	members := []*member{startMember(t, vfs.NewMem(), Config{ID: 1, Seed: true})}
	account := message.Account{User: "ann", Role: message.Operator, Company: "Agents"}
	leader, _ := send(t, members, &message.SetUser{Account: account, SecretHash: secrettest.Hash("the secret that was lost")})
	require.NoError(t, leader.setOperator(Operator{User: account.User, SecretHash: secrettest.Hash("the secret that replaces it")}))
	assert.Equal(t, []*message.UserSet{{Account: account}, {Account: account}}, eventsOf[*message.UserSet](t, members))
}
