package book

// A ladder's levels form an AVL tree. Each function here takes the root of a
// subtree and returns its new root. Level 0 is the empty tree, of height 0.

// attach adds the leaf ref, whose rank r is not yet in the tree.
func (s *levelStore) attach(root, ref levelRef, r rank) levelRef {
	if root == 0 {
		return ref
	}
	l := s.at(root)
	child := l.toward(r)
	before := s.at(*child).height
	*child = s.attach(*child, ref, r)
	if s.at(*child).height == before {
		return root
	}
	return s.balance(root)
}

// detach takes out the level of rank r, which is in the tree.
func (s *levelStore) detach(root levelRef, r rank) levelRef {
	l := s.at(root)
	if r == l.rank {
		return s.join(l.children[0], l.children[1])
	}
	child := l.toward(r)
	before := s.at(*child).height
	*child = s.detach(*child, r)
	if s.at(*child).height == before {
		return root
	}
	return s.balance(root)
}

func (l *level) toward(r rank) *levelRef {
	way := 0
	if r > l.rank {
		way = 1
	}
	return &l.children[way]
}

// join makes one tree of two siblings, under the best level of the worse one.
func (s *levelStore) join(better, worse levelRef) levelRef {
	if worse == 0 {
		return better
	}
	root := worse
	for s.at(root).children[0] != 0 {
		root = s.at(root).children[0]
	}
	l := s.at(root)
	worse = s.detach(worse, l.rank)
	l.children = [2]levelRef{better, worse}
	return s.balance(root)
}

// balance mends a root whose subtrees differ in height by at most two.
func (s *levelStore) balance(root levelRef) levelRef {
	l := s.at(root)
	lean := s.measure(l)
	if -1 <= lean && lean <= 1 {
		return root
	}
	tall := 0
	if lean > 0 {
		tall = 1
	}
	if child := l.children[tall]; s.measure(s.at(child))*lean < 0 {
		l.children[tall] = s.lift(child, 1-tall)
	}
	return s.lift(root, tall)
}

// lift rotates one of a root's children above it.
func (s *levelStore) lift(root levelRef, way int) levelRef {
	l := s.at(root)
	ref := l.children[way]
	child := s.at(ref)
	l.children[way], child.children[1-way] = child.children[1-way], root
	s.measure(l)
	s.measure(child)
	return ref
}

// measure sets a level's height, and returns how much taller its worse
// subtree is than its better one.
func (s *levelStore) measure(l *level) int8 {
	better, worse := s.at(l.children[0]).height, s.at(l.children[1]).height
	l.height = 1 + max(better, worse)
	return worse - better
}
