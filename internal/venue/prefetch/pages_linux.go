package prefetch

import (
	"syscall"
	"unsafe"
)

const (
	hugePage = 2 << 20
	collapse = 25 // MADV_COLLAPSE, from Linux 6.1
)

// HugePages asks for the pages in and around a large table to be huge ones, whose addresses
// the processor finds without reading memory. A refusal costs only speed.
func HugePages[T any](table []T) {
	start := uintptr(unsafe.Pointer(unsafe.SliceData(table)))
	end := start + uintptr(len(table))*unsafe.Sizeof(table[0])
	start, end = start&^(hugePage-1), (end+hugePage-1)&^(hugePage-1)
	// The first is for pages yet to be touched, and the second for those that the heap has used before.
	for _, advice := range [...]uintptr{syscall.MADV_HUGEPAGE, collapse} {
		_, _, _ = syscall.Syscall(syscall.SYS_MADVISE, start, end-start, advice)
	}
}
