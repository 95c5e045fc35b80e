/* qprep: solve and simplify quantified Boolean formulas, in the manner of IPASIR.
 *
 * Variables count from 1, and a literal is a variable or its negative. A function that returns int gives a
 * negative code if it fails. It has then changed nothing, and qprep_error says why.
 *
 * A solver is for one thread at a time, except for qprep_interrupt. Strings and arrays that it returns are
 * valid until its next call that returns one. The library does not work in the child of a fork.
 *
 * The library contains the Go runtime, which runs on small stacks. So every signal handler of the host program must be
 * installed with SA_ONSTACK. */
#ifndef QPREP_H
#define QPREP_H

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct qprep_solver qprep_solver;

enum {
  QPREP_OK = 0,
  QPREP_UNKNOWN = 0, /* a limit or an interruption came first */
  QPREP_RUNNING = 1, /* see qprep_set_patience */
  QPREP_TRUE = 10,
  QPREP_FALSE = 20,
  QPREP_BAD_ARGUMENT = -1,
  QPREP_BAD_STATE = -2, /* the call does not fit the calls before it */
  QPREP_BAD_FILE = -3,  /* the file is no formula */
  QPREP_IO_ERROR = -4,
  QPREP_INTERNAL_ERROR = -5 /* a fault in qprep; release the solver */
};

enum { QPREP_EXISTS = 'e', QPREP_FORALL = 'a', QPREP_DEPENDS = 'd' };
enum { QPREP_AND = '&', QPREP_OR = '|', QPREP_XOR = '^', QPREP_ITE = '?' };

/* The name and version of the library. */
const char *qprep_signature(void);
/* Returns a solver with the empty formula, which uses one thread. */
qprep_solver *qprep_init(void);
/* Ends a running call and frees the solver. NULL is ignored. */
void qprep_release(qprep_solver *solver);
/* The message of the solver's last error, or one that says that there is no such solver. */
const char *qprep_error(qprep_solver *solver);
/* Takes the oldest warning, or returns an empty string: an oddity of a file that was read, or variables that are in
 * no block of a formula that has blocks. */
const char *qprep_warning(qprep_solver *solver);

/* Building the formula */

/* Replaces the formula by that of a file: QDIMACS, DQDIMACS, QCIR, DQCIR or QAIGER, plain or compressed. */
int qprep_read(qprep_solver *solver, const char *path);
/* Adds a block of new variables inside all others. */
int qprep_add_block(qprep_solver *solver, int quantifier, const int32_t *vars, size_t n);
/* Adds new variables to a block. Blocks count from 1; block 0 has the free variables. */
int qprep_add_variables(qprep_solver *solver, int block, const int32_t *vars, size_t n);
/* Adds a literal to the current clause, or with 0 ends it. A variable in no block becomes free. */
int qprep_add(qprep_solver *solver, int32_t lit);
/* Adds whole clauses, each ended by 0. */
int qprep_add_clauses(qprep_solver *solver, const int32_t *lits, size_t n);
/* Adds lines of a prefix, in the form of QPREP_PREFIX, and then whole clauses. */
int qprep_add_formula(qprep_solver *solver, const int32_t *prefix, size_t prefix_size, const int32_t *lits, size_t n);
/* qprep_pop takes back all that was added since the matching qprep_push. */
int qprep_push(qprep_solver *solver);
int qprep_pop(qprep_solver *solver);
/* The variable of a name, or a negative code; and the name of a variable, or NULL. */
int32_t qprep_lookup(qprep_solver *solver, const char *name);
const char *qprep_name(qprep_solver *solver, int32_t var);

/* Modelling by name. The functions that return a number give a positive one, or a negative code. */

/* Adds variables inside all others, with a name on each line of names. It returns the first; the others follow it.
 * Unless depends is NULL, they are existentials that depend on just those n universals. */
int32_t qprep_declare(qprep_solver *solver, int quantifier, const char *names, const int32_t *depends, size_t n);
/* Adds a gate, and returns its literal. That may stand in clauses, gates, requirements and assumptions. Gates count
 * down from a number near 2^31, and none is given twice. */
int32_t qprep_gate(qprep_solver *solver, int kind, const int32_t *lits, size_t n);
/* Adds many gates, each as its kind, its inputs and 0. It returns the number that the next gate will get. */
int32_t qprep_add_gates(qprep_solver *solver, const int32_t *gates, size_t n);
/* Returns a gate that is true if at least k of the literals are. */
int32_t qprep_at_least(qprep_solver *solver, int k, const int32_t *lits, size_t n);
/* Demands a literal. The name, which may be NULL, is for qprep_explain. */
int qprep_require(qprep_solver *solver, int32_t lit, const char *name);
/* Writes the formula as its name's ending says: .qcir, .dqcir, .qdimacs, .dqdimacs, or QAIGER as .qaig, .aag or .aig. */
int qprep_write(qprep_solver *solver, const char *path);

/* Limits */

/* Limits each later call; 0 is no limit. */
int qprep_set_timeout(qprep_solver *solver, double seconds);
/* Sets the cores (0 is all) and a soft memory limit (0 is none). It must come before the formula. */
int qprep_set_resources(qprep_solver *solver, int threads, int64_t bytes);
/* The callback is asked about every 10 ms, on the calling thread, and stops a call by returning nonzero. */
int qprep_set_terminate(qprep_solver *solver, void *data, int (*terminate)(void *data));
/* Stops the running call, if any. Any thread may call it, but no signal handler. */
int qprep_interrupt(qprep_solver *solver);
/* With a positive time, a long call returns QPREP_RUNNING after it and goes on in the background. Until
 * qprep_wait has returned its result, only qprep_interrupt and qprep_release may be called besides. */
int qprep_set_patience(qprep_solver *solver, double seconds);
int qprep_wait(qprep_solver *solver);

/* Questions */

/* Replaces a variable of any block by a value, or demands a gate, for the next question that does not fail.
 * 0 withdraws the assumptions so far. With both literals of an existential, qprep_solve gives QPREP_FALSE. */
int qprep_assume(qprep_solver *solver, int32_t lit);
/* Returns QPREP_TRUE, QPREP_FALSE or QPREP_UNKNOWN. A long call. */
int qprep_solve(qprep_solver *solver);
/* Returns lit or -lit as the winning move has it, or 0. The move is that of the first block with a variable
 * that is not assumed, with the block's assumptions; if that player loses, the assumed outermost block. */
int32_t qprep_val(qprep_solver *solver, int32_t lit);
/* Returns 1 if lit is in the core, and else 0. There is a core if all assumptions are in one player's
 * outermost block and that player loses; it already loses with those of the core. */
int qprep_failed(qprep_solver *solver, int32_t lit);

/* Starts to list the winning moves of the first block with a variable that is not assumed. Unless project is
 * NULL, only its variables count. */
int qprep_list(qprep_solver *solver, const int32_t *project, size_t n);
/* Returns QPREP_TRUE with another QPREP_CUBE, QPREP_FALSE if none is left, or QPREP_UNKNOWN. A variable that
 * a cube leaves out may have either value, and no move is in two cubes. A long call. */
int qprep_next(qprep_solver *solver);
/* Goes through all cubes that are left, and returns QPREP_FALSE or QPREP_UNKNOWN. A long call. */
int qprep_skip(qprep_solver *solver);
/* The number of moves in the cubes so far, in hexadecimal or decimal as base says; NULL on an error. */
const char *qprep_count(qprep_solver *solver, int base);

/* Returns the truth value, and for QPREP_FALSE a QPREP_EXPLANATION. A long call. */
int qprep_explain(qprep_solver *solver);

/* Looks for the winning first move with the least, or greatest, total weight of the true literals among lits. weights
 * are positive, or NULL for ones. It returns the truth value once the move of qprep_val is the best or there is none,
 * and QPREP_UNKNOWN at a limit, when that move is the best so far. A long call. */
int qprep_optimize(qprep_solver *solver, const int32_t *lits, const int64_t *weights, size_t n, int maximize);
/* The total of the best move so far, or -1. Any thread may ask, also while qprep_optimize runs. */
int64_t qprep_cost(qprep_solver *solver);

/* Returns the truth value, and keeps the winner's functions until the next such call. Assume a move to get a strategy
 * that starts with it. A false DQBF is an error. A long call. */
int qprep_find_strategy(qprep_solver *solver);
/* Gives one solver the strategy of another. */
int qprep_copy_strategy(qprep_solver *to, qprep_solver *from);
/* Returns the winner's values for the loser's, both as in "key[0] -key[1]". wanted names the outputs, or is NULL for
 * all. The result is NULL if one of them needs an input that has no value. */
const char *qprep_evaluate(qprep_solver *solver, const char *values, const char *wanted);
/* Writes the strategy as a certificate: binary AIGER if the name ends in .aig, and else text. */
int qprep_write_strategy(qprep_solver *solver, const char *path);

/* Sets what --only, --skip and --keep-outer do, for qprep_simplify. The lists may be NULL. */
int qprep_set_techniques(qprep_solver *solver, const char *only, const char *skip, int keep_outer);
/* Runs the preprocessor, and returns the truth value if that finds it. The solver's formula stays as it is.
 * effort is as on the command line, or NULL. A long call. */
int qprep_simplify(qprep_solver *solver, const char *effort);
/* Turns a verdict and a winning move for the simplified formula into the QPREP_MOVE for the solver's. */
int qprep_extend(qprep_solver *solver, int truth, const int32_t *move, size_t n);
/* Makes qprep_extend use the text of a map, in place of that of the last qprep_simplify. */
int qprep_set_map(qprep_solver *solver, const char *text);

/* Results as arrays */

enum {
  QPREP_MOVE,
  QPREP_CORE,
  QPREP_CUBE,
  QPREP_LISTED,            /* the variables that the listing looks at */
  QPREP_PREFIX,            /* for each block its quantifier, its variables and 0; then for each existential with a
                              dependency set QPREP_DEPENDS, the variable, the set and 0 */
  QPREP_SIMPLIFIED_PREFIX, /* likewise */
  QPREP_SIMPLIFIED_CLAUSES /* each ended by 0 */
};

/* Returns 1 and sets *lits and *n if there is such a result, and else 0. */
int qprep_get(qprep_solver *solver, int what, const int32_t **lits, size_t *n);

/* Results as text */

enum {
  QPREP_STATISTICS,      /* of qprep_simplify, as --stats writes them */
  QPREP_MAP,             /* of qprep_simplify, as --map writes it */
  QPREP_EXPLANATION,     /* named requirements that cannot hold together, one a line */
  QPREP_STRATEGY_INPUTS, /* names, one a line */
  QPREP_STRATEGY_OUTPUTS
};

/* Returns NULL if there is no such result. */
const char *qprep_text(qprep_solver *solver, int what);

#ifdef __cplusplus
}
#endif

#endif
