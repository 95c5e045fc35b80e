package formula

// Memory compares what the store and its users take with the limit.
type Memory struct {
	f       *Formula
	starved bool
}

// Bytes estimates the memory of the store.
func (m *Memory) Bytes() int64 {
	const perWord, perVar = 4, 48
	return int64(cap(m.f.arena)+cap(m.f.occurrences.pool))*perWord + int64(m.f.Vars())*perVar + m.f.Rules.Bytes()
}

// Room returns the memory that a technique may take beyond the store's own.
// Half of the limit is left to the garbage collector and to the output.
func (m *Memory) Room() int64 {
	if m.f.config.MaxBytes <= 0 {
		return 1 << 62
	}
	return m.f.config.MaxBytes/2 - m.Bytes()
}

// Affords reports whether there is room for that many more bytes.
func (m *Memory) Affords(bytes int64) bool {
	fits := bytes <= m.Room()
	m.starved = m.starved || !fits
	return fits
}

// Starved reports whether Affords ever said no.
func (m *Memory) Starved() bool { return m.starved }
