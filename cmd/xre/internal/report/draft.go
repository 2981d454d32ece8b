package report

import "fmt"

// A Draft is what a drafted migration does.
type Draft struct {
	Repaired []string `json:"repaired,omitempty"`
	Choices  []string `json:"choices,omitempty"`
	Without  string   `json:"without,omitempty"`
	// Of the user's documents, Migrated counts those that it takes, and Stopped has the reason for each other.
	Migrated int      `json:"migrated,omitempty"`
	Stopped  []string `json:"stopped,omitempty"`
}

// A listing is some lines under a heading.
type listing struct {
	heading string
	lines   []string
}

// listings returns those that follow the diagnostics of a result.
func (r Result) listings() []listing {
	if r.Draft == nil {
		return []listing{counted(r.additions(), "addition")}
	}
	stopped := r.Draft.Stopped
	if more := len(stopped) - maxStopped; more > 1 {
		stopped = append(stopped[:maxStopped:maxStopped], fmt.Sprint("and ", more, " more"))
	}
	return []listing{{"Repaired", r.Draft.Repaired}, {"Left for you to choose", r.Draft.Choices}, {"Stopped", stopped}}
}

const maxStopped = 20

func counted(lines []string, noun string) listing { return listing{Count(len(lines), noun), lines} }

func (d *Draft) conclusions(name string) (sentences []string) {
	if d.Without != "" {
		sentences = append(sentences, "It is proved for documents `without "+d.Without+"`, and stops at others.")
	}
	need := "need"
	if len(d.Choices) == 1 {
		need = "needs"
	}
	const summary = "Wrote %s: it repairs %s, and %d %s a choice."
	sentences = append(sentences, fmt.Sprintf(summary, name, Count(len(d.Repaired), "break"), len(d.Choices), need))
	if all := d.Migrated + len(d.Stopped); all > 0 {
		share := fmt.Sprint(d.Migrated, " of ", Count(all, "document"))
		sentences = append(sentences, "As it stands, it migrates "+share+".")
	}
	return sentences
}
