package sim

import (
	"fmt"
	"time"
)

// Check names a promise.
type Check string

const (
	checkAudit    Check = "the events add up"
	checkAgree    Check = "replicas agree"
	checkState    Check = "the state is as it must always be"
	checkKept     Check = "nothing acknowledged is lost"
	checkOnce     Check = "each command applies once"
	checkCutOff   Check = "a leader cut off acknowledges nothing"
	checkTime     Check = "time never runs backwards"
	checkClock    Check = "one wrong clock does not move the time"
	checkTimers   Check = "timers fire once"
	checkLiveness Check = "trading resumes"
	checkRuns     Check = "no node stops without a fault"
)

// Failure is a broken promise.
type Failure struct {
	Seed  uint64
	At    time.Duration
	Check Check
	Err   error
}

func (f *Failure) Error() string {
	return fmt.Sprintf("seed %d breaks %q at %s: %v\nto see it again: make simulate SEED=%d SEEDS=1 TRACE=1", f.Seed, f.Check, f.At, f.Err, f.Seed)
}

// fail ends the run.
func fail(check Check, format string, values ...any) {
	panic(&Failure{Check: check, Err: fmt.Errorf(format, values...)})
}

func must(check Check, err error) {
	if err != nil {
		fail(check, "%w", err)
	}
}
