package jsonform

import (
	"reflect"
	"unsafe"
)

// These reach a value whose type was looked at once, when its reader or writer was made.

func isUint(t reflect.Type) bool { return reflect.Zero(t).CanUint() }

// loadUint reads the bits of an integer or a bool.
func loadUint(value unsafe.Pointer, size uintptr) uint64 {
	switch size {
	case 1:
		return uint64(*(*uint8)(value))
	case 2:
		return uint64(*(*uint16)(value))
	case 4:
		return uint64(*(*uint32)(value))
	}
	return *(*uint64)(value)
}

func storeUint(value unsafe.Pointer, size uintptr, number uint64) {
	switch size {
	case 1:
		*(*uint8)(value) = uint8(number)
	case 2:
		*(*uint16)(value) = uint16(number)
	case 4:
		*(*uint32)(value) = uint32(number)
	default:
		*(*uint64)(value) = number
	}
}

// loadList reads a slice of any type, since all have one layout.
func loadList(value unsafe.Pointer) (first unsafe.Pointer, length int) {
	list := *(*[]byte)(value)
	return unsafe.Pointer(unsafe.SliceData(list)), len(list)
}
