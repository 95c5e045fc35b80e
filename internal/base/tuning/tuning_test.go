package tuning

import (
	"fmt"
	"go/constant"
	"go/token"
	"go/types"
	"os"
	"regexp"
	"strings"
	"testing"
)

func TestEveryValueLiesInItsRangeAndHasAMeaning(t *testing.T) {
	text, err := os.ReadFile("tuning.go")
	if err != nil {
		t.Fatal(err)
	}
	rows := regexp.MustCompile(`(?m)^\t(\w+) += (.+?) +// \[(.+), (.+?)\] \w`).FindAllStringSubmatch(string(text), -1)
	if all := strings.Count(string(text), "\n\t"); len(rows) != all || all == 0 {
		t.Errorf("%d of %d lines have a range and a meaning", len(rows), all)
	}
	for _, row := range rows {
		inRange, err := types.Eval(token.NewFileSet(), nil, token.NoPos, fmt.Sprintf("%s <= (%s) && (%[2]s) <= %s", row[3], row[2], row[4]))
		if err != nil || !constant.BoolVal(inRange.Value) {
			t.Errorf("%s is outside its range: %v", row[1], err)
		}
	}
}
