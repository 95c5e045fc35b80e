package bench

// filter returns a new slice with the items for which `keep` returns true.
func filter[T any](items []T, keep func(T) bool) []T {
	var kept []T
	for _, item := range items {
		if keep(item) {
			kept = append(kept, item)
		}
	}
	return kept
}

// convert returns a new slice with the result of f for each item.
func convert[T, U any](items []T, f func(T) U) []U {
	var converted []U
	for _, item := range items {
		converted = append(converted, f(item))
	}
	return converted
}

func count[T any](items []T, holds func(T) bool) int { return len(filter(items, holds)) }
