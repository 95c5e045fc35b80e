/* What the Go side needs besides the public header. Go has no const, so these names stand for it, and the
 * compiler holds each exported function against its declaration. */
#pragma once
#include <stdlib.h>

#include "qprep.h"

typedef const char const_char;
typedef const int32_t const_int32;
typedef const int64_t const_int64;
typedef int (*terminate_callback)(void *);

static inline int call_terminate(terminate_callback terminate, uintptr_t data) { return terminate((void *)data); }
