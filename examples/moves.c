/* Counts the winning first moves of a small game, and shows a literal that loses:
 *
 *     cc moves.c $(pkg-config --cflags --libs qprep) && ./a.out
 */
#include <qprep.h>
#include <stdio.h>

int main(void) {
  const int32_t first[] = {1, 2};
  const int32_t second[] = {3};
  const int32_t last[] = {4};
  const int32_t clauses[] = {1, 3, 4, 0, 1, 3, -4, 0, 2, -3, 4, 0};
  qprep_solver *solver = qprep_init();
  qprep_add_block(solver, QPREP_EXISTS, first, 2);
  qprep_add_block(solver, QPREP_FORALL, second, 1);
  qprep_add_block(solver, QPREP_EXISTS, last, 1);
  if (qprep_add_clauses(solver, clauses, sizeof clauses / sizeof *clauses) < 0) {
    fprintf(stderr, "%s\n", qprep_error(solver));
    return 1;
  }

  if (qprep_solve(solver) == QPREP_TRUE) printf("a winning move has %d\n", qprep_val(solver, 1));

  qprep_list(solver, NULL, 0);
  qprep_skip(solver);
  printf("%s moves win\n", qprep_count(solver, 10));

  qprep_assume(solver, -1);
  if (qprep_solve(solver) == QPREP_FALSE && qprep_failed(solver, -1)) printf("-1 loses\n");

  qprep_release(solver);
  return 0;
}
