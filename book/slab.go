package book

// slab hands out the values of a table, so a pointer to one is good only until the next take.
//
// Value 0 is never handed out. It stands for "none" in a linked list and
// absorbs writes, which spares the lists a hard-to-predict branch at each end.
type slab[R ~uint32, T any] struct {
	table[R, T]
	free    table[R, R] // a stack, with room for every value
	freed   R           // its height
	highest R           // of those ever handed out
}

func newSlab[R ~uint32, T any]() (s slab[R, T]) {
	s.reserve(firstRoom)
	return s
}

// take returns a value that still holds whatever its last user left in it.
func (s *slab[R, T]) take() R {
	if ref, ok := s.reuse(); ok {
		return ref
	}
	return s.takeNew()
}

func (s *slab[R, T]) reuse() (ref R, ok bool) {
	if s.freed == 0 {
		return 0, false
	}
	s.freed--
	return *s.free.at(s.freed), true
}

func (s *slab[R, T]) takeNew() R {
	s.highest++
	s.include(s.highest)
	s.free.include(s.highest)
	return s.highest
}

func (s *slab[R, T]) give(ref R) {
	*s.free.at(s.freed) = ref
	s.freed++
}

func (s *slab[R, T]) reserve(n int) {
	s.table.reserve(n)
	s.free.reserve(n)
}
