/* Random models by name, against enumeration. It prints the checks that fail. */
#include <qprep.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define CHECK(condition) ((condition) || printf("seed %d, line %d: %s\n", seed, __LINE__, #condition))

/* A node is a literal with its truth table over a, b, c, u and y, the lowest bit first. */
typedef struct {
  int32_t lit;
  uint32_t table;
} node;

static int wins(uint32_t table, int move) {
  return ((table >> move | table >> (move + 16)) & 1) && ((table >> (move + 8) | table >> (move + 24)) & 1);
}

static node add_gate(qprep_solver *s, const node *nodes, int n) {
  node a = nodes[rand() % n], b = nodes[rand() % n], c = nodes[rand() % n];
  const int32_t in[] = {a.lit, -b.lit, c.lit};
  uint32_t x = a.table, y = ~b.table, z = c.table;
  switch (rand() % 5) {
  case 0: return (node){qprep_gate(s, QPREP_AND, in, 2), x & y};
  case 1: return (node){qprep_gate(s, QPREP_OR, in, 3), x | y | z};
  case 2: return (node){qprep_gate(s, QPREP_XOR, in, 3), x ^ y ^ z};
  case 3: return (node){qprep_gate(s, QPREP_ITE, in, 3), (x & y) | (~x & z)};
  default: return (node){qprep_at_least(s, 2, in, 3), (x & y) | (x & z) | (y & z)};
  }
}

int main(void) {
  int counts[2] = {0, 0};
  for (int seed = 0; seed < 100; seed++) {
    qprep_solver *s = qprep_init();
    const int32_t first[] = {1, 2, 3};
    const int64_t weights[] = {1, 2, 4};
    node nodes[11] = {{1, 0xaaaaaaaa}, {2, 0xcccccccc}, {3, 0xf0f0f0f0}, {4, 0xff00ff00}, {5, 0xffff0000}};
    srand((unsigned)seed);
    CHECK(qprep_declare(s, QPREP_EXISTS, "a\nb\nc", NULL, 0) == 1 && qprep_declare(s, QPREP_FORALL, "u", NULL, 0) == 4);
    CHECK(qprep_declare(s, QPREP_EXISTS, "y\na", NULL, 0) < 0 && qprep_declare(s, QPREP_EXISTS, "y", NULL, 0) == 5);
    for (int n = 5; n < 11; n++) nodes[n] = add_gate(s, nodes, n);
    CHECK(qprep_require(s, nodes[9].lit, "p") == QPREP_OK && qprep_require(s, nodes[10].lit, "q") == QPREP_OK);
    uint32_t all = nodes[9].table & nodes[10].table;
    int best = -1, alone[2] = {0, 0};
    for (int move = 7; move >= 0; move--) {
      if (wins(all, move)) best = move;
      for (int i = 0; i < 2; i++) alone[i] |= wins(nodes[9 + i].table, move);
    }
    counts[best >= 0]++;
    CHECK(qprep_optimize(s, first, weights, 3, 0) == (best < 0 ? QPREP_FALSE : QPREP_TRUE) && qprep_cost(s) == best);
    if (best < 0) {
      const char *why = qprep_explain(s) == QPREP_FALSE ? qprep_text(s, QPREP_EXPLANATION) : "";
      CHECK(!strcmp(why, "p") ? !alone[0] : !strcmp(why, "q") ? !alone[1] : !strcmp(why, "p\nq") && alone[0] && alone[1]);
    } else {
      for (int v = 1; v <= 3; v++) qprep_assume(s, qprep_val(s, v));
      CHECK(qprep_find_strategy(s) == QPREP_TRUE);
      for (int u = 0; u < 2; u++) CHECK(all >> (best + 8 * u + 16 * (*qprep_evaluate(s, u ? "u" : "-u", "y") != '-')) & 1);
    }
    qprep_release(s);
  }
  if (counts[0] > 5 && counts[1] > 5) puts("modelled");
  return 0;
}
