package book

const (
	chunkBits = 10
	chunkSize = 1 << chunkBits
)

// slab hands out values named by small integers. It grows a chunk at a time,
// so nothing is copied and a pointer into it stays good.
//
// Value 0 is never handed out. It stands for "none" in a linked list and
// absorbs writes, which spares the lists a hard-to-predict branch at each end.
type slab[R ~uint32, T any] struct {
	chunks []*[chunkSize]T
	free   []R
	last   R // the highest ever handed out
}

func newSlab[R ~uint32, T any]() slab[R, T] {
	return slab[R, T]{chunks: []*[chunkSize]T{new([chunkSize]T)}}
}

func (s *slab[R, T]) at(ref R) *T { return &s.chunks[ref>>chunkBits][ref%chunkSize] }

// take returns a value that still holds whatever its last user left in it.
func (s *slab[R, T]) take() R {
	if n := len(s.free) - 1; n >= 0 {
		ref := s.free[n]
		s.free = s.free[:n]
		return ref
	}
	s.last++
	if s.last%chunkSize == 0 {
		s.chunks = append(s.chunks, new([chunkSize]T))
	}
	return s.last
}

func (s *slab[R, T]) give(ref R) { s.free = append(s.free, ref) }
