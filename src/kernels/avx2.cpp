#include "kernels/kernels.h"

#ifdef HIDDENGRAPH_X86_KERNELS

#include <immintrin.h>

#include <algorithm>
#include <cmath>
#include <cstdint>

#define KERNEL __attribute__((target("avx2,fma")))
#define HELPER KERNEL __attribute__((always_inline)) inline

namespace hiddengraph::kernels {
namespace {

namespace wide {

using Real = double;
using Pack = __m256d;
constexpr Size kLanes = 4;
constexpr int kTilePacks = 3;
constexpr int kTileColumns = 4;

HELPER __m256i first_lanes(Size count) {
  return _mm256_cmpgt_epi64(_mm256_set1_epi64x(count), _mm256_setr_epi64x(0, 1, 2, 3));
}
HELPER Pack load(const double* x) { return _mm256_loadu_pd(x); }
HELPER void store(double* x, Pack value) { _mm256_storeu_pd(x, value); }
HELPER Pack load_first(const double* x, Size count) {
  return _mm256_maskload_pd(x, first_lanes(count));
}
HELPER void store_first(double* x, Pack value, Size count) {
  _mm256_maskstore_pd(x, first_lanes(count), value);
}
HELPER Pack load_single(const float* x) { return _mm256_cvtps_pd(_mm_loadu_ps(x)); }
HELPER void store_single(float* x, Pack a) { _mm_storeu_ps(x, _mm256_cvtpd_ps(a)); }
HELPER Pack splat(double value) { return _mm256_set1_pd(value); }
HELPER Pack fused(Pack a, Pack b, Pack c) { return _mm256_fmadd_pd(a, b, c); }
HELPER Pack larger(Pack a, Pack b) { return _mm256_max_pd(a, b); }
HELPER Pack smaller(Pack a, Pack b) { return _mm256_min_pd(a, b); }
HELPER unsigned nonzero_bits(Pack a) {
  return _mm256_movemask_pd(_mm256_cmp_pd(a, splat(0), _CMP_NEQ_UQ));
}

HELPER double total(Pack a) {
  a += _mm256_permute2f128_pd(a, a, 1);
  return a[0] + a[1];
}

HELPER void transpose(Pack (&tile)[kLanes]) {
  const Pack even_left = _mm256_unpacklo_pd(tile[0], tile[1]);
  const Pack odd_left = _mm256_unpackhi_pd(tile[0], tile[1]);
  const Pack even_right = _mm256_unpacklo_pd(tile[2], tile[3]);
  const Pack odd_right = _mm256_unpackhi_pd(tile[2], tile[3]);
  tile[0] = _mm256_permute2f128_pd(even_left, even_right, 0x20);
  tile[1] = _mm256_permute2f128_pd(odd_left, odd_right, 0x20);
  tile[2] = _mm256_permute2f128_pd(even_left, even_right, 0x31);
  tile[3] = _mm256_permute2f128_pd(odd_left, odd_right, 0x31);
}

#include "kernels/product.h"
#include "kernels/sparse_product.h"
#include "kernels/tiles.h"
// These build on tiles.h.
#include "kernels/loops.h"
#include "kernels/origin.h"

}  // namespace wide

namespace single {

using Real = float;
using Pack = __m256;
constexpr Size kLanes = 8;
constexpr int kTilePacks = 3;
constexpr int kTileColumns = 4;

HELPER __m256i first_lanes(Size count) {
  return _mm256_cmpgt_epi32(_mm256_set1_epi32(static_cast<int>(count)),
                            _mm256_setr_epi32(0, 1, 2, 3, 4, 5, 6, 7));
}
HELPER Pack load(const float* x) { return _mm256_loadu_ps(x); }
HELPER void store(float* x, Pack value) { _mm256_storeu_ps(x, value); }
HELPER Pack load_first(const float* x, Size count) {
  return _mm256_maskload_ps(x, first_lanes(count));
}
HELPER void store_first(float* x, Pack value, Size count) {
  _mm256_maskstore_ps(x, first_lanes(count), value);
}
HELPER Pack splat(float value) { return _mm256_set1_ps(value); }
HELPER Pack fused(Pack a, Pack b, Pack c) { return _mm256_fmadd_ps(a, b, c); }
HELPER Pack larger(Pack a, Pack b) { return _mm256_max_ps(a, b); }
HELPER Pack smaller(Pack a, Pack b) { return _mm256_min_ps(a, b); }
HELPER unsigned nonzero_bits(Pack a) {
  return _mm256_movemask_ps(_mm256_cmp_ps(a, splat(0), _CMP_NEQ_UQ));
}

HELPER float total(Pack a) {
  a += _mm256_permute2f128_ps(a, a, 1);
  a += _mm256_permute_ps(a, 0x4E);
  return a[0] + a[1];
}

// Transposes each 4 by 4 block, and then the blocks.
HELPER void transpose(Pack (&tile)[kLanes]) {
#pragma GCC unroll 2
  for (int k = 0; k < kLanes; k += 4) {
    const Pack low = _mm256_unpacklo_ps(tile[k], tile[k + 1]);
    const Pack high = _mm256_unpackhi_ps(tile[k], tile[k + 1]);
    const Pack next_low = _mm256_unpacklo_ps(tile[k + 2], tile[k + 3]);
    const Pack next_high = _mm256_unpackhi_ps(tile[k + 2], tile[k + 3]);
    tile[k] = _mm256_shuffle_ps(low, next_low, 0x44);
    tile[k + 1] = _mm256_shuffle_ps(low, next_low, 0xEE);
    tile[k + 2] = _mm256_shuffle_ps(high, next_high, 0x44);
    tile[k + 3] = _mm256_shuffle_ps(high, next_high, 0xEE);
  }
#pragma GCC unroll 4
  for (int k = 0; k < 4; ++k) {
    const Pack first = _mm256_permute2f128_ps(tile[k], tile[k + 4], 0x20);
    tile[k + 4] = _mm256_permute2f128_ps(tile[k], tile[k + 4], 0x31);
    tile[k] = first;
  }
}

#include "kernels/product.h"
#include "kernels/sparse_product.h"
#include "kernels/tiles.h"
// This builds on tiles.h.
#include "kernels/increment_steps.h"

}  // namespace single

constexpr IncrementTable kIncrements{
    wide::begin_increments, single::multiply,       single::multiply_sparse, single::skew,
    single::descend_graph,  single::descend_hidden, wide::finish_increments};
constexpr Table kTable = wide::make_table("avx2", wide::multiply, &kIncrements);

}  // namespace

const Table& avx2_table() { return kTable; }

}  // namespace hiddengraph::kernels

#endif  // HIDDENGRAPH_X86_KERNELS
