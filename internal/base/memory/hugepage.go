package memory

import "unsafe"

// worthwhile is the size from which the last, partly used huge page is a small share.
const worthwhile = 8 << 20

// Huge is make([]T, length, capacity), in huge pages if the array is large and the system gives them on request.
//
// Touching 100 MB for the first time takes 25,000 page faults, which in a virtual
// machine cost more than parsing that much XML. With huge pages it takes 50.
func Huge[T byte | uint32 | uint64](length, capacity int) []T {
	array := make([]T, capacity)
	if size := capacity * int(unsafe.Sizeof(array[0])); size >= worthwhile {
		advise(unsafe.Slice((*byte)(unsafe.Pointer(&array[0])), size))
	}
	return array[:length]
}
