//go:build qprepcheck

package schedule

// checksInvariants makes a run verify the working formula after every pass.
const checksInvariants = true
