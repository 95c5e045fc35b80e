package formula

// Fate records the last event, such as substitution or elimination, that could have removed a
// variable from the formula. It says why a variable no longer occurs although the variable was
// never assigned. For a variable that still occurs or was assigned, the Fate is meaningless.
type Fate struct {
	Kind FateKind
	// By identifies the simplification technique that caused the event, by the ID of the
	// technique's statistics.
	By TallyID
}

// FateKind is a kind of event that can remove a variable.
type FateKind uint8

// These are the events that can remove a variable, in ascending priority. A new event does not
// overwrite a variable's recorded event of higher priority.
const (
	// Untouched is the fate of a variable that has met none of the events below.
	Untouched FateKind = iota
	// LostClauses means that one of the variable's literals lost its last clause.
	LostClauses
	// Substituted means that an equivalent literal took the variable's place.
	Substituted
	// Eliminated means that the variable's clauses were replaced by their resolvents.
	Eliminated
	// Expanded means that the variable is a universal that was expanded, or an existential that
	// was split into one variable for each value of a universal.
	Expanded
)

// Fate returns the last event, such as substitution or elimination, that could have removed v from
// the formula.
func (f *Formula) Fate(v Var) Fate { return f.fates[v] }

// recordFate records an event that may remove v from the formula, and attributes the event to the
// technique that is running. An earlier event of higher priority is kept instead.
func (f *Formula) recordFate(v Var, kind FateKind) {
	if kind >= f.fates[v].Kind {
		f.fates[v] = Fate{Kind: kind, By: f.Tally.ID}
	}
}
