//go:build !qprepcheck

package schedule

// checksInvariants says whether a run verifies the working formula after every pass. It is false in
// ordinary builds, because each check reads the whole formula.
const checksInvariants = false
