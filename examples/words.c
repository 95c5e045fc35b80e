/* Finds the mask for which x & mask equals x % 16 for every byte x. */
#include <qprep.h>
#include <stdio.h>

static qprep_word apply(qprep_solver *s, const char *op, qprep_word a, qprep_word b) {
  const qprep_word operands[] = {a, b};
  return qprep_apply(s, op, operands, 2);
}

int main(void) {
  qprep_solver *s = qprep_init();
  const qprep_word mask = qprep_declare_words(s, QPREP_EXISTS, "mask", 8, NULL, 0);
  const qprep_word x = qprep_declare_words(s, QPREP_FORALL, "x", 8, NULL, 0);
  const qprep_word remainder = apply(s, "bvurem", x, qprep_constant(s, "16", 8));
  const qprep_word same = apply(s, "=", apply(s, "bvand", x, mask), remainder);

  /* A failed call gives 0, which every later call refuses. So one check is enough. */
  if (qprep_require(s, qprep_bit(s, same, 0), NULL) != QPREP_OK) {
    fprintf(stderr, "%s\n", qprep_error(s));
    return 1;
  }
  if (qprep_solve(s) == QPREP_TRUE) printf("the mask is %s\n", qprep_word_value(s, mask, 10));
  qprep_release(s);
  return 0;
}
