/* For each signature of libm.def: its precision, its real arguments, and how to call it. */
#ifndef IMPLS_PRELOAD_TESTS_SIGNATURES_H
#define IMPLS_PRELOAD_TESTS_SIGNATURES_H

#define SHAPE_D_D false, 1
#define SHAPE_F_F true, 1
#define SHAPE_D_DD false, 2
#define SHAPE_F_FF true, 2
#define SHAPE_D_ID false, 1
#define SHAPE_F_IF true, 1
#define SHAPE_DD_D false, 1
#define SHAPE_FF_F true, 1

#define CALL_D_D(f) out[0].as_double = f(in->x.as_double)
#define CALL_F_F(f) out[0].as_float = f(in->x.as_float)
#define CALL_D_DD(f) out[0].as_double = f(in->x.as_double, in->y.as_double)
#define CALL_F_FF(f) out[0].as_float = f(in->x.as_float, in->y.as_float)
#define CALL_D_ID(f) out[0].as_double = f(in->order, in->x.as_double)
#define CALL_F_IF(f) out[0].as_float = f(in->order, in->x.as_float)
#define CALL_DD_D(f) f(in->x.as_double, &out[0].as_double, &out[1].as_double)
#define CALL_FF_F(f) f(in->x.as_float, &out[0].as_float, &out[1].as_float)

#endif
