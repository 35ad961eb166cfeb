package backup

import (
	"context"
	"errors"
	"log/slog"
	"sync"
	"time"

	"golang.org/x/time/rate"

	"github.com/tenor/tenor/journal"
)

const (
	// warnedLag is the promised second, and a little for the copy that is under way.
	warnedLag    = 1500 * time.Millisecond
	warnInterval = 10 * time.Second
)

var errOutpaced = errors.New("it cannot copy as fast as commands come, or is waiting for the node or for its own disk")

// lag is how far a follower is behind. It has a goroutine of its own, so one that is stuck says so too.
type lag struct {
	mutex   sync.Mutex
	last    journal.Seq
	current time.Time // when the backup last held all that was committed; zero if it never has
	cause   error
}

func (l *lag) reached(last journal.Seq, asOf time.Time) {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	l.last, l.current = last, asOf
}

func (l *lag) note(cause error) {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	l.cause = cause
}

func (l *lag) report() *Report {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	if l.current.IsZero() {
		return nil
	}
	return &Report{l.last, time.Since(l.current)}
}

// watch warns for as long as the backup is behind, and says when it no longer is.
func (l *lag) watch(log *slog.Logger) (stop func()) {
	ctx, cancel := context.WithCancel(context.Background())
	var work sync.WaitGroup
	work.Go(func() {
		began, current, warn := time.Now(), false, &rate.Sometimes{Interval: warnInterval}
		for pause(ctx, pollInterval) {
			r := l.report()
			switch {
			case r != nil && r.Age < warnedLag:
				if !current {
					log.Info("the backup is up to date", "seq", r.Last)
					current, warn = true, &rate.Sometimes{Interval: warnInterval}
				}
			case r != nil:
				current = false
				warn.Do(func() { l.warn(log, "seq", r.Last, "for", r.Age.Round(pollInterval)) })
			case time.Since(began) >= warnedLag:
				warn.Do(func() { l.warn(log) })
			}
		}
	})
	return func() {
		cancel()
		work.Wait()
	}
}

func (l *lag) warn(log *slog.Logger, details ...any) {
	l.mutex.Lock()
	cause := l.cause
	l.mutex.Unlock()
	if cause == nil {
		cause = errOutpaced
	}
	log.Warn("the backup is behind, and may lack acknowledged commands (docs/backup.md#a-backup-that-is-behind)", append(details, "cause", cause)...)
}
