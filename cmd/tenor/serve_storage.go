package main

import (
	"context"
	"sync"

	"github.com/spf13/pflag"

	"github.com/tenor/tenor/internal/store/backup"
	"github.com/tenor/tenor/internal/store/node"
)

func checkRateFlag(flags *pflag.FlagSet, rate *uint32) {
	flags.Uint32Var(rate, "check-rate", node.DefaultCheckRate, "reread stored history in the background at this many `MiB` a second, or not at all with 0")
}

// tendStorage answers tenor backup and tenor archive, and checks the journal, until stop.
func (s *serveSettings) tendStorage(storage *node.Storage, feeder backup.Feeder) (stop func()) {
	stopFeeding, err := feeder.ListenLocally(s.node.Dir)
	if err != nil {
		s.node.Logger.Warn("tools cannot reach this node by its directory, so tenor archive --remove needs it stopped", "cause", err)
		stopFeeding = func() {}
	}
	ctx, cancel := context.WithCancel(context.Background())
	var checking sync.WaitGroup
	if s.checkRate > 0 {
		checking.Go(func() { storage.KeepChecking(ctx, float64(s.checkRate)*(1<<20)) })
	}
	return func() {
		cancel()
		stopFeeding()
		checking.Wait()
	}
}
