// Package secret makes users' secrets, and the hashes that are kept in their place.
package secret

import (
	"crypto/pbkdf2"
	"crypto/rand"
	"crypto/sha256"
	"crypto/subtle"
	"encoding/base64"
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/tenor/tenor/message"
)

// minBytes is the length of the shortest secret.
const minBytes = 12

const (
	scheme        = "pbkdf2-sha256"
	iterations    = 100_000
	maxIterations = 2_000_000
)

var encoding = base64.RawStdEncoding

// New returns a random secret of 130 bits.
func New() string { return rand.Text() }

// Hash returns pbkdf2-sha256$ITERATIONS$SALT$KEY, with the key in base64.
func Hash(secret string) (message.Note, error) {
	if len(secret) < minBytes {
		return "", fmt.Errorf("a secret needs at least %d characters", minBytes)
	}
	salt := rand.Text()
	key, err := pbkdf2.Key(sha256.New, secret, []byte(salt), iterations, sha256.Size)
	return message.Note(fmt.Sprintf("%s$%d$%s$%s", scheme, iterations, salt, encoding.EncodeToString(key))), err
}

// Matches reports whether hash is the secret's. It takes as long for a user who
// has no hash, so that its time does not show who exists.
func Matches(hash message.Note, secret string) bool {
	stored, err := parse(hash)
	if err != nil {
		stored = parsed{iterations: iterations}
	}
	key, keyErr := pbkdf2.Key(sha256.New, secret, []byte(stored.salt), stored.iterations, sha256.Size)
	return err == nil && keyErr == nil && subtle.ConstantTimeCompare(key, stored.key) == 1
}

// Seal replaces the secret in a command with its hash.
func Seal(c *message.SetUser) (err error) {
	switch {
	case c.Secret != "":
		c.SecretHash, err = Hash(string(c.Secret))
		c.Secret = ""
	case c.SecretHash != "":
		_, err = parse(c.SecretHash)
	}
	return err
}

type parsed struct {
	iterations int
	salt       string
	key        []byte
}

var errForm = errors.New("secret_hash is not of the form " + scheme + "$ITERATIONS$SALT$KEY")

func parse(hash message.Note) (parsed, error) {
	parts := strings.Split(string(hash), "$")
	if len(parts) != 4 || parts[0] != scheme {
		return parsed{}, errForm
	}
	count, countErr := strconv.Atoi(parts[1])
	key, keyErr := encoding.DecodeString(parts[3])
	if countErr != nil || count < 1 || count > maxIterations || keyErr != nil || len(key) != sha256.Size {
		return parsed{}, errForm
	}
	return parsed{count, parts[2], key}, nil
}
