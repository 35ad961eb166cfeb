package secret

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tenor/tenor/message"
)

func TestOnlyTheSecretMatchesItsHash(t *testing.T) {
	plain := New()
	command := &message.SetUser{Secret: message.Note(plain)}
	require.NoError(t, Seal(command))
	assert.Empty(t, command.Secret)
	assert.True(t, Matches(command.SecretHash, plain))
	assert.False(t, Matches(command.SecretHash, plain+"x"))
	assert.False(t, Matches("", ""))
}

func TestAHashMadeElsewhereIsUnderstood(t *testing.T) {
	// The first 32 bytes of the test vector in RFC 7914, section 11.
	assert.True(t, Matches("pbkdf2-sha256$1$salt$VawEblbjCJ/sFpHCJUS2BflBhSFt3gRl5oudV8INrLw", "passwd"))
}

func TestWeakSecretsAndMalformedHashesAreRefused(t *testing.T) {
	short := &message.SetUser{Secret: "short"}
	assert.ErrorContains(t, Seal(short), "at least 12")
	assert.Empty(t, short.Secret)
	assert.ErrorContains(t, Seal(&message.SetUser{SecretHash: "hunter2"}), "not of the form")
}
