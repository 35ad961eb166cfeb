package main

import (
	"os"
	"time"

	"github.com/schollz/progressbar/v3"
	"github.com/spf13/cobra"
	"golang.org/x/term"

	"github.com/tenor/tenor/journal"
)

// progress draws a bar on standard error, if that is a terminal, once a run has proved long.
type progress struct {
	out   *os.File // nil for no bar
	name  string
	shows time.Time
	bar   *progressbar.ProgressBar
	at    journal.Seq
}

const progressDelay = 500 * time.Millisecond

func newProgress(cmd *cobra.Command) *progress {
	p := &progress{name: cmd.Name(), shows: time.Now().Add(progressDelay)}
	if isTerminal(os.Stderr) {
		p.out = os.Stderr
	}
	return p
}

func isTerminal(f *os.File) bool { return term.IsTerminal(int(f.Fd())) }

// reached moves the bar, and starts it again for each pass. A bar that cannot be drawn fails nothing.
func (p *progress) reached(at, last journal.Seq) {
	if p.out == nil || last == 0 || p.bar == nil && time.Now().Before(p.shows) {
		return
	}
	if at < p.at {
		p.clear()
	}
	if p.bar == nil {
		p.bar = progressbar.NewOptions64(int64(last), progressbar.OptionSetWriter(p.out), progressbar.OptionSetDescription(p.name),
			progressbar.OptionShowCount(), progressbar.OptionThrottle(100*time.Millisecond), progressbar.OptionClearOnFinish(),
			progressbar.OptionSetPredictTime(false))
	}
	p.at = at
	_ = p.bar.Set64(int64(min(at, last)))
}

// clear takes the bar off the screen.
func (p *progress) clear() {
	if p.bar != nil {
		_ = p.bar.Clear()
		p.bar = nil
	}
}
