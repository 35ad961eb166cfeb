package main

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"syscall"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
)

func TestDrillLeavesNothingBehind(t *testing.T) {
	for name, end := range map[string]func(drill, worker int) error{
		"interrupted":       func(drill, _ int) error { return syscall.Kill(drill, syscall.SIGINT) },
		"killed":            func(drill, _ int) error { return syscall.Kill(drill, syscall.SIGKILL) },
		"its worker killed": func(_, worker int) error { return syscall.Kill(worker, syscall.SIGKILL) },
	} {
		t.Run(name, func(t *testing.T) {
			temporary := t.TempDir()
			t.Setenv("TMPDIR", temporary)
			drill := start(t, "drill", "--commands", "2000000")
			var family []int
			require.Eventually(t, func() bool {
				family = descendants(drill.Process.Pid)
				return len(family) == 4
			}, patience, 5*time.Millisecond, "a worker and three nodes")
			require.NoError(t, end(drill.Process.Pid, family[0]))
			require.Error(t, drill.Wait())
			require.Eventually(t, func() bool { return !slices.ContainsFunc(family, isAlive) }, patience, 5*time.Millisecond)
			requireEmptyDir(t, temporary)
		})
	}
}

// descendants puts each process before its children.
func descendants(pid int) (all []int) {
	processes, _ := filepath.Glob("/proc/[0-9]*")
	for _, path := range processes {
		other, _ := strconv.Atoi(filepath.Base(path))
		if _, parent := stateAndParent(other); parent == pid {
			all = append(append(all, other), descendants(other)...)
		}
	}
	return all
}

func isAlive(pid int) bool {
	state, _ := stateAndParent(pid)
	return state != "" && state != "Z"
}

// stateAndParent returns nothing for a process that is gone.
func stateAndParent(pid int) (state string, parent int) {
	stat, _ := os.ReadFile(fmt.Sprintf("/proc/%d/stat", pid))
	_, _ = fmt.Sscan(string(stat[bytes.LastIndexByte(stat, ')')+1:]), &state, &parent)
	return state, parent
}
