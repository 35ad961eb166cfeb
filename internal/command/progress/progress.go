// Package progress shows how far a long pass over a journal has come.
package progress

import (
	"os"
	"time"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"

	"github.com/tenor/tenor/journal"
)

// Bar is drawn on standard error, if that is a terminal, once a run has proved long.
type Bar struct {
	out   *os.File // nil for no bar
	name  string
	shows time.Time
	bar   *progressbar.ProgressBar
	at    journal.Seq
}

const delay = 500 * time.Millisecond

// New names the run.
func New(name string) *Bar {
	p := &Bar{name: name, shows: time.Now().Add(delay)}
	if IsTerminal(os.Stderr) {
		p.out = os.Stderr
	}
	return p
}

// IsTerminal reports whether a person is likely to be reading f.
func IsTerminal(f *os.File) bool { return term.IsTerminal(int(f.Fd())) }

// Reached moves the bar, and starts it again for each pass. A bar that cannot be drawn fails nothing.
func (p *Bar) Reached(at, last journal.Seq) {
	if p.out == nil || last == 0 || p.bar == nil && time.Now().Before(p.shows) {
		return
	}
	if at < p.at {
		p.Clear()
	}
	if p.bar == nil {
		p.bar = progressbar.NewOptions64(int64(last), progressbar.OptionSetWriter(p.out), progressbar.OptionSetDescription(p.name),
			progressbar.OptionShowCount(), progressbar.OptionThrottle(100*time.Millisecond), progressbar.OptionClearOnFinish(),
			progressbar.OptionSetPredictTime(false))
	}
	p.at = at
	_ = p.bar.Set64(int64(min(at, last)))
}

// Clear takes the bar off the screen.
func (p *Bar) Clear() {
	if p.bar != nil {
		_ = p.bar.Clear()
		p.bar = nil
	}
}
