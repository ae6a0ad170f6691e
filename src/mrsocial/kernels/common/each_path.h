/* Compiles the header named by PATH_TEMPLATE once per vector path.
 *
 * In that header, VARIANT(name) gives each function's name and PATH_BITS is 64, 256 or 512.
 * Callers pick a variant with FOR_PATH(path, name). Include system headers before this one. */
#include "common/cpu.h"

#define VARIANT(name) name##_portable
#define PATH_BITS 64
#include PATH_TEMPLATE
#undef VARIANT
#undef PATH_BITS

#ifdef HAVE_VECTOR_PATHS
#define PRAGMA(words) _Pragma(#words)
#ifdef __clang__
#define BEGIN_TARGET(list) PRAGMA(clang attribute push(__attribute__((target(list))), apply_to = function))
#define END_TARGET PRAGMA(clang attribute pop)
#else
#define BEGIN_TARGET(list) PRAGMA(GCC push_options) PRAGMA(GCC target(list))
#define END_TARGET PRAGMA(GCC pop_options)
#endif

BEGIN_TARGET("avx2,bmi,bmi2,popcnt")
#define VARIANT(name) name##_avx2
#define PATH_BITS 256
#include PATH_TEMPLATE
#undef VARIANT
#undef PATH_BITS
END_TARGET

BEGIN_TARGET("avx2,bmi,bmi2,popcnt,avx512f,avx512bw,avx512dq,avx512vl,avx512vpopcntdq")
#define VARIANT(name) name##_avx512
#define PATH_BITS 512
#include PATH_TEMPLATE
#undef VARIANT
#undef PATH_BITS
END_TARGET
#endif

#undef PATH_TEMPLATE
