package main

import (
	"context"
	"fmt"
	"io"
	"log/slog"
	"os"
	"unicode"

	"github.com/spf13/pflag"
)

// logFormat is how a log's records are written.
type logFormat string

const (
	textLog logFormat = "text"
	jsonLog logFormat = "json"
)

func (f logFormat) MarshalText() ([]byte, error) { return []byte(f), nil }

func (f *logFormat) UnmarshalText(text []byte) error {
	if *f = logFormat(text); *f != textLog && *f != jsonLog {
		return fmt.Errorf("%.40q is not text or json", text)
	}
	return nil
}

func logFormatFlag(flags *pflag.FlagSet, format *logFormat) {
	flags.TextVar(format, "log-format", textLog, "`format` of the log: text, as key=value, or json")
}

func (f logFormat) logger(out io.Writer, level slog.Level) *slog.Logger {
	options := &slog.HandlerOptions{Level: level}
	if f == jsonLog {
		return slog.New(slog.NewJSONHandler(printableLog{out}, options))
	}
	return slog.New(slog.NewTextHandler(printableLog{out}, options))
}

func logger(out io.Writer, level slog.Level) *slog.Logger { return textLog.logger(out, level) }

func warningLogger(out io.Writer) *slog.Logger { return logger(out, slog.LevelWarn) }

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
		if *err != nil {
			log.Error("stopped", "cause", *err)
		} else {
			log.Info("stopped")
		}
	}
}

// printableLog escapes what slog lets through to a terminal: DEL, and in JSON the
// C1 controls and those that reorder text. slog writes a whole record at a time.
type printableLog struct{ out io.Writer }

func (p printableLog) Write(record []byte) (int, error) {
	escaped := make([]byte, 0, len(record))
	for _, r := range string(record) {
		if r != '\n' && unicode.In(r, unicode.Cc, unicode.Bidi_Control) {
			escaped = fmt.Appendf(escaped, `\u%04x`, r)
		} else {
			escaped = append(escaped, string(r)...)
		}
	}
	if _, err := p.out.Write(escaped); err != nil {
		return 0, err
	}
	return len(record), nil
}
