package native

import (
	"crypto/sha256"
	"crypto/subtle"
	"sync"

	"github.com/tenor/tenor/internal/secret"
	"github.com/tenor/tenor/message"
)

// knownSecrets remembers a digest of each user's last good secret. All clients log
// in at once after a failover, and this way a user with many links waits for one
// slow hash. A wrong secret always costs a slow one, so guessing is no faster.
type knownSecrets struct {
	digests sync.Map // message.User to [sha256.Size]byte
}

func (k *knownSecrets) match(user message.User, hash message.Note, given string) bool {
	// The hash salts the digest, and a new hash voids it.
	digest := sha256.Sum256([]byte(string(hash) + "\x00" + given))
	if stored, found := k.digests.Load(user); found {
		if known := stored.([sha256.Size]byte); subtle.ConstantTimeCompare(known[:], digest[:]) == 1 {
			return true
		}
	}
	matches := secret.Matches(hash, given)
	if matches {
		k.digests.Store(user, digest)
	}
	return matches
}
