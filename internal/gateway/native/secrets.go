package native

import (
	"crypto/sha256"
	"crypto/subtle"
	"sync"
	"sync/atomic"

	"github.com/tenor/tenor/internal/gateway/wait"
	"github.com/tenor/tenor/internal/input/secret"
	"github.com/tenor/tenor/message"
)

// knownSecrets remembers each user's last good secret. All clients log in at once after
// a failover, and every HTTP request gives a secret, so a user waits for one slow hash
// and from then on passes the queue for them.
type knownSecrets struct {
	users sync.Map // message.User to *knownSecret, for users who have given their secret
}

// knownSecret is tried by one login at a time. A wrong guess keeps the turn until it has
// paid for a slow hash, so guessing is no faster, and delays only the user that it names.
type knownSecret struct {
	turn  wait.Semaphore
	proof atomic.Pointer[proof]
}

// proof says that a secret matches a hash.
type proof struct {
	hash   message.Note
	digest [sha256.Size]byte
}

func proofOf(hash message.Note, given string) *proof {
	return &proof{hash, sha256.Sum256([]byte(string(hash) + "\x00" + given))} // the hash is the salt
}

// of returns nil for a user who has yet to give its secret.
func (k *knownSecrets) of(user message.User) *knownSecret {
	stored, _ := k.users.Load(user)
	known, _ := stored.(*knownSecret)
	return known
}

// hashOf returns the hash that a secret is known to match, or nothing. The user may have another by now.
func (k *knownSecret) hashOf(given string) message.Note {
	if k == nil {
		return ""
	}
	p := k.proof.Load()
	if subtle.ConstantTimeCompare(p.digest[:], proofOf(p.hash, given).digest[:]) != 1 {
		return ""
	}
	return p.hash
}

// match takes a slow hash, unless the secret is known.
func (k *knownSecrets) match(user message.User, hash message.Note, given string) bool {
	if hash != "" && k.of(user).hashOf(given) == hash {
		return true
	}
	if !secret.Matches(hash, given) {
		return false
	}
	good, first := proofOf(hash, given), &knownSecret{turn: wait.NewMutex()}
	first.proof.Store(good)
	stored, _ := k.users.LoadOrStore(user, first)
	stored.(*knownSecret).proof.Store(good)
	return true
}
