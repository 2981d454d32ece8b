package validate

import (
	"context"
	"fmt"
	"slices"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/internal/assertion"
	"github.com/xre/xre/internal/xmlname"
	"github.com/xre/xre/pdmatch/internal/dfa"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/xmlbridge"
)

// These functions show an [assertion.Watcher] the elements that have rules of XSD 1.1, and word what it finds.

const codeAssertion diag.Code = "failed-assertion"

type rules struct {
	assertion.Watcher
	// spoilt is how many of the open frames hold another error. Their assertions would only echo it.
	spoilt int
	// prefixes are those that were last in scope. They are shared while they stay the same.
	prefixes     map[string]string
	declarations []xmlname.Declaration
	ordered      []xmlbridge.Attr // room for guardsFirst
}

func (v *Validator) beginRules(ctx context.Context) {
	v.rules = rules{Watcher: assertion.Watcher{Budget: assertion.Budget{Context: ctx, MaxSteps: v.MaxSteps}}}
}

func (r *rules) spoil(frames int) { r.spoilt = frames }

// tag returns the current start tag, with the defaults that some declarations give it.
func (v *Validator) tag(declarations []retype.AttributeDecl) assertion.Tag {
	s := v.scanner
	tag := assertion.Tag{Name: s.Name(), Prefixes: v.prefixes(), File: v.fileName()}
	for _, a := range s.Attrs() {
		tag.Attributes = append(tag.Attributes, assertion.Attribute{Name: a.Name, Value: string(a.Value)})
	}
	for _, d := range declarations {
		if d.Default != nil && find(s.Attrs(), d.Name) == nil {
			name := &xmlbridge.Symbol{Name: d.Name}
			tag.Attributes = append(tag.Attributes, assertion.Attribute{Name: name, Value: d.Default.Text})
		}
	}
	return tag
}

func (v *Validator) fileName() string {
	if v.file == "" && v.scout == nil {
		v.file = v.scanner.Position().File
	}
	return v.file
}

func (v *Validator) prefixes() map[string]string {
	r, declarations := &v.rules, v.scanner.Pieces().Declarations()
	if !slices.Equal(declarations, r.declarations) {
		r.prefixes, r.declarations = map[string]string{}, declarations
		for _, d := range declarations {
			r.prefixes[d.Prefix] = d.Space
		}
	}
	return r.prefixes
}

// selectType narrows the state in a start tag to the type alternative that applies.
func (v *Validator) selectType(edge *dfa.ElementEdge, state *dfa.State) *dfa.State {
	if edge.Table == nil {
		return state
	}
	if edge.Table.Inherits {
		v.turnBackIfScout() // it has not seen the ancestors
	}
	tests := edge.Table.Tests
	alternative, unfinished := v.rules.Select(edge.Table, v.tag(nil))
	if unfinished != nil {
		v.reportFailure(unfinished, v.scanner.Location(), v.element())
		return v.giveUpOnElement()
	}
	if selected := v.Automaton.Select(edge, state, alternative); selected != nil {
		return selected
	}
	d := v.errorAt(v.scanner.Location(), "no-alternative",
		"%s is not allowed with these attributes: they select a type that it cannot have", v.element())
	if alternative < len(tests) {
		v.report(d.WithNote(tests[alternative].Place.Position(), "the test `%s` holds", tests[alternative]))
	} else {
		v.report(d.WithNote(tests[0].Place.Position(), "none of its tests holds"))
	}
	return v.giveUpOnElement()
}

// guardsFirst puts the attributes that select a type before the others, so that those are blamed if they do not fit it.
func (v *Validator) guardsFirst(guards []xmlbridge.Name, attrs []xmlbridge.Attr) []xmlbridge.Attr {
	ordered := v.rules.ordered[:0]
	for _, wanted := range []bool{true, false} {
		for _, a := range attrs {
			if slices.Contains(guards, a.Name.Name) == wanted {
				ordered = append(ordered, a)
			}
		}
	}
	v.rules.ordered = ordered
	return ordered
}

// startRules is called at the end of a start tag.
func (v *Validator) startRules(content *retype.Content) {
	r, tag, depth := content.Rules, v.tag(content.Attributes), len(v.frames)
	if v.top().trouble == nil {
		v.rules.spoilt = min(v.rules.spoilt, depth-1)
	}
	if r != nil && r.HasFacets && v.rules.spoilt < depth {
		v.checkFacets(r, tag)
	}
	isFinal := len(v.state.Threads) == 1 || !v.state.HasRules()
	if held := v.rules.Start(depth, tag, r, isFinal); !held && v.rules.spoilt < depth {
		for _, failure := range v.rules.CheckTag(tag, r) {
			v.reportFailure(failure, v.scanner.Location(), v.element())
		}
	}
	v.watch()
}

func (v *Validator) checkFacets(r *assertion.Rules, tag assertion.Tag) {
	for i := range v.scanner.Attrs() {
		a := &v.scanner.Attrs()[i]
		if failure := r.Attributes[a.Name.Name].Check(v.rules.Budget, string(a.Value), tag.Prefixes); failure != nil {
			subject := fmt.Sprintf("the attribute %q of %s", a.Name.Raw, v.element())
			v.reportFailure(failure, v.scanner.AttrLocation(a), subject)
		}
	}
}

// endRules is called at an end tag.
func (v *Validator) endRules(content *retype.Content) {
	r, defaultText, depth := content.Rules, "", len(v.frames)
	if v.rules.spoilt >= depth {
		r = nil
	}
	if content.Default != nil && !v.hasText && len(v.childrenSoFar()) == 0 {
		defaultText = content.Default.Text
	}
	for _, failure := range v.rules.End(depth, r, defaultText) {
		v.reportFailure(failure, v.startTagLocation(), v.element())
	}
}

func (v *Validator) reportFailure(f *assertion.Failure, at diag.Location, subject string) {
	d := v.errorAt(at, codeAssertion, "%s fails the assertion `%s`", subject, f.Test)
	d.Hint = f.Message
	switch {
	case f.Limit != nil:
		d.Outcome, d.Code, d.Hint = diag.Undecided, f.Limit.Code, ""
		d.Message = fmt.Sprintf("cannot check `%s` on %s: %s", f.Test, subject, f.Limit.Message)
	case f.Reason != "":
		d.Message += ": " + f.Reason
	}
	v.report(d.WithNote(f.Place.Position(), "the test is here"))
}
