/* Bad arguments, limits and interruption. It prints the checks that fail. */
#include <qprep.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define CHECK(condition) ((condition) || printf("line %d: %s\n", __LINE__, #condition))

static int after_three_polls(void *polls) { return ++*(int *)polls >= 3; }

static void add_hard_clauses(qprep_solver *s) {
  for (int i = 1; i <= 4 * 3700; i++) qprep_add(s, i % 4 ? (1 + rand() % 800) * (rand() % 2 ? 1 : -1) : 0);
}

int main(void) {
  const int32_t twice[] = {1, 1}, unknown[] = {9}, *lits;
  size_t n;
  int polls = 0;
  qprep_solver *s = qprep_init();
  CHECK(qprep_solve(NULL) == QPREP_BAD_ARGUMENT && strstr(qprep_error(NULL), "NULL"));
  CHECK(qprep_add_block(s, 'x', twice, 1) == QPREP_BAD_ARGUMENT && strstr(qprep_error(s), "quantifier"));
  CHECK(qprep_add_block(s, QPREP_EXISTS, twice, 2) == QPREP_BAD_ARGUMENT);
  CHECK(qprep_add_block(s, QPREP_EXISTS, NULL, 2) == QPREP_BAD_ARGUMENT);
  CHECK(qprep_add(s, INT32_MIN) == QPREP_BAD_ARGUMENT);
  CHECK(qprep_add_clauses(s, twice, 2) == QPREP_BAD_ARGUMENT);
  CHECK(qprep_pop(s) == QPREP_BAD_STATE && qprep_next(s) == QPREP_BAD_STATE && qprep_wait(s) == QPREP_BAD_STATE);
  CHECK(qprep_read(s, "no such file") == QPREP_IO_ERROR && qprep_read(s, NULL) == QPREP_BAD_ARGUMENT);
  CHECK(qprep_get(s, 99, &lits, &n) == QPREP_BAD_ARGUMENT && qprep_get(s, QPREP_CORE, &lits, &n) == 0);
  CHECK(qprep_assume(s, 7) == QPREP_OK && qprep_solve(s) == QPREP_BAD_ARGUMENT);
  CHECK(qprep_solve(s) == QPREP_BAD_ARGUMENT && qprep_assume(s, 0) == QPREP_OK && qprep_solve(s) == QPREP_TRUE);

  /* A failed call keeps the assumptions. */
  qprep_push(s);
  qprep_assume(s, -1);
  qprep_add(s, 1);
  CHECK(qprep_solve(s) == QPREP_BAD_STATE && qprep_add(s, 0) == QPREP_OK);
  CHECK(qprep_list(s, unknown, 1) == QPREP_BAD_ARGUMENT && qprep_simplify(s, "typo") == QPREP_BAD_ARGUMENT);
  CHECK(qprep_solve(s) == QPREP_FALSE && qprep_solve(s) == QPREP_TRUE && !*qprep_warning(s));
  qprep_assume(s, 1);
  qprep_assume(s, -1);
  CHECK(qprep_solve(s) == QPREP_FALSE && qprep_failed(s, 1) && qprep_failed(s, -1));
  CHECK(qprep_add_block(s, QPREP_FORALL, unknown, 1) == QPREP_OK && strstr(qprep_warning(s), "no block has 1"));
  qprep_pop(s);

  add_hard_clauses(s);
  qprep_set_terminate(s, &polls, after_three_polls);
  CHECK(qprep_solve(s) == QPREP_UNKNOWN && polls >= 3);
  qprep_set_terminate(s, NULL, NULL);
  qprep_set_timeout(s, 0.05);
  CHECK(qprep_solve(s) == QPREP_UNKNOWN);
  qprep_set_timeout(s, 0);
  qprep_set_patience(s, 0.01);
  CHECK(qprep_solve(s) == QPREP_RUNNING && qprep_push(s) == QPREP_BAD_STATE);
  qprep_release(s);
  CHECK(qprep_push(s) == QPREP_BAD_ARGUMENT);
  puts("done");
  return 0;
}
