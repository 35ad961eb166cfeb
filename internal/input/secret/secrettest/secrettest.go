// Package secrettest makes hashes that cost a test's logins nothing.
package secrettest

import (
	"crypto/pbkdf2"
	"crypto/sha256"
	"encoding/base64"

	"github.com/tenor/tenor/message"
)

// Hash has one iteration. With the real number, logins time out on a busy machine under the race detector.
func Hash(secret string) message.Note {
	key, err := pbkdf2.Key(sha256.New, secret, []byte("salt"), 1, sha256.Size)
	if err != nil {
		panic(err) // only in FIPS mode, for the short salt
	}
	return message.Note("pbkdf2-sha256$1$salt$" + base64.RawStdEncoding.EncodeToString(key))
}
