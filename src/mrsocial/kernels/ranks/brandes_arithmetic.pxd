from libc.stdint cimport int32_t, int64_t


cdef extern from "ranks/brandes.h" nogil:
    enum:
        BATCH
        LIMBS
        LIMB_BITS
    ctypedef struct wide_t:
        double value
        int32_t scale
    ctypedef struct factors_t:
        double target, onward, credit
    ctypedef struct moments_t:
        double total, squares
    void add_wide(wide_t* sum, wide_t term)
    wide_t normalised(wide_t count)
    factors_t factors_at(int32_t level, bint tapered)
    double DEPENDENCY(factors_t factors, double count, double shares)
    double SHARE(factors_t factors, double weight, double count, double shares)
    void add_fixed(int64_t* limbs, double value)
    void add_dependency(moments_t* moments, double dependency)
    void add_moments(int64_t* limbs, moments_t moments)
