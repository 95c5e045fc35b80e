// Package tuning holds the numbers that steer a run, in one file for each topic. No number affects
// soundness.
//
// Each constant's comment ends with a sensible range for its value. Budgets are in ticks (see
// package work), at default effort. A formula's size is the number of its literals and clauses. The
// budget of each pass is in driver/schedule/passes.go, and the weight of each engine is in
// driver/engines.go.
package tuning
