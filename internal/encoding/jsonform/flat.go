package jsonform

import "strings"

// scanFlat reads in one pass the kind of object that nearly every command is: one of plain
// ASCII text, numbers without exponents, true and false. It leaves any other to parseAny,
// and with it the naming of every fault.
func scanFlat(text string, room []member) (o Object, ok bool) {
	s := scanner{text: text}
	if !s.take('{') {
		return Object{}, false
	}
	o.members = room
	for more := true; more; more = s.take(',') {
		key := s.value()
		if key == "" || !key.isString() || !s.take(':') {
			return Object{}, false
		}
		value := s.value()
		if value == "" {
			return Object{}, false
		}
		o.members = append(o.members, member{string(key[1 : len(key)-1]), value})
	}
	return o, s.take('}') && s.at == len(text)
}

type scanner struct {
	text string
	at   int
}

// next returns 0 at the end.
func (s *scanner) next() byte {
	if s.at < len(s.text) {
		return s.text[s.at]
	}
	return 0
}

func (s *scanner) skip(c byte) bool {
	found := s.next() == c
	if found {
		s.at++
	}
	return found
}

// take passes over c, and the spaces after it.
func (s *scanner) take(c byte) bool {
	found := s.skip(c)
	for s.next() == ' ' {
		s.at++
	}
	return found
}

// value returns nothing unless a plain value is next.
func (s *scanner) value() raw {
	from := s.at
	if !s.quoted() && (s.at != from || !s.bare()) {
		return ""
	}
	return raw(s.text[from:s.at])
}

func (s *scanner) quoted() bool {
	if !s.skip('"') {
		return false
	}
	text, at := s.text, s.at
	for at < len(text) && !special[text[at]] {
		at++
	}
	s.at = at
	return s.skip('"')
}

func (s *scanner) bare() bool {
	if s.word("true") || s.word("false") {
		return true
	}
	s.skip('-')
	return (s.skip('0') || s.digits()) && (!s.skip('.') || s.digits())
}

func (s *scanner) word(word string) bool {
	found := strings.HasPrefix(s.text[s.at:], word)
	if found {
		s.at += len(word)
	}
	return found
}

func (s *scanner) digits() bool {
	from := s.at
	for isDigit(s.next()) {
		s.at++
	}
	return s.at > from
}

func isDigit(c byte) bool { return '0' <= c && c <= '9' }
