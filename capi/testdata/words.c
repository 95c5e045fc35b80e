/* Tests words against C's integers. It prints each check that fails. */
#include <qprep.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define CHECK(condition) ((condition) || printf("line %d: %s\n", __LINE__, #condition))

static qprep_word apply(qprep_solver *s, const char *op, qprep_word a, qprep_word b) {
  const qprep_word operands[] = {a, b};
  return qprep_apply(s, op, operands, 2);
}

static qprep_word byte(qprep_solver *s, int value) {
  char text[16];
  snprintf(text, sizeof text, "%d", value);
  return qprep_constant(s, text, 8);
}

static int value_of(qprep_solver *s, qprep_word word) {
  const char *text = qprep_word_value(s, word, 10);
  return text ? atoi(text) : -1;
}

/* Under "exists k, forall x, exists y" with y = x + k, and x < 100 or k > 7. */
static void check_queries(void) {
  qprep_solver *s = qprep_init();
  const qprep_word k = qprep_declare_words(s, QPREP_EXISTS, "k", 8, NULL, 0);
  const qprep_word x = qprep_declare_words(s, QPREP_FORALL, "x", 8, NULL, 0);
  const qprep_word y = qprep_declare_words(s, QPREP_EXISTS, "y", 8, NULL, 0);
  const int32_t large_x = qprep_bit(s, apply(s, "bvuge", x, byte(s, 100)), 0);
  const int32_t large_k = qprep_bit(s, apply(s, "bvugt", k, byte(s, 7)), 0);
  CHECK(qprep_require(s, qprep_implies(s, large_x, large_k), NULL) == QPREP_OK);
  CHECK(qprep_require(s, qprep_bit(s, apply(s, "=", y, apply(s, "bvadd", x, k)), 0), NULL) == 0);

  qprep_assume(s, qprep_bit(s, apply(s, "=", k, byte(s, 5)), 0));
  CHECK(qprep_find_counterexample(s) == QPREP_FALSE);
  CHECK(value_of(s, k) == 5 && value_of(s, x) >= 100 && qprep_val(s, large_x) == large_x);
  CHECK(value_of(s, y) == -1 && strstr(qprep_error(s), "y[0]"));

  int64_t cost = 0;
  const int32_t lits[] = {large_k, qprep_bit(s, k, 0)};
  const int64_t weights[] = {-1, 0};
  CHECK(qprep_optimize(s, lits, weights, 2, 0) == QPREP_TRUE);
  CHECK(qprep_best(s, &cost, NULL) == 1 && cost == -1);
  qprep_assume(s, qprep_at_least_weighted(s, 0, lits, weights, 2));
  CHECK(qprep_solve(s) == QPREP_FALSE);
  CHECK(qprep_optimize_word(s, qprep_lookup_word(s, "k"), 0) == QPREP_TRUE && value_of(s, k) == 8);

  for (int i = 0; i < 8; i++) qprep_assume(s, qprep_val(s, qprep_bit(s, k, i)));
  CHECK(qprep_find_strategy(s) == QPREP_TRUE);
  qprep_solver *other = qprep_init();
  CHECK(qprep_set_strategy(other, "{}") == QPREP_BAD_ARGUMENT);
  CHECK(qprep_set_strategy(other, qprep_text(s, QPREP_STRATEGY)) == QPREP_OK);
  CHECK(!strcmp(qprep_evaluate(other, "x=250", "y k[3] k[0]"), "y=0x2 k[3] -k[0]"));
  CHECK(!qprep_evaluate(other, "x=256", "y"));
  qprep_release(other);
  qprep_release(s);
}

static void check_arithmetic(void) {
  qprep_solver *s = qprep_init();
  const qprep_word x = qprep_declare_words(s, QPREP_EXISTS, "x\ny", 8, NULL, 0);
  const qprep_word y = x + 1;
  for (int round = 0; round < 20; round++) {
    const int a = rand() % 256;
    const int b = 1 + rand() % 255;
    qprep_assume(s, qprep_bit(s, apply(s, "=", x, byte(s, a)), 0));
    qprep_assume(s, qprep_bit(s, apply(s, "=", y, byte(s, b)), 0));
    CHECK(qprep_solve(s) == QPREP_TRUE);
    CHECK(value_of(s, apply(s, "bvmul", x, y)) == a * b % 256);
    CHECK(value_of(s, apply(s, "bvudiv", x, y)) == a / b);
    CHECK(value_of(s, apply(s, "concat", x, y)) == a * 256 + b);
    CHECK(value_of(s, qprep_apply(s, "extract 5 2", &x, 1)) == (a >> 2) % 16);
    const int32_t bits[] = {qprep_bit(s, y, 7), -qprep_bit(s, x, 0)};
    CHECK(value_of(s, qprep_word_of(s, bits, 2)) == b / 128 + 2 * (1 - a % 2));
  }

  /* The first failure survives the calls that get its 0. */
  CHECK(!qprep_bit(s, apply(s, "=", apply(s, "bvadd", x, byte(s, 256)), y), 0));
  CHECK(strstr(qprep_error(s), "256 does not fit"));
  CHECK(!qprep_constant(s, "12x", 8) && !qprep_constant(s, NULL, 8) && !qprep_constant(s, "1", 0));
  CHECK(!qprep_apply(s, NULL, &x, 1) && !qprep_apply(s, "extract 8 0", &x, 1));
  CHECK(!qprep_declare_words(s, QPREP_EXISTS, "z\nx", 8, NULL, 0) && !qprep_lookup_word(s, "z"));
  CHECK(qprep_width(s, qprep_bit(s, x, 0)) == QPREP_BAD_ARGUMENT && !qprep_bit(s, x, 8));
  CHECK(qprep_require(s, x, NULL) == QPREP_BAD_ARGUMENT && qprep_width(s, x) == 8);
  qprep_release(s);
}

int main(void) {
  check_queries();
  check_arithmetic();
  puts("computed");
  return 0;
}
