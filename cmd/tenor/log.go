package main

import (
	"io"
	"log/slog"
)

func logger(out io.Writer, level slog.Level) *slog.Logger {
	return slog.New(slog.NewTextHandler(out, &slog.HandlerOptions{Level: level}))
}

func warningLogger(out io.Writer) *slog.Logger { return logger(out, slog.LevelWarn) }
