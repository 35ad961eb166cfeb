package backup

import (
	"fmt"
	"os"

	"golang.org/x/sys/unix"
)

// publishUnnamed is publish without a draft, which a copying tool might list and then miss. It
// reports false if the file system cannot do that, or on any failure, and has then left nothing.
func publishUnnamed(dir, path string, f file) bool {
	out, err := os.OpenFile(dir, os.O_WRONLY|unix.O_TMPFILE, fileMode)
	if err != nil {
		return false
	}
	defer func() { _ = out.Close() }()
	return f.writeTo(out) == nil && out.Sync() == nil &&
		unix.Linkat(unix.AT_FDCWD, fmt.Sprint("/proc/self/fd/", out.Fd()), unix.AT_FDCWD, path, unix.AT_SYMLINK_FOLLOW) == nil
}
