package eval

// A choiceID identifies the choices in the value of one variable. Zero is none.
type choiceID uint64

// A fingerprint says how each identified choice has been decided on the way to
// an alternative. It is a digital search tree that is never changed, so the
// alternatives of a choice share it. Nil is empty.
type fingerprint struct {
	id       choiceID
	decision outcome
	children [2]*fingerprint
}

func (f *fingerprint) decided(id choiceID) outcome {
	for path := id; f.id != id; path >>= 1 {
		f = f.children[path&1]
	}
	return f.decision
}

func (f *fingerprint) with(id choiceID, decision outcome) *fingerprint {
	var root *fingerprint
	at := &root
	for path := id; f != nil; path >>= 1 {
		*at = new(*f)
		at, f = &(*at).children[path&1], f.children[path&1]
	}
	*at = &fingerprint{id: id, decision: decision}
	return root
}
