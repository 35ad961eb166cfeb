package node

import (
	"encoding/hex"
	"os"
	"strings"
	"time"

	"golang.org/x/sys/unix"

	"github.com/tenor/tenor/internal/store/clock"
)

// systemBoot is zero where the system hides either part.
func systemBoot() clock.Boot {
	text, _ := os.ReadFile("/proc/sys/kernel/random/boot_id")
	id, _ := hex.DecodeString(strings.ReplaceAll(strings.TrimSpace(string(text)), "-", ""))
	var up unix.Timespec
	if len(id) != len(clock.Boot{}.ID) || unix.ClockGettime(unix.CLOCK_BOOTTIME, &up) != nil {
		return clock.Boot{}
	}
	return clock.Boot{ID: [16]byte(id), Uptime: time.Duration(up.Nano())}
}
