package web

import (
	"sync/atomic"
	"time"
)

// A link waits this long for its user's next command, unless so many frames come first
// that logging in again costs less.
const idleTime, idleFrames = 250 * time.Millisecond, 10_000

// idleLink is a link whose every command has been answered. The next command on it needs
// no login of its own, and so costs one sync.
type idleLink struct {
	link    *link
	claimed atomic.Bool // by the next command, or for closing
	quiet   chan struct{}
}

func keep(l *link) *idleLink {
	idle := &idleLink{link: l, quiet: make(chan struct{})}
	_ = l.socket.SetReadDeadline(time.Now().Add(idleTime)) // it fails only if the reads do
	go idle.discardFrames()
	return idle
}

func (idle *idleLink) discardFrames() {
	defer close(idle.quiet)
	for range idleFrames {
		if _, err := idle.link.next(); err != nil {
			break
		}
	}
	if idle.claimed.CompareAndSwap(false, true) {
		idle.link.close()
	}
}

// takeLink returns the link of the user's last command, or nil if that has ended.
func (a *account) takeLink() *link {
	idle := a.idle
	a.idle = nil
	if idle == nil || !idle.claimed.CompareAndSwap(false, true) {
		return nil
	}
	l := idle.link
	_ = l.socket.SetReadDeadline(time.Unix(1, 0))
	<-idle.quiet
	if l.socket.SetReadDeadline(time.Time{}) != nil || !l.socket.IsLoggedIn() {
		l.close()
		return nil
	}
	return l
}
