package ir

// A Step is one ancestor in the path of a clause.
type Step struct {
	Pattern
	// Deep says that any number of elements may lie between it and what follows.
	Deep bool
}

// A StepIndex is a step among those of a rewrite: the index of its clause, and its own in the path.
type StepIndex struct{ Path, Step int }
