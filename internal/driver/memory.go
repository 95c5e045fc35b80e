package driver

import "qprep/internal/base/tuning"

// room returns the number of bytes by which an engine may plan to grow.
func (d *driver) room() int64 { return min(max(d.options.Account.Free(), 1), tuning.UsualRoom) }

// keepWithinMemory removes one engine if the run uses more memory than its limit allows. If no
// limit is set, the engines together may use tuning.UsualRoom bytes.
func (d *driver) keepWithinMemory() {
	var total int64
	for _, w := range d.workers {
		total += w.memory.Bytes()
	}
	account := d.options.Account
	overdrawn := account.Free() < 0 || account == nil && total > tuning.UsualRoom
	if !overdrawn || d.interrupted() {
		return
	}
	if victim := d.victim(); victim != nil {
		d.retire(victim, outOfMemory)
	}
}

// victim returns the engine to stop when memory runs short. It prefers an engine that is marked
// droppedFirst, and otherwise takes the engine that uses the most memory.
func (d *driver) victim() (victim *worker) {
	for _, w := range d.workers {
		switch {
		case w.memory.Bytes() == 0 || w.fate != "":
		case w.row.droppedFirst:
			return w
		case victim == nil || w.memory.Bytes() > victim.memory.Bytes():
			victim = w
		}
	}
	return victim
}
