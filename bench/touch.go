package bench

import (
	"os"
	"runtime"
	"unsafe"
)

// touch reads every page of a buffer that has been written, so that no timing pays for a cold one.
func touch[T any](buffer []T) {
	bytes := unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(buffer))), uintptr(len(buffer))*unsafe.Sizeof(*new(T)))
	var sum byte
	for i := 0; i < len(bytes); i += os.Getpagesize() {
		sum += bytes[i]
	}
	runtime.KeepAlive(sum)
}

// warmBuffer returns an empty buffer whose pages the system has already supplied.
func warmBuffer(capacity int) []byte {
	buffer := make([]byte, capacity)
	for i := 0; i < capacity; i += os.Getpagesize() {
		buffer[i] = 1
	}
	return buffer[:0]
}
