package standin

import (
	"fmt"
	"io"

	"qprep/internal/base/version"
	"qprep/internal/cli/limits"
	"qprep/internal/driver"
	"qprep/qdimacs"
)

// CQESTO prints three comment lines, a line for each move, and its CPU time. The verdict comes last.
// Callers rely on these positions: SubXPAT takes the fourth line for the move.

var cqestoMove = moveLine{start: "v", plus: "+", end: " 0"}

func cqestoBanner() string {
	return "c solver qprep\nc qprep " + version.String() + ", emulating cqesto\nc the answer follows\n"
}

func cqestoEnd(truth qdimacs.Truth) string {
	return fmt.Sprintf("c solved %.3f\ns cnf %s\n", limits.CPUTime().Seconds(), resultCode.of(truth))
}

func answerAsCQESTO(w io.Writer, r *driver.Result, withMove bool) error {
	return write(w, cqestoBanner(), cqestoMove.of(r.Answer, withMove), cqestoEnd(r.Answer.Truth))
}
