package driver

// This file decides when a verdict gets a certificate or a proof, and whether the run accepts the
// verdict. Package verdict builds the certificates and the proofs.

import (
	"slices"

	"qprep/internal/base/tuning"
	"qprep/internal/formula/evidence"
	"qprep/internal/verdict"
	"qprep/qdimacs"
)

// certified adds a certificate to the verdict v and returns v. It adds nothing if the run needs no
// certificate for v's truth value. It returns nil if the worker w is stopped or runs out of memory
// before the certificate is complete.
func (d *driver) certified(v *verdict.Verdict, w *worker) *verdict.Verdict {
	// A true formula gets a certificate if the run needs Skolem functions. A run that needs
	// Herbrand functions always needs Skolem functions too, so it certifies both true and false
	// formulas.
	needed := d.needs.Has(evidence.Herbrand) || d.needs.Has(evidence.Skolem) && v.Truth == qdimacs.True
	if needed && !v.Certify(w.meter, d.room()) {
		return nil
	}
	return v
}

// proved adds a proof to an engine's verdict, if the run needs one for that truth value. It returns
// nil if the verdict is nil, or if the worker is stopped or runs out of memory first.
func (d *driver) proved(v *verdict.Verdict, w *worker) *verdict.Verdict {
	if v == nil || d.proof == nil || v.Truth == qdimacs.True && !d.provesTruth() {
		return v
	}
	w.found.unproved = new(*v)
	if !v.Prove(d.needs.Has(evidence.DQRAT), w.meter, d.room()) {
		return nil
	}
	return v
}

// favourFirstProof gives most of the work to the first engine that starts to build a proof. The
// other engines keep running, because they may find shorter proofs. `unproved` is the verdict that
// w is proving, or nil if w is not building a proof.
func (d *driver) favourFirstProof(w *worker, unproved *verdict.Verdict) {
	if unproved != nil && d.unproved == nil {
		d.unproved = unproved
		w.fixShare(tuning.ProofPercent)
	}
}

// provesTruth reports whether the run can write a proof when an engine finds the formula true. Only
// a simplification writes such a proof; solving justifies a true formula by a certificate instead.
// Even a simplification cannot write the proof if it uses DQRAT or has frozen variables.
func (d *driver) provesTruth() bool {
	return d.goal == simplified && !d.needs.Has(evidence.DQRAT) && !d.options.KeepOuter
}

// takeVerdict makes a worker's verdict the result of the run, unless the run is a simplification
// that cannot use the verdict (see refuses). In that case all engines are stopped, because their
// later verdicts would be unusable too.
func (d *driver) takeVerdict(w *worker) {
	refused, err := d.refuses(w)
	switch {
	case err != nil:
		d.fail(err)
	case refused:
		d.refused = true
		for _, other := range slices.Clone(d.workers) {
			if other.isEngine() {
				d.retire(other, finished)
			}
		}
	default:
		d.verdict = w.verdict
		d.credit(w)
	}
}

// refuses reports whether a simplification must discard an engine's verdict that the formula is
// true. The verdict is discarded if a proof is being written and cannot justify it. The verdict is
// also discarded if the engine's winning assignment sets a frozen variable: the simplified formula
// must keep all winning assignments of the frozen variables, and the engine has found only one.
func (d *driver) refuses(w *worker) (bool, error) {
	v := w.verdict
	if v.Truth != qdimacs.True || !w.isEngine() || !d.mayRefuse(w.snapshot) {
		return false, nil
	}
	if d.proof != nil && !d.provesTruth() {
		return true, nil
	}
	move, err := v.Move()
	return len(move) > 0, err
}

// mayRefuse reports whether the run is a simplification that might have to discard an engine's
// verdict about the formula s. See `refuses` for the reasons to discard a verdict.
func (d *driver) mayRefuse(s *snapshot) bool {
	return d.goal == simplified && (s.hasFrozen || d.proof != nil && !d.provesTruth())
}

// endProof completes the proof file, if an engine has built the final proof steps for its verdict.
// It reports whether the file now proves the run's verdict.
func (d *driver) endProof() bool {
	if d.proof == nil {
		return false
	}
	if d.verdict != nil && d.verdict.WriteProof(d.proof, &d.run.F.Names) {
		return true
	}
	return d.run.F.Decided()
}
