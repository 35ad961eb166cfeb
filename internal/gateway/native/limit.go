package native

import (
	"sync"
	"sync/atomic"
	"time"

	"golang.org/x/time/rate"

	"github.com/tenor/tenor/internal/venue/query"
	"github.com/tenor/tenor/message"
)

// limits holds each firm's message limit, which all its connections share.
type limits struct {
	limited atomic.Int32 // how many firms have a limit
	mutex   sync.Mutex
	firms   map[message.Participant]*firmLimit
}

type firmLimit struct {
	bucket atomic.Pointer[rate.Limiter] // nil for no limit
	asOf   message.Seq
}

func (l *limits) of(firm message.Participant) *firmLimit {
	if l.firms[firm] == nil {
		l.firms[firm] = new(firmLimit)
	}
	return l.firms[firm]
}

// set takes a limit as it stood after a command. Logins and events both report
// limits, in no fixed order, so the later command wins.
func (l *limits) set(firm message.Participant, perSecond uint32, asOf message.Seq) {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	f := l.of(firm)
	if asOf <= f.asOf {
		return
	}
	f.asOf = asOf
	old := f.bucket.Load()
	if old != nil && old.Burst() == int(perSecond) {
		return
	}
	if old != nil {
		l.limited.Add(-1)
	}
	var bucket *rate.Limiter
	if perSecond != 0 {
		bucket = rate.NewLimiter(rate.Limit(perSecond), int(perSecond))
		l.limited.Add(1)
	}
	f.bucket.Store(bucket)
}

// throttle charges one user's commands to its firms.
type throttle struct {
	limits   *limits
	firms    map[message.Participant]*firmLimit
	inOrder  []*firmLimit // so that a tie for strictest always goes the same way
	operator bool
}

func (l *limits) throttleFor(account query.Account) throttle {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	t := throttle{limits: l, firms: map[message.Participant]*firmLimit{}, operator: account.Role == message.Operator}
	for _, f := range account.Firms {
		t.firms[f.Name] = l.of(f.Name)
		t.inOrder = append(t.inOrder, t.firms[f.Name])
	}
	return t
}

// charge returns how long a request must wait. command is nil if it is not a readable one.
func (t *throttle) charge(command message.Command) time.Duration {
	if t.limits.limited.Load() == 0 {
		return 0
	}
	bucket := t.bucketFor(command)
	if bucket == nil {
		return 0
	}
	now := time.Now()
	return bucket.ReserveN(now, 1).DelayFrom(now)
}

func (t *throttle) bucketFor(command message.Command) (strictest *rate.Limiter) {
	if t.operator && !isTrading(command) {
		return nil
	}
	if f := t.firms[message.ParticipantOf(command)]; f != nil {
		return f.bucket.Load()
	}
	if t.operator {
		return nil
	}
	for _, f := range t.inOrder {
		if bucket := f.bucket.Load(); bucket != nil && (strictest == nil || bucket.Burst() < strictest.Burst()) {
			strictest = bucket
		}
	}
	return strictest
}

// isTrading picks the commands that an operator sends on a firm's behalf, and not as operator.
func isTrading(command message.Command) bool {
	switch command.(type) {
	case *message.Order, *message.Amend, *message.Cancel, *message.RejectMatch, *message.Allocate:
		return true
	}
	return false
}
