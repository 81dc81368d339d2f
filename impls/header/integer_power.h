/* std::pow with an int exponent, under memo_libm.h. */
#ifndef MEMO_HEADER_INTEGER_POWER_H
#define MEMO_HEADER_INTEGER_POWER_H

#if defined(__cplusplus) && !defined(__clang__)
/*
 * With our pow in it, g++ finds <cmath>'s template for mixed types too large to inline, and would
 * no longer turn pow(x, 2) into a product. This more specialised one is always inlined.
 */
extern "C" double pow(double, double) noexcept;
extern "C++" {
template <class T> struct memo_promoted {
};
template <> struct memo_promoted<double> {
    using type = double;
};
template <> struct memo_promoted<float> : memo_promoted<double> {
};
template <> struct memo_promoted<int> : memo_promoted<double> {
};
namespace std
{
template <class T>
inline __attribute__((always_inline)) typename memo_promoted<T>::type pow(T base, int exponent)
{
    return ::pow((double)base, (double)exponent);
}
} // namespace std
}
#endif

#endif
