package replica

import (
	"context"
	"fmt"
	"log/slog"
)

// raftLogger keeps Raft's running commentary to the debug level.
type raftLogger struct{ log *slog.Logger }

func (l raftLogger) write(level slog.Level, format string, values ...any) {
	if l.log.Enabled(context.Background(), level) {
		l.log.Log(context.Background(), level, "raft: "+fmt.Sprintf(format, values...))
	}
}

func (l raftLogger) Debugf(format string, v ...any)   { l.write(slog.LevelDebug, format, v...) }
func (l raftLogger) Infof(format string, v ...any)    { l.write(slog.LevelDebug, format, v...) }
func (l raftLogger) Warningf(format string, v ...any) { l.write(slog.LevelWarn, format, v...) }
func (l raftLogger) Errorf(format string, v ...any)   { l.write(slog.LevelError, format, v...) }
func (l raftLogger) Fatalf(format string, v ...any)   { panic(fmt.Sprintf(format, v...)) }
func (l raftLogger) Panicf(format string, v ...any)   { panic(fmt.Sprintf(format, v...)) }
func (l raftLogger) Debug(v ...any)                   { l.Debugf("%s", fmt.Sprint(v...)) }
func (l raftLogger) Info(v ...any)                    { l.Infof("%s", fmt.Sprint(v...)) }
func (l raftLogger) Warning(v ...any)                 { l.Warningf("%s", fmt.Sprint(v...)) }
func (l raftLogger) Error(v ...any)                   { l.Errorf("%s", fmt.Sprint(v...)) }
func (l raftLogger) Fatal(v ...any)                   { panic(fmt.Sprint(v...)) }
func (l raftLogger) Panic(v ...any)                   { panic(fmt.Sprint(v...)) }
