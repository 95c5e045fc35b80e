/* qprep: solve and simplify quantified Boolean formulas, in the manner of IPASIR.
 *
 * Variables count from 1, and a literal is a variable or its negative. A "move" is an assignment
 * of one quantifier block. A "long call" is one that solves or simplifies; see "Limits".
 *
 * A function that fails has changed nothing, and qprep_error says why it failed. The result type
 * tells how a failure is reported:
 *
 *   int            a negative code
 *   int32_t        0, which is not a literal and is refused as an operand
 *   qprep_word     0, which is not a word and is refused as an operand
 *   const char *   NULL
 *
 * A solver is for one thread at a time, except for qprep_interrupt, qprep_best and qprep_cost. A
 * string or an array that a solver returns is valid until the solver returns the next string or
 * array. The library does not work in the child of a fork.
 *
 * The library contains the Go runtime, which runs on small stacks. So the host program must install
 * every signal handler with SA_ONSTACK. */
#ifndef QPREP_H
#define QPREP_H

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct qprep_solver qprep_solver;

/* The number of a word (a bit-vector) in one solver. It is not a literal. */
typedef int32_t qprep_word;

enum {
  QPREP_OK = 0,
  QPREP_UNKNOWN = 0, /* a limit or an interruption came before the answer */
  QPREP_RUNNING = 1, /* see qprep_set_patience */
  QPREP_TRUE = 10,
  QPREP_FALSE = 20,
  QPREP_BAD_ARGUMENT = -1,
  QPREP_BAD_STATE = -2, /* the call does not fit the calls before it */
  QPREP_BAD_FILE = -3,  /* the file does not hold a valid formula */
  QPREP_IO_ERROR = -4,
  QPREP_INTERNAL_ERROR = -5 /* a fault in qprep; release the solver */
};

/* The kinds of line in a prefix. */
enum { QPREP_EXISTS = 'e', QPREP_FORALL = 'a', QPREP_DEPENDS = 'd' };

/* The kinds of gate. QPREP_ITE has three inputs: the condition, "then" and "else". */
enum { QPREP_AND = '&', QPREP_OR = '|', QPREP_XOR = '^', QPREP_ITE = '?' };

/* ---- Solvers and errors ---- */

/* Returns the name and version of the library. */
const char *qprep_signature(void);

/* Returns a new solver. It has the empty formula and uses one thread. */
qprep_solver *qprep_init(void);

/* Stops a running call and frees the solver. NULL is ignored. */
void qprep_release(qprep_solver *solver);

/* Returns the message of the solver's latest failure, or "" if no call has failed. For a solver
 * that is NULL or was released, the message says so. */
const char *qprep_error(qprep_solver *solver);

/* Returns the negative code of the solver's latest failure, or QPREP_OK if no call has failed. */
int qprep_error_code(qprep_solver *solver);

/* Removes and returns the oldest warning, or "" if there is none. Warnings report oddities in a
 * file, clauses with variables that no block binds, and explanations that a limit cut short. */
const char *qprep_warning(qprep_solver *solver);

/* ---- Building a formula from clauses ---- */

/* Replaces the formula by the one in a file: QDIMACS, DQDIMACS, QCIR, DQCIR, QAIGER or SMT-LIB,
 * plain or compressed. The named gates of which a circuit's output is the conjunction become
 * requirements for qprep_explain. */
int qprep_read(qprep_solver *solver, const char *path);

/* Writes the formula in the format that the path ends with: .qcir, .dqcir, .qdimacs, .dqdimacs,
 * or QAIGER as .qaig, .aag or .aig. QCIR and DQCIR keep the names of the requirements. */
int qprep_write(qprep_solver *solver, const char *path);

/* Adds a block of new variables as the innermost block. */
int qprep_add_block(qprep_solver *solver, int quantifier, const int32_t *vars, size_t n);

/* Adds new variables to a block. Blocks count from 1; block 0 has the free variables. */
int qprep_add_variables(qprep_solver *solver, int block, const int32_t *vars, size_t n);

/* Adds a literal to the current clause, or ends the clause if lit is 0. A variable that is in no
 * block becomes free: existential and outermost.
 *
 * A 0 is refused directly after a function has failed to return a literal. So
 * qprep_add(s, qprep_lookup(s, "typo")) fails, and does not end the clause. */
int qprep_add(qprep_solver *solver, int32_t lit);

/* Adds whole clauses, each ended by 0. */
int qprep_add_clauses(qprep_solver *solver, const int32_t *lits, size_t n);

/* Adds lines of a prefix, in the form of QPREP_PREFIX, and then whole clauses. */
int qprep_add_formula(qprep_solver *solver, const int32_t *prefix, size_t prefix_size,
                      const int32_t *lits, size_t n);

/* qprep_pop takes back everything that was added since the matching qprep_push. */
int qprep_push(qprep_solver *solver);
int qprep_pop(qprep_solver *solver);

/* ---- Building a formula from names and gates ---- */

/* Adds named variables inside all others. names has one name on each line. Returns the first new
 * variable; the others have the following numbers. Unless depends is NULL, the new variables are
 * existentials that depend on just the n universals in depends. */
int32_t qprep_declare(qprep_solver *solver, int quantifier, const char *names,
                      const int32_t *depends, size_t n);

/* Returns the variable that has a name. */
int32_t qprep_lookup(qprep_solver *solver, const char *name);

/* Returns the name of a variable. A variable without a name is called by its number. */
const char *qprep_name(qprep_solver *solver, int32_t var);

/* Adds a gate and returns its literal, which can be used in clauses, gates, requirements and
 * assumptions. Gate numbers count down from near 2^31, and no number is given twice. */
int32_t qprep_gate(qprep_solver *solver, int kind, const int32_t *lits, size_t n);

/* Adds many gates, each given as its kind, its inputs and 0. Returns the number that the next gate
 * will get. */
int32_t qprep_add_gates(qprep_solver *solver, const int32_t *gates, size_t n);

/* Returns a gate that is true if at least k of the literals are true. */
int32_t qprep_at_least(qprep_solver *solver, int k, const int32_t *lits, size_t n);

/* Returns a gate that is true if the weights of the true literals add up to at least k. Weights may
 * be zero or negative. The negated gate says "at most k - 1". */
int32_t qprep_at_least_weighted(qprep_solver *solver, int64_t k, const int32_t *lits,
                                const int64_t *weights, size_t n);

/* Returns a gate that is true unless the premise is true and the conclusion is false. */
int32_t qprep_implies(qprep_solver *solver, int32_t premise, int32_t conclusion);

/* Requires a literal to be true. qprep_explain reports the requirement by name, unless that is
 * NULL. */
int qprep_require(qprep_solver *solver, int32_t lit, const char *name);

/* ---- Words ----
 *
 * Words have the meaning that they have in SMT-LIB. Bit 0 is the least significant, and a Boolean
 * is a word of one bit. Words are normalised as they are built, so x + y - x and y have the same
 * bits. A word lasts until the qprep_pop of the level in which it was made. */

/* Is qprep_declare for words of one width. Returns the first new word; the others have the
 * following numbers. The bits of a word x are variables called x[0], x[1] and so on. */
qprep_word qprep_declare_words(qprep_solver *solver, int quantifier, const char *names, int width,
                               const int32_t *depends, size_t n);

/* Returns the word whose bits are the variables name[0], name[1] and so on. */
qprep_word qprep_lookup_word(qprep_solver *solver, const char *name);

/* Returns the word that has the literals as its bits. */
qprep_word qprep_word_of(qprep_solver *solver, const int32_t *lits, size_t n);

/* Returns a word with a fixed value, such as "200", "-1" or "0xff". The value must fit the width as
 * an unsigned number or in two's complement. */
qprep_word qprep_constant(qprep_solver *solver, const char *value, int width);

/* Applies an operator of SMT-LIB's logic BV, such as "bvadd", "bvult", "=" or "ite". The indices of
 * an operator follow its name, as in "extract 7 0". */
qprep_word qprep_apply(qprep_solver *solver, const char *op, const qprep_word *operands, size_t n);

/* Returns the number of a word's bits. */
int qprep_width(qprep_solver *solver, qprep_word word);

/* Returns the literal of one bit of a word. Bit 0 of a comparison can be required or assumed. */
int32_t qprep_bit(qprep_solver *solver, qprep_word word, int position);

/* Returns a word's unsigned value under the values of qprep_val, written in base 10 or 16. */
const char *qprep_word_value(qprep_solver *solver, qprep_word word, int base);

/* ---- Limits ---- */

/* Limits the time of each later long call. 0 is no limit. */
int qprep_set_timeout(qprep_solver *solver, double seconds);

/* Sets the number of cores (0 is all) and a soft memory limit (0 is none). It must be called before
 * anything is added to the formula. */
int qprep_set_resources(qprep_solver *solver, int threads, int64_t bytes);

/* Sets a callback that stops a long call by returning nonzero. It is called about every 10 ms, on
 * the thread that made the long call. */
int qprep_set_terminate(qprep_solver *solver, void *data, int (*terminate)(void *data));

/* Stops the running call, if any. Any thread may call this function, but no signal handler may. */
int qprep_interrupt(qprep_solver *solver);

/* Makes a long call return QPREP_RUNNING after this time, and go on in the background. With 0, the
 * default, a long call returns only when it has ended. */
int qprep_set_patience(qprep_solver *solver, double seconds);

/* Returns the result of the call in the background, or QPREP_RUNNING again. Until it has returned
 * the result, the only other calls allowed are qprep_interrupt, qprep_best, qprep_cost and
 * qprep_release. */
int qprep_wait(qprep_solver *solver);

/* ---- Solving ---- */

/* Adds an assumption for the next query that does not fail. An assumed variable, of any block, is
 * replaced by its value. An assumed gate must hold as a requirement must. If both literals of an
 * existential are assumed, qprep_solve returns QPREP_FALSE.
 *
 * 0 withdraws all assumptions. As in qprep_add, a 0 is refused directly after a function has failed
 * to return a literal. */
int qprep_assume(qprep_solver *solver, int32_t lit);

/* Returns QPREP_TRUE, QPREP_FALSE or QPREP_UNKNOWN. A long call. */
int qprep_solve(qprep_solver *solver);

/* Returns lit if it is true in the winning move, and -lit if it is false. Assumed variables have
 * their assumed values. Returns 0 if there is no move, for a variable that has no value, and, as a
 * failure, for a gate that reads such a variable.
 *
 * The move assigns the first block that has a variable that was not assumed, if that block's player
 * wins. It includes the assumed variables of the block. Otherwise the move is the outermost block,
 * if that was assumed whole and its player wins. */
int32_t qprep_val(qprep_solver *solver, int32_t lit);

/* Returns 1 if lit is in the core, and else 0. There is a core if all assumptions are in one
 * player's outermost block and that player loses. The core is a subset of the assumptions under
 * which the player already loses. */
int qprep_failed(qprep_solver *solver, int32_t lit);

/* Returns the truth value of a QBF. After QPREP_FALSE, qprep_val and qprep_word_value read the
 * QPREP_COUNTEREXAMPLE. A long call. */
int qprep_find_counterexample(qprep_solver *solver);

/* Returns the truth value. After QPREP_FALSE, the text QPREP_EXPLANATION lists named requirements
 * that cannot hold together. A long call. */
int qprep_explain(qprep_solver *solver);

/* ---- Listing and counting the winning moves ---- */

/* Starts to list the winning moves of the first block that has a variable that is not assumed.
 * Unless project is NULL, the moves are projected on its n variables. */
int qprep_list(qprep_solver *solver, const int32_t *project, size_t n);

/* Returns QPREP_TRUE if it has found another QPREP_CUBE, QPREP_FALSE if no cube is left, or
 * QPREP_UNKNOWN. A variable that a cube leaves out may have either value. No move is in two cubes.
 * A long call. */
int qprep_next(qprep_solver *solver);

/* Goes through all remaining cubes, and returns QPREP_FALSE or QPREP_UNKNOWN. A long call. */
int qprep_skip(qprep_solver *solver);

/* Returns the number of moves in the cubes found so far, written in base 10 or 16. */
const char *qprep_count(qprep_solver *solver, int base);

/* ---- Quantifier elimination ---- */

/* Finds a circuit without quantifiers over the first block that has a variable that is not assumed.
 * The circuit is true for exactly the assignments under which the rest of the formula is true. Unless
 * project is NULL, only its n variables stay, and the block's other variables are eliminated too.
 *
 * Returns QPREP_TRUE once the circuit is stored, whatever the formula's truth value is. At a limit it
 * returns QPREP_UNKNOWN, and no circuit is stored. A long call. */
int qprep_eliminate(qprep_solver *solver, const int32_t *project, size_t n);

/* Adds the gates of the stored circuit to the formula, without requiring them. Returns the literal
 * of the circuit's output, or 0 on failure. */
int32_t qprep_add_elimination(qprep_solver *solver);

/* Writes the stored circuit: as AIGER if the path ends in .aig or .aag, as SMT-LIB if it ends in
 * .smt2, and else as QCIR. A path that names another format is an error. */
int qprep_write_elimination(qprep_solver *solver, const char *path);

/* ---- Optimising ---- */

/* Looks for the winning move in which the true literals among lits have the least total weight, or
 * the greatest if maximize is not 0. A literal may be a gate that the move determines. Weights may
 * be zero or negative, and NULL gives each literal the weight 1.
 *
 * Returns the truth value once qprep_val gives the best move, or no move wins. At a limit it
 * returns QPREP_UNKNOWN, and qprep_val gives the best move so far. A long call. */
int qprep_optimize(qprep_solver *solver, const int32_t *lits, const int64_t *weights, size_t n,
                   int maximize);

/* Is qprep_optimize for the unsigned value of a word of at most 62 bits. */
int qprep_optimize_word(qprep_solver *solver, qprep_word word, int maximize);

/* Sets *cost to the total weight of the best move so far and returns 1, or returns 0 if there is no
 * such move. Unless bound is NULL, it sets *bound to a total that no winning move betters. Any
 * thread may call this function, also while an optimisation runs. */
int qprep_best(qprep_solver *solver, int64_t *cost, int64_t *bound);

/* Returns the cost of qprep_best, or -1 if there is none. With negative weights that is
 * ambiguous. */
int64_t qprep_cost(qprep_solver *solver);

/* ---- Strategies ---- */

/* Returns the truth value, and stores the winner's Skolem or Herbrand functions until it is called
 * again. To get a strategy that starts with a certain move, assume that move. A false DQBF has no
 * strategy, and is an error. A long call. */
int qprep_find_strategy(qprep_solver *solver);

/* Gives one solver the stored strategy of another. */
int qprep_copy_strategy(qprep_solver *to, qprep_solver *from);

/* Stores the strategy of a QPREP_STRATEGY text, which may come from another process. */
int qprep_set_strategy(qprep_solver *solver, const char *text);

/* Returns the winner's values for the loser's values. Both are written as in "ready -key[1]
 * x=0x2a", where x is a word; a given word may also be in decimal. wanted names the winner's
 * variables and words to return, or is NULL for all variables. The call fails if a wanted variable
 * depends on a variable that has no value. */
const char *qprep_evaluate(qprep_solver *solver, const char *values, const char *wanted);

/* Writes the strategy as a certificate in AIGER: binary if the path ends in .aig, and text if it
 * ends in .aag. A path that names another format is an error. */
int qprep_write_strategy(qprep_solver *solver, const char *path);

/* ---- Preprocessing ---- */

/* Sets the options --only, --skip and --keep-outer for qprep_simplify. Either list may be NULL. */
int qprep_set_techniques(qprep_solver *solver, const char *only, const char *skip, int keep_outer);

/* Runs the preprocessor on a copy of the formula. Returns the truth value if the preprocessor finds
 * it, and else QPREP_UNKNOWN. effort is a value of --effort, or NULL. A long call. */
int qprep_simplify(qprep_solver *solver, const char *effort);

/* Turns a verdict and a winning move for the simplified formula into the QPREP_MOVE for the
 * original formula. */
int qprep_extend(qprep_solver *solver, int truth, const int32_t *move, size_t n);

/* Makes qprep_extend use the given QPREP_MAP text, in place of the last qprep_simplify's map. */
int qprep_set_map(qprep_solver *solver, const char *text);

/* ---- Results as arrays ---- */

enum {
  /* The winning move; see qprep_val. */
  QPREP_MOVE,
  /* The assumptions that already lose; see qprep_failed. */
  QPREP_CORE,
  /* The cube that qprep_next found. */
  QPREP_CUBE,
  /* The variables over which qprep_list lists moves. */
  QPREP_LISTED,
  /* For each block: its quantifier, its variables and 0. Then, for each existential with a
   * dependency set: QPREP_DEPENDS, the variable, the set and 0. */
  QPREP_PREFIX,
  /* The prefix of the simplified formula, in the form of QPREP_PREFIX. */
  QPREP_SIMPLIFIED_PREFIX,
  /* The clauses of the simplified formula, each ended by 0. */
  QPREP_SIMPLIFIED_CLAUSES,
  /* The result of qprep_find_counterexample: the assumed values, a candidate for the other
   * outermost existentials, and a move of the next universal block that beats the candidate. The
   * candidate satisfies the assumed gates if any candidate does. */
  QPREP_COUNTEREXAMPLE
};

/* Sets *lits and *n to a result and returns 1, or returns 0 if the solver has no such result. If
 * both pointers are NULL, it only tells whether there is a result. */
int qprep_get(qprep_solver *solver, int what, const int32_t **lits, size_t *n);

/* ---- Results as text ---- */

enum {
  /* The JSON report of qprep_simplify, as --stats writes it. "decided_by" names the technique that
   * decided the formula. "fixed" and "removed" give the fate of each variable that is gone. */
  QPREP_STATISTICS,
  /* The map of qprep_simplify, as --map writes it. */
  QPREP_MAP,
  /* The names of the requirements that qprep_explain found, one on each line. */
  QPREP_EXPLANATION,
  /* The names of the loser's variables in the strategy, one on each line. */
  QPREP_STRATEGY_INPUTS,
  /* The names of the winner's variables in the strategy, one on each line. */
  QPREP_STRATEGY_OUTPUTS,
  /* The whole strategy, for qprep_set_strategy. */
  QPREP_STRATEGY,
  /* The bit-vector constants of the SMT-LIB script that qprep_read has read, one name on each line,
   * for qprep_lookup_word. */
  QPREP_SCRIPT_WORDS
};

/* Returns a result, or NULL if the solver has no such result. */
const char *qprep_text(qprep_solver *solver, int what);

#ifdef __cplusplus
}
#endif

#endif
