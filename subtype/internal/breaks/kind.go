package breaks

import "github.com/xre/xre/diag"

// A kind is a sort of change, with the words for it. In them, {x} is the attribute or child,
// {y} a second child, {in} the elements that it concerns, {was} and {now} the numbers or types
// in the older and newer schema, {eg} an example, {pairs} all the pairs of children and {more}
// how many follow the first, {model} what must be met, and {s}, {is} and {has} agree with {in}.
//
// Each has a name and a sentence for when old documents break, and for when new
// ones do. The names are part of identifiers that users store, and must never change.
type kind struct {
	name, forwardName diag.Code
	attribute         bool
	backward, forward string
	affects           string
}

var (
	attributeRemoved = &kind{"attribute-removed", "attribute-added", true,
		"{x} is no longer allowed on {in}", "{x} is newly allowed on {in}", "documents that have {x} on {any}"}
	attributeRequired = &kind{"attribute-required", "attribute-optional", true,
		"{x} on {in} is now required", "{x} on {in} is no longer required", "documents in which {any} has no {x}"}
	attributeNarrowed = &kind{"attribute-narrowed", "attribute-widened", true,
		"{x} on {in} no longer accepts {eg}{types}", "{x} on {in} now also accepts {eg}{types}",
		"documents in which {x} on {any} has such a value"}
	attributesChanged = &kind{"attributes-changed", "attributes-widened", true,
		"{in} may no longer have {eg}", "{in} may now have {eg}",
		"documents in which {any} has attributes that do not fit {model}"}
	nilRemoved = &kind{"nil-removed", "nil-added", true,
		"{in} can no longer be nil", "{in} can now be nil", "documents that have {x} on {any}"}

	textRemoved = &kind{"text-removed", "text-added", false,
		"text is no longer allowed in {in}", "text is newly allowed in {in}",
		"documents that have text directly in {any}"}
	blankRemoved = &kind{"space-removed", "space-added", false,
		"white space is no longer allowed in {in}", "white space is newly allowed in {in}",
		"documents that have white space or a line break in {any}"}
	textNarrowed = &kind{"text-narrowed", "text-widened", false,
		"{in} no longer accept{s} {eg}{types}", "{in} now also accept{s} {eg}{types}",
		"documents in which {any} has such a value"}

	elementRemoved = &kind{"element-removed", "element-added", false,
		"{x} is no longer allowed in {in}", "{x} is newly allowed in {in}", "documents that have {x} in {any}"}
	rootRemoved = &kind{"root-removed", "root-added", false,
		"{x} is no longer allowed as the root", "{x} is newly allowed as the root", "documents whose root is {x}"}
	namespaceChanged = &kind{"namespace-changed", "namespace-new", false,
		"the root's namespace is now {now}, not {was}; to compare the rest, use --map-namespace",
		"the root's namespace is now {now}, not {was}; to compare the rest, use --map-namespace",
		"all documents with such a root"}
	elementRequired = &kind{"element-required", "element-optional", false,
		"{x} in {in} is now required", "{x} in {in} is no longer required", "documents in which {any} has no {x}"}
	minimumRaised = &kind{"minimum-raised", "minimum-lowered", false,
		"{x} in {in} must now occur at least {now} (was {was})", "{x} in {in} now need only occur {now} (was {was})",
		"documents in which {any} has too few {x}"}
	maximumLowered = &kind{"maximum-lowered", "maximum-raised", false,
		"{x} in {in} may now occur at most {now} (was {was})", "{x} in {in} may now occur {now} (was at most {was})",
		"documents in which {any} has too many {x}"}
	orderChanged = &kind{"order-changed", "order-relaxed", false,
		"the order in {in} has changed: {x} may no longer come before {y}{more}",
		"the order in {in} has changed: {x} may now come before {y}{more}",
		"documents in which {any} has {pairs}"}
	nowExclusive = &kind{"now-exclusive", "no-longer-exclusive", false,
		"{in} may no longer have both {x} and {y}{more}", "{in} may now have both {x} and {y}{more}",
		"documents in which {any} has {pairs}"}
	contentChanged = &kind{"content-changed", "content-widened", false,
		"{in} may no longer have {eg}", "{in} may now have {eg}",
		"documents in which {any} has content that does not fit {model}"}

	nowDeclared = &kind{"element-declared", "element-undeclared", false,
		"a wildcard no longer passes {in} unchecked: there is now a declaration",
		"a wildcard now passes {in} unchecked: there is no longer a declaration",
		"documents that have {any} where a wildcard allows it"}
	nowChecked = &kind{"wildcard-tightened", "wildcard-loosened", false,
		"the wildcard in {in} is now {eg}, and checks what it used to pass",
		"the wildcard in {in} is no longer {eg}, and passes more",
		"documents that put an element in that wildcard"}
	attributeDeclared = &kind{"attribute-declared", "attribute-undeclared", true,
		"a wildcard no longer passes {x} unchecked: there is now a declaration",
		"a wildcard now passes {x} unchecked: there is no longer a declaration",
		"documents that have {x} where a wildcard allows it"}
	typeNarrowed = &kind{"type-narrowed", "type-widened", false,
		"the type {type} no longer accepts {eg}{types}", "the type {type} now also accepts {eg}{types}",
		"documents that have such a value in {uses}"}
	typeRequired = &kind{"type-required", "type-optional", false,
		"{in} {is} now abstract, or {has} no valid content", "{in} {is} no longer abstract",
		"documents that have {any} without xsi:type"}
	typeRemoved = &kind{"type-removed", "type-added", false,
		"`xsi:type` on {in} can no longer name {eg}", "`xsi:type` on {in} can now also name {eg}",
		"documents that give {any} such an `xsi:type`"}
	typeUnknown = &kind{"xsi-type-removed", "xsi-type-added", false,
		"`xsi:type` is no longer allowed on {in}", "`xsi:type` is newly allowed on {in}",
		"documents that use `xsi:type`"}

	keyAdded = &kind{"key-added", "key-removed", false,
		"the identity constraint {x} on {in} {eg}",
		"the identity constraint {x} on {in} {eg}",
		"documents in which its values are repeated, missing or lead nowhere"}
	idAdded = &kind{"id-added", "id-dropped", true,
		"{x} of {in} is now an ID, so its values must be unique", "{x} of {in} is no longer an ID",
		"documents that use its value twice"}
	idRemoved = &kind{"id-removed", "id-introduced", true,
		"{x} of {in} is no longer an ID, so nothing can refer to it", "{x} of {in} is now an ID",
		"documents that refer to its value"}
	referenceAdded = &kind{"reference-added", "reference-dropped", true,
		"{x} of {in} must now refer to an ID or entity", "{x} of {in} need no longer refer to an ID or entity",
		"documents in which it refers to nothing"}

	assertionAdded = &kind{"assertion-added", "assertion-removed", false,
		"the assertion {test} on {in} {eg}", "the assertion {test} on {in} {eg}", "documents in which {any} fails it"}
	alternativesChanged = &kind{"alternatives-changed", "alternatives-widened", false,
		"the alternatives of {in} may select another type", "the alternatives of {in} may select another type",
		"documents in which {any} does not fit the type that is selected"}

	unexplained = &kind{"documents-changed", "documents-added", false,
		"some documents are no longer valid, through a combination of elements",
		"some documents are newly valid, through a combination of elements",
		"documents like the witness"}
)
