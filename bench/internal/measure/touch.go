package measure

import (
	"os"
	"runtime"
	"unsafe"
)

// Touch reads every page of a buffer that has been written, so that no timing pays for a cold one.
func Touch[T any](buffer []T) {
	bytes := unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(buffer))), uintptr(len(buffer))*unsafe.Sizeof(*new(T)))
	var sum byte
	for i := 0; i < len(bytes); i += os.Getpagesize() {
		sum += bytes[i]
	}
	runtime.KeepAlive(sum)
}

// WarmBuffer returns an empty buffer whose pages the system has already supplied.
func WarmBuffer(capacity int) []byte {
	buffer := make([]byte, capacity)
	for i := 0; i < capacity; i += os.Getpagesize() {
		buffer[i] = 1
	}
	return buffer[:0]
}
