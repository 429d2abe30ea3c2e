#include "kernels/kernels.h"

#ifdef HIDDENGRAPH_X86_KERNELS

#include <immintrin.h>

#include <algorithm>
#include <cmath>
#include <cstdint>

#define KERNEL __attribute__((target("avx512f")))
#define HELPER KERNEL __attribute__((always_inline)) inline

namespace hiddengraph::kernels {
namespace {

namespace wide {

using Real = double;
using Pack = __m512d;
constexpr Size kLanes = 8;
constexpr int kTilePacks = 4;
constexpr int kTileColumns = 6;

// GCC 12 warns inside its own unmasked forms of several intrinsics, so these pass a full mask.
constexpr __mmask8 kAll = 0xFF;

HELPER __mmask8 first_lanes(Size count) { return static_cast<__mmask8>((1U << count) - 1); }
HELPER Pack load(const double* x) { return _mm512_loadu_pd(x); }
HELPER void store(double* x, Pack value) { _mm512_storeu_pd(x, value); }
HELPER Pack load_first(const double* x, Size count) {
  return _mm512_maskz_loadu_pd(first_lanes(count), x);
}
HELPER void store_first(double* x, Pack value, Size count) {
  _mm512_mask_storeu_pd(x, first_lanes(count), value);
}
HELPER Pack load_single(const float* x) { return _mm512_maskz_cvtps_pd(kAll, _mm256_loadu_ps(x)); }
HELPER void store_single(float* x, Pack a) { _mm256_storeu_ps(x, _mm512_maskz_cvtpd_ps(kAll, a)); }
HELPER Pack splat(double value) { return _mm512_set1_pd(value); }
HELPER Pack fused(Pack a, Pack b, Pack c) { return _mm512_fmadd_pd(a, b, c); }
HELPER Pack larger(Pack a, Pack b) { return _mm512_maskz_max_pd(kAll, a, b); }
HELPER Pack smaller(Pack a, Pack b) { return _mm512_maskz_min_pd(kAll, a, b); }
HELPER unsigned nonzero_bits(Pack a) { return _mm512_cmp_pd_mask(a, splat(0), _CMP_NEQ_UQ); }

HELPER double total(Pack a) {
  a += _mm512_maskz_shuffle_f64x2(kAll, a, a, 0x4E);
  a += _mm512_maskz_shuffle_f64x2(kAll, a, a, 0xB1);
  return a[0] + a[1];
}

HELPER void transpose(Pack (&tile)[kLanes]) {
  Pack pairs[kLanes];
  Pack quads[kLanes];
#pragma GCC unroll 4
  for (int k = 0; k < kLanes; k += 2) {
    pairs[k] = _mm512_maskz_unpacklo_pd(kAll, tile[k], tile[k + 1]);
    pairs[k + 1] = _mm512_maskz_unpackhi_pd(kAll, tile[k], tile[k + 1]);
  }
#pragma GCC unroll 4
  for (int m = 0; m < 4; ++m) {
    const int k = m / 2 * 4 + m % 2;
    quads[k] = _mm512_maskz_shuffle_f64x2(kAll, pairs[k], pairs[k + 2], 0x88);
    quads[k + 2] = _mm512_maskz_shuffle_f64x2(kAll, pairs[k], pairs[k + 2], 0xDD);
  }
#pragma GCC unroll 4
  for (int k = 0; k < 4; ++k) {
    tile[k] = _mm512_maskz_shuffle_f64x2(kAll, quads[k], quads[k + 4], 0x88);
    tile[k + 4] = _mm512_maskz_shuffle_f64x2(kAll, quads[k], quads[k + 4], 0xDD);
  }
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
using Pack = __m512;
constexpr Size kLanes = 16;
constexpr int kTilePacks = 4;
constexpr int kTileColumns = 6;
constexpr __mmask16 kAll = 0xFFFF;

HELPER __mmask16 first_lanes(Size count) { return static_cast<__mmask16>((1U << count) - 1); }
HELPER Pack load(const float* x) { return _mm512_loadu_ps(x); }
HELPER void store(float* x, Pack value) { _mm512_storeu_ps(x, value); }
HELPER Pack load_first(const float* x, Size count) {
  return _mm512_maskz_loadu_ps(first_lanes(count), x);
}
HELPER void store_first(float* x, Pack value, Size count) {
  _mm512_mask_storeu_ps(x, first_lanes(count), value);
}
HELPER Pack splat(float value) { return _mm512_set1_ps(value); }
HELPER Pack fused(Pack a, Pack b, Pack c) { return _mm512_fmadd_ps(a, b, c); }
HELPER Pack larger(Pack a, Pack b) { return _mm512_maskz_max_ps(kAll, a, b); }
HELPER Pack smaller(Pack a, Pack b) { return _mm512_maskz_min_ps(kAll, a, b); }
HELPER unsigned nonzero_bits(Pack a) { return _mm512_cmp_ps_mask(a, splat(0), _CMP_NEQ_UQ); }

HELPER float total(Pack a) {
  a += _mm512_maskz_shuffle_f32x4(kAll, a, a, 0x4E);
  a += _mm512_maskz_shuffle_f32x4(kAll, a, a, 0xB1);
  a += _mm512_maskz_permute_ps(kAll, a, 0x4E);
  return a[0] + a[1];
}

// Transposes each 4 by 4 block, and then the blocks.
HELPER void transpose(Pack (&tile)[kLanes]) {
#pragma GCC unroll 4
  for (int k = 0; k < kLanes; k += 4) {
    const Pack low = _mm512_maskz_unpacklo_ps(kAll, tile[k], tile[k + 1]);
    const Pack high = _mm512_maskz_unpackhi_ps(kAll, tile[k], tile[k + 1]);
    const Pack next_low = _mm512_maskz_unpacklo_ps(kAll, tile[k + 2], tile[k + 3]);
    const Pack next_high = _mm512_maskz_unpackhi_ps(kAll, tile[k + 2], tile[k + 3]);
    tile[k] = _mm512_maskz_shuffle_ps(kAll, low, next_low, 0x44);
    tile[k + 1] = _mm512_maskz_shuffle_ps(kAll, low, next_low, 0xEE);
    tile[k + 2] = _mm512_maskz_shuffle_ps(kAll, high, next_high, 0x44);
    tile[k + 3] = _mm512_maskz_shuffle_ps(kAll, high, next_high, 0xEE);
  }
#pragma GCC unroll 4
  for (int k = 0; k < 4; ++k) {
    const Pack even = _mm512_maskz_shuffle_f32x4(kAll, tile[k], tile[k + 4], 0x88);
    const Pack odd = _mm512_maskz_shuffle_f32x4(kAll, tile[k], tile[k + 4], 0xDD);
    const Pack next_even = _mm512_maskz_shuffle_f32x4(kAll, tile[k + 8], tile[k + 12], 0x88);
    const Pack next_odd = _mm512_maskz_shuffle_f32x4(kAll, tile[k + 8], tile[k + 12], 0xDD);
    tile[k] = _mm512_maskz_shuffle_f32x4(kAll, even, next_even, 0x88);
    tile[k + 4] = _mm512_maskz_shuffle_f32x4(kAll, odd, next_odd, 0x88);
    tile[k + 8] = _mm512_maskz_shuffle_f32x4(kAll, even, next_even, 0xDD);
    tile[k + 12] = _mm512_maskz_shuffle_f32x4(kAll, odd, next_odd, 0xDD);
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
constexpr Table kTable = wide::make_table("avx512", wide::multiply, &kIncrements);

}  // namespace

const Table& avx512_table() { return kTable; }

}  // namespace hiddengraph::kernels

#endif  // HIDDENGRAPH_X86_KERNELS
