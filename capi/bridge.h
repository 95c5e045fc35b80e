/* Declarations that the Go side needs besides the public header. */
#pragma once
#include <stdlib.h>

#include "qprep.h"

/* Go has no const. With these names an exported function can have exactly the type that qprep.h
 * declares, and the C compiler checks that it does. */
typedef const char const_char;
typedef const int32_t const_int32;
typedef const int64_t const_int64;

typedef int (*terminate_callback)(void *);

/* Go cannot call a C function pointer directly. */
static inline int call_terminate(terminate_callback terminate, uintptr_t data) {
  return terminate((void *)data);
}
