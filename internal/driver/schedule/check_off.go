//go:build !qprepcheck

package schedule

// checksInvariants is false in ordinary builds, because each check reads the whole formula.
const checksInvariants = false
