package formula

// Fate is the last event that could have removed a variable from the formula. It explains a
// variable that no longer occurs and was not fixed, and means nothing for any other variable.
type Fate struct {
	Kind FateKind
	// By identifies the statistics of the technique that caused the event.
	By TallyID
}

// FateKind is a kind of event that can remove a variable.
type FateKind uint8

// These are the kinds of event, in ascending priority. A new event does not overwrite a recorded
// event of higher priority.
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

// Fate returns the fate of v.
func (f *Formula) Fate(v Var) Fate { return f.fates[v] }

// recordFate records an event for v, and attributes the event to the technique that is running.
func (f *Formula) recordFate(v Var, kind FateKind) {
	if kind >= f.fates[v].Kind {
		f.fates[v] = Fate{Kind: kind, By: f.Tally.ID}
	}
}
