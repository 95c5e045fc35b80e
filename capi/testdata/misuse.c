/* Tests bad arguments, limits and interruption. It prints each check that fails. */
#include <qprep.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define CHECK(condition) ((condition) || printf("line %d: %s\n", __LINE__, #condition))

static const int32_t twice[] = {1, 1};
static const int32_t unknown[] = {9};

static void test_bad_arguments(qprep_solver *s) {
  const int32_t *lits;
  size_t n;
  CHECK(qprep_error_code(s) == QPREP_OK && !*qprep_error(s));
  CHECK(qprep_solve(NULL) == QPREP_BAD_ARGUMENT && strstr(qprep_error(NULL), "NULL"));
  CHECK(qprep_add_block(s, 'x', twice, 1) == QPREP_BAD_ARGUMENT);
  CHECK(strstr(qprep_error(s), "quantifier"));
  CHECK(qprep_add_block(s, QPREP_EXISTS, twice, 2) == QPREP_BAD_ARGUMENT);
  CHECK(qprep_add_block(s, QPREP_EXISTS, NULL, 2) == QPREP_BAD_ARGUMENT);
  CHECK(qprep_add(s, INT32_MIN) == QPREP_BAD_ARGUMENT);
  CHECK(qprep_add_clauses(s, twice, 2) == QPREP_BAD_ARGUMENT);
  CHECK(qprep_pop(s) == QPREP_BAD_STATE);
  CHECK(qprep_next(s) == QPREP_BAD_STATE);
  CHECK(qprep_wait(s) == QPREP_BAD_STATE);
  CHECK(qprep_read(s, "no such file") == QPREP_IO_ERROR);
  CHECK(qprep_error_code(s) == QPREP_IO_ERROR);
  CHECK(qprep_read(s, NULL) == QPREP_BAD_ARGUMENT);
  CHECK(qprep_get(s, 99, &lits, &n) == QPREP_BAD_ARGUMENT);
  CHECK(qprep_get(s, QPREP_CORE, &lits, &n) == 0);
}

static void test_a_failed_literal_is_zero_and_refused(qprep_solver *s) {
  const int32_t x = qprep_declare(s, QPREP_EXISTS, "x", NULL, 0);
  const int32_t with_zero[] = {x, 0};
  CHECK(x == 1);
  CHECK(qprep_lookup(s, "typo") == 0 && qprep_error_code(s) == QPREP_BAD_ARGUMENT);
  CHECK(qprep_lookup(NULL, "x") == 0);
  CHECK(qprep_declare(s, QPREP_EXISTS, "x", NULL, 0) == 0);
  CHECK(qprep_declare(s, QPREP_EXISTS, "y", with_zero + 1, 1) == 0);
  CHECK(qprep_gate(s, QPREP_AND, unknown, 1) == 0);
  CHECK(qprep_gate(s, '+', twice, 2) == 0);
  CHECK(qprep_gate(s, QPREP_OR, with_zero, 2) == 0);
  CHECK(qprep_at_least(s, 1, with_zero, 2) == 0);
  CHECK(qprep_add_gates(s, twice, 2) == 0);
  CHECK(qprep_optimize(s, with_zero, NULL, 2, 0) == QPREP_BAD_ARGUMENT);
  CHECK(qprep_list(s, with_zero, 2) == QPREP_BAD_ARGUMENT);

  CHECK(qprep_require(s, qprep_lookup(s, "typo"), "r") == QPREP_BAD_ARGUMENT);
  CHECK(strstr(qprep_error(s), "typo"));
  CHECK(qprep_add(s, -qprep_lookup(s, "typo")) == QPREP_BAD_ARGUMENT);
  CHECK(qprep_assume(s, x) == QPREP_OK);
  CHECK(qprep_assume(s, qprep_lookup(s, "typo")) == QPREP_BAD_ARGUMENT);
  CHECK(qprep_solve(s) == QPREP_TRUE && qprep_val(s, x) == x);
}

static void test_a_failed_call_keeps_the_assumptions(qprep_solver *s) {
  CHECK(qprep_assume(s, 7) == QPREP_OK);
  CHECK(qprep_solve(s) == QPREP_BAD_ARGUMENT);
  CHECK(qprep_solve(s) == QPREP_BAD_ARGUMENT);
  CHECK(qprep_assume(s, 0) == QPREP_OK);
  CHECK(qprep_solve(s) == QPREP_TRUE);

  qprep_assume(s, -1);
  qprep_add(s, 1);
  CHECK(qprep_solve(s) == QPREP_BAD_STATE);
  CHECK(qprep_add(s, 0) == QPREP_OK);
  CHECK(qprep_list(s, unknown, 1) == QPREP_BAD_ARGUMENT);
  CHECK(qprep_simplify(s, "typo") == QPREP_BAD_ARGUMENT);
  CHECK(qprep_solve(s) == QPREP_FALSE);
  CHECK(qprep_solve(s) == QPREP_TRUE);
}

static void test_free_variables(qprep_solver *s) {
  qprep_add(s, 1);
  qprep_add(s, 0);
  qprep_assume(s, 1);
  qprep_assume(s, -1);
  CHECK(qprep_solve(s) == QPREP_FALSE && qprep_failed(s, 1) && qprep_failed(s, -1));
  CHECK(!*qprep_warning(s));
  CHECK(qprep_add_block(s, QPREP_FORALL, unknown, 1) == QPREP_OK);
  CHECK(strstr(qprep_warning(s), "no block has 1"));
}

static int after_three_polls(void *polls) { return ++*(int *)polls >= 3; }

/* Adds a random 3-CNF that takes far longer to solve than this test runs. */
static void add_hard_clauses(qprep_solver *s) {
  for (int clause = 0; clause < 3700; clause++) {
    for (int i = 0; i < 3; i++) {
      const int32_t var = 1 + rand() % 800;
      qprep_add(s, rand() % 2 ? var : -var);
    }
    qprep_add(s, 0);
  }
}

/* It leaves a call running, which qprep_release must stop. */
static void test_limits(qprep_solver *s) {
  int polls = 0;
  add_hard_clauses(s);
  qprep_set_terminate(s, &polls, after_three_polls);
  CHECK(qprep_solve(s) == QPREP_UNKNOWN && polls >= 3);
  qprep_set_terminate(s, NULL, NULL);

  qprep_set_timeout(s, 0.05);
  CHECK(qprep_solve(s) == QPREP_UNKNOWN);
  qprep_set_timeout(s, 0);

  qprep_set_patience(s, 0.01);
  CHECK(qprep_solve(s) == QPREP_RUNNING);
  CHECK(qprep_push(s) == QPREP_BAD_STATE);
  CHECK(qprep_lookup(s, "1") == 0 && qprep_error_code(s) == QPREP_BAD_STATE);
}

static void run(void (*test)(qprep_solver *)) {
  qprep_solver *s = qprep_init();
  test(s);
  qprep_release(s);
  CHECK(qprep_push(s) == QPREP_BAD_ARGUMENT);
}

int main(void) {
  run(test_bad_arguments);
  run(test_a_failed_literal_is_zero_and_refused);
  run(test_a_failed_call_keeps_the_assumptions);
  run(test_free_variables);
  run(test_limits);
  puts("done");
  return 0;
}
