/* Tests random circuits under the prefix "exists a b c, forall u, exists y" against their truth
 * tables. It prints each check that fails. */
#include <qprep.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define CHECK(condition) \
  ((condition) || printf("seed %d, line %d: %s\n", seed, __LINE__, #condition))

enum { VARIABLES = 5, NODES = 11, MOVES = 8, NO_MOVE = -1 };

static int seed;

/* A node is a literal with its truth table. Bit a + 2b + 4c + 8u + 16y of the table is its value. */
typedef struct {
  int32_t lit;
  uint32_t table;
} node;

static int holds(uint32_t table, int move, int u, int y) {
  return (table >> (move + 8 * u + 16 * y)) & 1;
}

/* Returns the least a + 2b + 4c among the winning moves, or NO_MOVE. */
static int least_winning_move(uint32_t table) {
  for (int move = 0; move < MOVES; move++) {
    const int answers_false = holds(table, move, 0, 0) || holds(table, move, 0, 1);
    const int answers_true = holds(table, move, 1, 0) || holds(table, move, 1, 1);
    if (answers_false && answers_true) return move;
  }
  return NO_MOVE;
}

static node add_random_gate(qprep_solver *s, const node *nodes, int n) {
  const node a = nodes[rand() % n];
  const node b = nodes[rand() % n];
  const node c = nodes[rand() % n];
  const int32_t inputs[] = {a.lit, -b.lit, c.lit};
  const uint32_t x = a.table;
  const uint32_t y = ~b.table;
  const uint32_t z = c.table;
  switch (rand() % 5) {
  case 0: return (node){qprep_gate(s, QPREP_AND, inputs, 2), x & y};
  case 1: return (node){qprep_gate(s, QPREP_OR, inputs, 3), x | y | z};
  case 2: return (node){qprep_gate(s, QPREP_XOR, inputs, 3), x ^ y ^ z};
  case 3: return (node){qprep_gate(s, QPREP_ITE, inputs, 3), (x & y) | (~x & z)};
  default: return (node){qprep_at_least(s, 2, inputs, 3), (x & y) | (x & z) | (y & z)};
  }
}

/* The explanation must be a minimal false subset of the requirements "p" and "q". */
static void check_explanation(qprep_solver *s, node p, node q) {
  const int p_can_hold = least_winning_move(p.table) != NO_MOVE;
  const int q_can_hold = least_winning_move(q.table) != NO_MOVE;
  const char *names = qprep_explain(s) == QPREP_FALSE ? qprep_text(s, QPREP_EXPLANATION) : "";
  if (!strcmp(names, "p")) {
    CHECK(!p_can_hold);
  } else if (!strcmp(names, "q")) {
    CHECK(!q_can_hold);
  } else {
    CHECK(!strcmp(names, "p\nq") && p_can_hold && q_can_hold);
  }
}

/* A strategy that starts with the solver's move must answer both values of u. */
static void check_strategy(qprep_solver *s, uint32_t table, int move) {
  for (int v = 1; v <= 3; v++) qprep_assume(s, qprep_val(s, v));
  CHECK(qprep_find_strategy(s) == QPREP_TRUE);
  for (int u = 0; u < 2; u++) {
    const int y = *qprep_evaluate(s, u ? "u" : "-u", "y") != '-';
    CHECK(holds(table, move, u, y));
  }
}

/* Checks one random circuit, and returns its truth value. */
static int check_random_model(qprep_solver *s) {
  const int32_t outermost[] = {1, 2, 3};
  const int64_t weights[] = {1, 2, 4};
  node nodes[NODES] = {
      {1, 0xaaaaaaaa}, {2, 0xcccccccc}, {3, 0xf0f0f0f0}, {4, 0xff00ff00}, {5, 0xffff0000}};
  CHECK(qprep_declare(s, QPREP_EXISTS, "a\nb\nc", NULL, 0) == 1);
  CHECK(qprep_declare(s, QPREP_FORALL, "u", NULL, 0) == 4);
  CHECK(qprep_declare(s, QPREP_EXISTS, "y\na", NULL, 0) == 0);
  CHECK(qprep_declare(s, QPREP_EXISTS, "y", NULL, 0) == 5);
  for (int n = VARIABLES; n < NODES; n++) nodes[n] = add_random_gate(s, nodes, n);

  const node p = nodes[NODES - 2];
  const node q = nodes[NODES - 1];
  CHECK(qprep_require(s, p.lit, "p") == QPREP_OK);
  CHECK(qprep_require(s, q.lit, "q") == QPREP_OK);

  const int best = least_winning_move(p.table & q.table);
  const int is_true = best != NO_MOVE;
  CHECK(qprep_optimize(s, outermost, weights, 3, 0) == (is_true ? QPREP_TRUE : QPREP_FALSE));
  CHECK(qprep_cost(s) == best);
  if (is_true) {
    check_strategy(s, p.table & q.table, best);
  } else {
    check_explanation(s, p, q);
  }
  return is_true;
}

/* Under "exists k forall u: k or u", the condition is k. */
static void test_elimination(void) {
  qprep_solver *s = qprep_init();
  int32_t inputs[2];
  CHECK(qprep_add_elimination(s) == 0 && qprep_error_code(s) == QPREP_BAD_STATE);
  inputs[0] = qprep_declare(s, QPREP_EXISTS, "k", NULL, 0);
  inputs[1] = qprep_declare(s, QPREP_FORALL, "u", NULL, 0);
  CHECK(qprep_require(s, qprep_gate(s, QPREP_OR, inputs, 2), NULL) == QPREP_OK);
  CHECK(qprep_eliminate(s, inputs + 1, 1) == QPREP_BAD_ARGUMENT);
  CHECK(qprep_eliminate(s, NULL, 0) == QPREP_TRUE);
  CHECK(qprep_write_elimination(s, "condition.v") == QPREP_BAD_ARGUMENT);
  inputs[1] = qprep_add_elimination(s);
  CHECK(qprep_assume(s, inputs[1]) == QPREP_OK && qprep_solve(s) == QPREP_TRUE);
  CHECK(qprep_assume(s, -inputs[1]) == QPREP_OK && qprep_solve(s) == QPREP_FALSE);
  qprep_release(s);
}

int main(void) {
  int verdicts[2] = {0, 0};
  for (seed = 0; seed < 100; seed++) {
    qprep_solver *s = qprep_init();
    srand((unsigned)seed);
    verdicts[check_random_model(s)]++;
    qprep_release(s);
  }
  test_elimination();
  if (verdicts[0] > 5 && verdicts[1] > 5) puts("modelled");
  return 0;
}
