package validate

import (
	"bytes"
	"slices"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/internal/base/phrase"
	"github.com/xre/xre/pdmatch/internal/dfa"
	"github.com/xre/xre/pdmatch/internal/keycheck"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/retype/datatype"
	"github.com/xre/xre/xmlbridge"
)

// These functions tell IDs, keys, gaps and the hook what the automaton has read.

func (v *Validator) watchStart(edge *dfa.ElementEdge) {
	f := v.top()
	switch {
	case edge.Scope != nil:
		v.keys.Start(f.symbol, edge.Scope.Keys)
		v.watch()
	case !v.keys.Active():
	case len(edge.Heads) == 1 && edge.Heads[0].Element().Skipped:
		v.keys.Skip()
	default:
		v.keys.Start(f.symbol, nil)
	}
}

func (v *Validator) watchAttribute(edge *dfa.ValueEdge, a *xmlbridge.Attr) {
	if edge.Roles != 0 {
		if t := edge.TypeOf(a.Value, v.scope); t != nil {
			v.addIDs(t, a.Value, v.scope, a)
			v.checkSoleID(t, a)
		}
	}
	if v.uncheckedFrom > 0 {
		v.ids.Excuse(a.Value)
	}
	if v.keys.Active() {
		v.keys.Field(a, func() keycheck.Value { return valueOf(edge.TypeOf(a.Value, v.scope), a.Value, v.scope) })
	}
}

func (v *Validator) addIDs(t *datatype.Type, value []byte, ctx datatype.Context, a *xmlbridge.Attr) {
	switch shares := v.top().edge.SharesIDs && t.Roles()&datatype.RoleID != 0; {
	case v.scout != nil && (!shares || a != nil):
		v.scout.mention(t, value, ctx, a)
	case shares:
		v.turnBackIfScout()
		v.ids.AddOwned(v.owner(a), t, value, ctx, a)
	default:
		v.ids.Add(t, value, ctx, a)
	}
}

// owner returns what an ID identifies in XSD 1.1 (§3.17.5.2): the element that has the attribute, or the
// parent of the one that has the text. For the root's text that is nil.
func (v *Validator) owner(a *xmlbridge.Attr) *keycheck.Owner {
	i := len(v.frames) - 1
	if a == nil {
		i--
	}
	if i == 0 {
		return nil
	}
	v.owners = append(v.owners, make([]keycheck.Owner, max(i+1-len(v.owners), 0))...)
	if !v.frames[i].ownsIDs {
		v.owners[i], v.frames[i].ownsIDs = v.owners[i][:0], true
	}
	return &v.owners[i]
}

// checkSoleID enforces clause 5 of XSD 1.0's Element Locally Valid (Complex Type). Only a wildcard can break it.
func (v *Validator) checkSoleID(t *datatype.Type, a *xmlbridge.Attr) {
	if v.schema.Language != retype.XSD || t.Roles()&datatype.RoleID == 0 || t.Variety() != datatype.Atomic {
		return
	}
	if v.hasID == v.Elements && !v.top().edge.SharesIDs {
		v.report(v.errorAt(v.scanner.AttrLocation(a), "second-id",
			"%s has more than one attribute of type ID", v.element()))
	}
	v.hasID = v.Elements
}

func valueOf(t *datatype.Type, text []byte, ctx datatype.Context) keycheck.Value {
	if t == nil {
		return keycheck.Value{Kind: keycheck.Invalid}
	}
	return keycheck.Value{Text: text, Type: t, Context: ctx}
}

func (v *Validator) watchAttributesEnd() {
	content := v.state.Content()
	if v.state.Annotated || v.keys.Active() {
		for i := range content.Attributes {
			v.supplyDefault(&content.Attributes[i])
		}
	}
	if v.keys.WantsValue() {
		a := find(v.scanner.Attrs(), xsiNil)
		v.top().isNil = a != nil && bytes.ContainsAny(a.Value, "t1")
	}
	if v.rules.Holding() || v.state.Annotated && v.state.HasRules() {
		v.startRules(content)
	}
	v.hasText = false
	if v.OnElement != nil {
		v.OnElement(content)
	}
}

// supplyDefault lets IDs and keys see the default of an attribute that the tag does not have.
func (v *Validator) supplyDefault(decl *retype.AttributeDecl) {
	d := decl.Default
	isDeclared := func(a xmlbridge.Attr) bool { return v.nameOf(a.Name) == decl.Name }
	if d == nil || d.Type == nil || slices.ContainsFunc(v.scanner.Attrs(), isDeclared) {
		return
	}
	if d.Type.Roles()&dfa.DefaultRoles == 0 && !v.keys.Active() {
		return
	}
	a := &xmlbridge.Attr{Name: &xmlbridge.Symbol{Name: decl.Name}, Defaulted: true}
	v.addDefaultRoles(d, a)
	if v.keys.Active() {
		v.keys.Field(a, func() keycheck.Value { return defaultValue(d) })
	}
}

func (v *Validator) addDefaultRoles(d *retype.Default, a *xmlbridge.Attr) {
	if d.Type.Roles()&dfa.Identities != 0 {
		v.addIDs(d.Type, []byte(d.Text), datatype.Prefixes(d.Prefixes), a)
	}
	if v.schema.Language == retype.DTD {
		return // its defaults are in the tag
	}
	d.Type.EachRole([]byte(d.Text), datatype.Prefixes(d.Prefixes), func(role datatype.Role, token []byte) {
		if role != datatype.RoleEntity {
			return
		}
		v.turnBackIfScout()
		if !v.scope.IsUnparsedEntity(string(token)) {
			const format = "the default %s in %s names no unparsed entity that the DTD declares"
			d := v.errorAt(v.startTagLocation(), "invalid-value", format, phrase.Value(token), v.element())
			v.report(v.declared(d))
		}
	})
}

func defaultValue(d *retype.Default) keycheck.Value {
	return valueOf(d.Type, []byte(d.Text), datatype.Prefixes(d.Prefixes))
}

func (v *Validator) watchText(before *dfa.State, edge *dfa.ValueEdge, text []byte, blank bool) {
	v.hasText = true
	if edge.Roles != 0 {
		if t := edge.TypeOf(text, v.scope); t != nil {
			v.addIDs(t, text, v.scope, nil)
		}
	}
	if v.keys.WantsValue() && before.Content().Simple {
		v.giveValue(text)
	}
	if v.NoteGaps {
		v.noteGap(before, text, blank)
	}
}

func (v *Validator) watchEnd() {
	content := v.state.Content()
	if d := content.Default; !v.hasText && d != nil && d.Type != nil {
		v.addDefaultRoles(d, nil)
	}
	if v.rules.Busy() {
		v.endRules(content)
	}
	if v.keys.WantsValue() && (!v.hasText || !content.Simple) {
		v.giveValue(nil)
	}
	if v.keys.Active() {
		v.keys.End()
	}
	if v.uncheckedFrom == len(v.frames) {
		v.uncheckedFrom = 0
	}
	if len(v.gaps.doubts) > 0 {
		v.handUpReadings()
	}
	v.watch()
}

// giveValue hands the text of the current element to the fields that select it.
func (v *Validator) giveValue(text []byte) {
	f, content := v.top(), v.state.Content()
	var value keycheck.Value
	switch {
	case f.trouble != nil || len(f.edge.Heads) == 0:
		value.Kind = keycheck.Invalid
	case !content.Simple:
		value.Kind = keycheck.Complex
	case f.isNil:
		value.Kind = keycheck.Nil
	case len(text) == 0 && content.Default != nil:
		value = defaultValue(content.Default)
	default:
		value = valueOf(simpleType(content.Type), text, v.scope)
	}
	value.Nillable = len(f.edge.Heads) > 0 && f.edge.Heads[0].Element().Nillable
	v.keys.Field(nil, func() keycheck.Value { return value })
}

// simpleType returns the type of the text in simple content.
func simpleType(t *retype.Term) *datatype.Type {
	if t.Op() == retype.OpText {
		return t.Text()
	}
	if i := slices.IndexFunc(t.Parts(), (*retype.Term).HasText); i >= 0 {
		return simpleType(t.Parts()[i])
	}
	return datatype.String()
}

// A document is a validator as the identity checks see it.
type document struct{ v *Validator }

func (d document) Report(found *diag.Diagnostic) { d.v.report(found) }

func (d document) Errors() int { return len(d.v.found) }

func (d document) Position(a *xmlbridge.Attr) diag.Position {
	if a == nil || a.Defaulted {
		return d.v.scanner.Position()
	}
	return d.v.scanner.AttrPosition(a)
}

func (d document) Site(a *xmlbridge.Attr) keycheck.Site {
	if a == nil || a.Defaulted {
		return keycheck.Site{Location: d.v.startTagLocation(), Path: d.v.path()}
	}
	return keycheck.Site{Location: d.v.scanner.AttrLocation(a), Path: d.v.path()}
}
