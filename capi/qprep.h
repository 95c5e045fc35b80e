/* qprep: solve and simplify quantified Boolean formulas, in the manner of IPASIR.
 *
 * Variables count from 1, and a literal is a variable or its negative. A function that returns int gives a
 * negative code if it fails. It has then changed nothing, and qprep_error says why.
 *
 * A solver is for one thread at a time, except for qprep_interrupt. Strings and arrays that it returns are
 * valid until its next call that returns one. The library does not work in the child of a fork. */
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

enum { QPREP_EXISTS = 'e', QPREP_FORALL = 'a' };

/* The name and version of the library. */
const char *qprep_signature(void);
/* Returns a solver with the empty formula, which uses one thread. */
qprep_solver *qprep_init(void);
/* Ends a running call and frees the solver. NULL is ignored. */
void qprep_release(qprep_solver *solver);
/* The message of the solver's last error, or one that says that there is no such solver. */
const char *qprep_error(qprep_solver *solver);

/* Building the formula */

/* Replaces the formula by that of a file: QDIMACS, DQDIMACS, QCIR or QAIGER, plain or compressed. */
int qprep_read(qprep_solver *solver, const char *path);
/* Adds a block of new variables inside all others. */
int qprep_add_block(qprep_solver *solver, int quantifier, const int32_t *vars, size_t n);
/* Adds new variables to a block. Blocks count from 1; block 0 has the free variables. */
int qprep_add_variables(qprep_solver *solver, int block, const int32_t *vars, size_t n);
/* Adds a literal to the current clause, or with 0 ends it. A variable in no block becomes free. */
int qprep_add(qprep_solver *solver, int32_t lit);
/* Adds whole clauses, each ended by 0. */
int qprep_add_clauses(qprep_solver *solver, const int32_t *lits, size_t n);
/* qprep_pop takes back the clauses, variables and blocks since the matching qprep_push. */
int qprep_push(qprep_solver *solver);
int qprep_pop(qprep_solver *solver);
/* The variable of a name, or a negative code; and the name of a variable, or NULL. */
int32_t qprep_lookup(qprep_solver *solver, const char *name);
const char *qprep_name(qprep_solver *solver, int32_t var);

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

/* Replaces a variable of any block by a value, for the next qprep_solve, qprep_list or qprep_simplify.
 * 0 withdraws the assumptions so far. */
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

/* Runs the preprocessor, and returns the truth value if that finds it. The solver's formula stays as it is.
 * effort is as on the command line, or NULL. A long call. */
int qprep_simplify(qprep_solver *solver, const char *effort);
/* Turns a verdict and a winning move for the simplified formula into the QPREP_MOVE for the solver's. */
int qprep_extend(qprep_solver *solver, int truth, const int32_t *move, size_t n);

/* Results as arrays */

enum {
  QPREP_MOVE,
  QPREP_CORE,
  QPREP_CUBE,
  QPREP_LISTED,            /* the variables that the listing looks at */
  QPREP_PREFIX,            /* for each block its quantifier, its variables and 0 */
  QPREP_SIMPLIFIED_PREFIX, /* likewise */
  QPREP_SIMPLIFIED_CLAUSES /* each ended by 0 */
};

/* Returns 1 and sets *lits and *n if there is such a result, and else 0. */
int qprep_get(qprep_solver *solver, int what, const int32_t **lits, size_t *n);

#ifdef __cplusplus
}
#endif

#endif
