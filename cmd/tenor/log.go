package main

import (
	"context"
	"errors"
	"log/slog"
	"os"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/tenor/tenor/internal/output/history"
	"github.com/tenor/tenor/internal/output/logging"
)

// logFlags say what a server logs, and how.
type logFlags struct {
	level  slog.Level
	format logging.Format
}

func (f *logFlags) bind(flags *pflag.FlagSet) {
	flags.TextVar(&f.level, "log-level", slog.LevelInfo, "the least `level` to log: debug, info, warn or error")
	flags.TextVar(&f.format, "log-format", logging.Text, "`format` of the log: text, as key=value, or json")
}

func (f *logFlags) logger(cmd *cobra.Command) *slog.Logger {
	return f.format.Logger(cmd.ErrOrStderr(), f.level)
}

// warningLogger is the log of a command that is not a server.
func warningLogger(cmd *cobra.Command) *slog.Logger {
	return logging.Text.Logger(cmd.ErrOrStderr(), slog.LevelWarn)
}

// logRun records that a server is starting, and when it is told to stop. Defer
// the result, which records how it ended.
func logRun(ctx context.Context, log *slog.Logger) func(*error) {
	build := thisBuild()
	log.Info("starting", "version", build.Version, "commit", build.Commit, "pid", os.Getpid())
	logged := make(chan struct{})
	forget := context.AfterFunc(ctx, func() {
		log.Info("stopping", "cause", context.Cause(ctx))
		close(logged)
	})
	return func(err *error) {
		if !forget() {
			<-logged
		}
		if stack := stackOf(*err); stack != "" {
			log.Error("stopped", "cause", *err, "stack", stack)
		} else if *err != nil {
			log.Error("stopped", "cause", *err)
		} else {
			log.Info("stopped")
		}
	}
}

// stackOf returns where the venue panicked, if that is what err is.
func stackOf(err error) string {
	if fault, halted := errors.AsType[*history.Fault](err); halted {
		return string(fault.Stack)
	}
	return ""
}
