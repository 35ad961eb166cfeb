package book

// slab hands out values named by small integers. They lie in one slice, which
// makes reaching one cheap, so a pointer to one is good only until the next take.
//
// Value 0 is never handed out. It stands for "none" in a linked list and
// absorbs writes, which spares the lists a hard-to-predict branch at each end.
type slab[R ~uint32, T any] struct {
	values []T
	free   []R
}

func newSlab[R ~uint32, T any]() slab[R, T] { return slab[R, T]{values: make([]T, 1)} }

func (s *slab[R, T]) at(ref R) *T { return &s.values[ref] }

// take returns a value that still holds whatever its last user left in it.
func (s *slab[R, T]) take() R {
	if n := len(s.free) - 1; n >= 0 {
		ref := s.free[n]
		s.free = s.free[:n]
		return ref
	}
	var zero T
	s.values = append(s.values, zero)
	return R(len(s.values) - 1)
}

// reserve makes room for n values in all. Unlike slices.Grow, make can leave fresh
// pages untouched, and does not hold up the garbage collector while it clears others.
func (s *slab[R, T]) reserve(n int) {
	if n >= cap(s.values) {
		s.values = append(make([]T, 0, n+1), s.values...)
	}
	if n > cap(s.free) {
		s.free = append(make([]R, 0, n), s.free...)
	}
}

func (s *slab[R, T]) give(ref R) { s.free = append(s.free, ref) }
