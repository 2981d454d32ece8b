package eval

import (
	"sync"

	"github.com/xre/xre/pdmatch"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/transform/internal/value"
)

// A run may read several documents. Results are written as changes to the first, which is the session's.
// Each of the others is validated in the same way, and then copied into values like those that a program builds.

// A Document is the bytes of a file. Its name appears in messages, and is the path from which references lead.
type Document struct {
	Name string
	Data []byte
}

// loadOther returns the root of a further document.
func (s *session) loadOther(d Document, schema *retype.Schema) (value.Value, error) {
	in, err := unpack(d.Name, d.Data, s.options.XML)
	if err != nil {
		return value.Value{}, err
	}
	own := &session{ctx: s.ctx, program: s.program, options: s.options, grain: s.grain}
	root, err := own.load(s.ctx, schema, in)
	return detached(root), err
}

func sizeOf(others []Document, params map[string]Document) (size int) {
	for _, d := range others {
		size += len(d.Data)
	}
	for _, d := range params {
		size += len(d.Data)
	}
	return size
}

// argument returns the roots of the first document and of any others, if together they fit the input's type.
func (m *machine) argument(in input, others []Document) (value.Value, error) {
	if len(others) == 0 {
		return m.load(m.ctx, m.program.source.Input, in)
	}
	first, err := m.load(m.ctx, m.program.source.Roots, in)
	if err != nil {
		return first, err
	}
	var roots value.Builder
	roots.Add(first)
	for _, d := range others {
		root, err := m.loadOther(d, m.program.source.Roots)
		if err != nil {
			return value.Value{}, err
		}
		roots.Add(root)
	}
	all := roots.Value()
	if m.program.source.Unproved || len(m.matcher(m.program.input.automaton).Match(all).Clauses) > 0 {
		return all, nil
	}
	const message = "each document is valid, but `main` does not take these %d in this order"
	return value.Value{}, m.program.at.Errorf("bad-documents", message, len(others)+1).
		WithHint("for any number of documents of the type T, write `T*`")
}

// validatorFor returns a validator for one of the program's schemas, and what keeps it for the next run.
func (p *Program) validatorFor(schema *retype.Schema) (_ *pdmatch.Validator, release func()) {
	entry, _ := p.validators.LoadOrStore(schema, new(sync.Pool))
	pool := entry.(*sync.Pool)
	validator, _ := pool.Get().(*pdmatch.Validator)
	if validator == nil {
		validator = pdmatch.NewValidator(schema)
	}
	return validator, func() { pool.Put(validator) }
}
