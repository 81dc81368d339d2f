/*
 * The C types of the functions in libm.def, and how each turns into words. For a signature S:
 *
 *   S_RESULT, S_PARAMETERS, S_ARGUMENTS   the prototype, and the names to pass on
 *   S_TYPES                               of the arguments, then of the results (fields.h)
 *   S_KEY                                 the key's initialiser
 *   S_COMPUTE(real, value)                calls the function, and puts its results into words
 *   S_RETURN(value)                       hands those words to the caller
 */
#ifndef MEMO_PRELOAD_SIGNATURES_H
#define MEMO_PRELOAD_SIGNATURES_H

#include "impls/preload/fields.h"

#define SIGNATURES(X) X(D_D) X(F_F) X(D_DD) X(F_FF) X(D_ID) X(F_IF) X(DD_D) X(FF_F)

#define D_D_RESULT double
#define D_D_PARAMETERS double x
#define D_D_ARGUMENTS x
#define D_D_TYPES "d", "d"
#define D_D_KEY memo_double_bits(x)
#define D_D_COMPUTE(real, value) (value)[0] = memo_double_bits((real)(x))
#define D_D_RETURN(value) return memo_bits_double((value)[0])

#define F_F_RESULT float
#define F_F_PARAMETERS float x
#define F_F_ARGUMENTS x
#define F_F_TYPES "f", "f"
#define F_F_KEY memo_float_bits(x)
#define F_F_COMPUTE(real, value) (value)[0] = memo_float_bits((real)(x))
#define F_F_RETURN(value) return memo_bits_float((value)[0])

#define D_DD_RESULT double
#define D_DD_PARAMETERS double x, double y
#define D_DD_ARGUMENTS x, y
#define D_DD_TYPES "dd", "d"
#define D_DD_KEY memo_double_bits(x), memo_double_bits(y)
#define D_DD_COMPUTE(real, value) (value)[0] = memo_double_bits((real)(x, y))
#define D_DD_RETURN D_D_RETURN

#define F_FF_RESULT float
#define F_FF_PARAMETERS float x, float y
#define F_FF_ARGUMENTS x, y
#define F_FF_TYPES "ff", "f"
#define F_FF_KEY (memo_float_bits(x) | memo_float_bits(y) << 32)
#define F_FF_COMPUTE(real, value) (value)[0] = memo_float_bits((real)(x, y))
#define F_FF_RETURN F_F_RETURN

#define D_ID_RESULT double
#define D_ID_PARAMETERS int n, double x
#define D_ID_ARGUMENTS n, x
#define D_ID_TYPES "id", "d"
#define D_ID_KEY (uint32_t) n, memo_double_bits(x)
#define D_ID_COMPUTE(real, value) (value)[0] = memo_double_bits((real)(n, x))
#define D_ID_RETURN D_D_RETURN

#define F_IF_RESULT float
#define F_IF_PARAMETERS int n, float x
#define F_IF_ARGUMENTS n, x
#define F_IF_TYPES "if", "f"
#define F_IF_KEY ((uint32_t)n | memo_float_bits(x) << 32)
#define F_IF_COMPUTE(real, value) (value)[0] = memo_float_bits((real)(n, x))
#define F_IF_RETURN F_F_RETURN

#define DD_D_RESULT void
#define DD_D_PARAMETERS double x, double *sine, double *cosine
#define DD_D_ARGUMENTS x, sine, cosine
#define DD_D_TYPES "d", "dd"
#define DD_D_KEY D_D_KEY
#define DD_D_COMPUTE(real, value)                                                                  \
    double pair[2];                                                                                \
    (real)(x, &pair[0], &pair[1]);                                                                 \
    (value)[0] = memo_double_bits(pair[0]);                                                        \
    (value)[1] = memo_double_bits(pair[1])
#define DD_D_RETURN(value)                                                                         \
    *sine = memo_bits_double((value)[0]);                                                          \
    *cosine = memo_bits_double((value)[1]);                                                        \
    return

#define FF_F_RESULT void
#define FF_F_PARAMETERS float x, float *sine, float *cosine
#define FF_F_ARGUMENTS x, sine, cosine
#define FF_F_TYPES "f", "ff"
#define FF_F_KEY F_F_KEY
#define FF_F_COMPUTE(real, value)                                                                  \
    float pair[2];                                                                                 \
    (real)(x, &pair[0], &pair[1]);                                                                 \
    (value)[0] = memo_float_bits(pair[0]) | memo_float_bits(pair[1]) << 32
#define FF_F_RETURN(value)                                                                         \
    *sine = memo_bits_float((value)[0]);                                                           \
    *cosine = memo_bits_float((value)[0] >> 32);                                                   \
    return

#endif
