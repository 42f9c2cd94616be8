// The AVX2 and AVX-512 kernels. Only these functions are compiled for those instruction sets, so
// the binary runs on any processor.
#include "store/kernels.h"

#ifdef __x86_64__

#include <immintrin.h>

#define AVX2 __attribute__((target("avx2,bmi,popcnt")))
#define AVX512 __attribute__((target("avx512f,avx512bw,avx512vpopcntdq,avx512vbmi2,bmi2,popcnt")))

AVX2 static __m256i load_half(const Block *block, size_t half) {
    return _mm256_loadu_si256((const __m256i *)block + half);
}

AVX2 static uint32_t store_halves(Block *out, __m256i low, __m256i high) {
    _mm256_storeu_si256((__m256i *)out, low);
    _mm256_storeu_si256((__m256i *)out + 1, high);
    __m256i any = _mm256_or_si256(low, high);
    if (_mm256_testz_si256(any, any)) {
        return 0;
    }
    uint32_t count = 0;
    for (int i = 0; i < BLOCK_WORDS; i++) {
        count += (uint32_t)_mm_popcnt_u64(out->words[i]);
    }
    return count;
}

AVX2 static uint32_t intersect_avx2(Block *out, const Block *left, const Block *right) {
    return store_halves(out, _mm256_and_si256(load_half(left, 0), load_half(right, 0)),
                        _mm256_and_si256(load_half(left, 1), load_half(right, 1)));
}

AVX2 static uint32_t subtract_avx2(Block *out, const Block *left, const Block *right) {
    return store_halves(out, _mm256_andnot_si256(load_half(right, 0), load_half(left, 0)),
                        _mm256_andnot_si256(load_half(right, 1), load_half(left, 1)));
}

AVX2 static void unite_avx2(Block *bitmap, const uint32_t *keys, const Block *blocks,
                            size_t count) {
    for (size_t i = 0; i < count; i++) {
        Block *target = &bitmap[keys[i]];
        for (size_t half = 0; half < 2; half++) {
            __m256i both = _mm256_or_si256(load_half(target, half), load_half(&blocks[i], half));
            _mm256_storeu_si256((__m256i *)target + half, both);
        }
    }
}

// Writes four values at a time, whether or not there are so many, to spare the branches.
AVX2 static uint32_t decode_avx2(const Block *block, uint32_t key, uint32_t *out) {
    uint32_t count = 0;
    for (uint32_t i = 0; i < BLOCK_WORDS; i++) {
        uint64_t word = block->words[i];
        uint32_t base = key << BLOCK_SHIFT | i << 6;
        uint32_t *next = out + count;
        count += (uint32_t)_mm_popcnt_u64(word);
        do {
            for (int j = 0; j < 4; j++) {
                *next++ = base + (uint32_t)_tzcnt_u64(word);
                word = _blsr_u64(word);
            }
        } while (word);
    }
    return count;
}

// Each value is compared with a whole window of `other`, which slides forward.
AVX2 static size_t sift_avx2(const uint32_t *values, size_t count, const uint32_t *other,
                             size_t other_count, bool members, uint32_t *out) {
    size_t kept = 0;
    size_t i = 0;
    size_t j = 0;
    for (; i < count && j + 8 <= other_count; j += 8) {
        __m256i window = _mm256_loadu_si256((const __m256i *)(other + j));
        for (uint32_t last = other[j + 7]; i < count && values[i] <= last; i++) {
            __m256i equal = _mm256_cmpeq_epi32(window, _mm256_set1_epi32((int)values[i]));
            out[kept] = values[i];
            kept += (_mm256_movemask_epi8(equal) != 0) == members;
        }
    }
    return kept + scalar_kernels.sift(values + i, count - i, other + j, other_count - j, members,
                                      out + kept);
}

// A value's rank is the number of smaller ones, so repeats fall on each other and leave gaps.
AVX2 static size_t place_by_rank(uint32_t *values, const uint32_t *ranks, size_t count) {
    uint32_t placed[FEW_VALUES];
    uint64_t used = 0;
    for (size_t i = 0; i < count; i++) {
        placed[ranks[i]] = values[i];
        used |= (uint64_t)1 << ranks[i];
    }
    size_t kept = 0;
    for (; used; used = _blsr_u64(used)) {
        values[kept++] = placed[_tzcnt_u64(used)];
    }
    return kept;
}

// The comparison is of signed numbers, so the top bits are flipped.
AVX2 static size_t sort_few_avx2(uint32_t *values, size_t count) {
    const __m256i top = _mm256_set1_epi32(INT32_MIN);
    uint32_t ranks[FEW_VALUES];
    for (size_t i = 0; i < count; i += 8) {
        __m256i lanes = _mm256_cmpgt_epi32(_mm256_set1_epi32((int)(count - i)),
                                           _mm256_setr_epi32(0, 1, 2, 3, 4, 5, 6, 7));
        __m256i window = _mm256_xor_si256(_mm256_maskload_epi32((int *)values + i, lanes), top);
        __m256i rank = _mm256_setzero_si256();
        for (size_t j = 0; j < count; j++) {
            __m256i other = _mm256_xor_si256(_mm256_set1_epi32((int)values[j]), top);
            rank = _mm256_sub_epi32(rank, _mm256_cmpgt_epi32(window, other));
        }
        _mm256_storeu_si256((__m256i *)(ranks + i), rank);
    }
    return place_by_rank(values, ranks, count);
}

AVX512 static uint32_t store_block(Block *out, __m512i bits) {
    _mm512_storeu_si512(out, bits);
    return (uint32_t)_mm512_reduce_add_epi64(_mm512_popcnt_epi64(bits));
}

AVX512 static uint32_t intersect_avx512(Block *out, const Block *left, const Block *right) {
    return store_block(out, _mm512_and_si512(_mm512_loadu_si512(left), _mm512_loadu_si512(right)));
}

AVX512 static uint32_t subtract_avx512(Block *out, const Block *left, const Block *right) {
    return store_block(out,
                       _mm512_andnot_si512(_mm512_loadu_si512(right), _mm512_loadu_si512(left)));
}

AVX512 static void unite_avx512(Block *bitmap, const uint32_t *keys, const Block *blocks,
                                size_t count) {
    for (size_t i = 0; i < count; i++) {
        Block *target = &bitmap[keys[i]];
        _mm512_storeu_si512(
            target, _mm512_or_si512(_mm512_loadu_si512(target), _mm512_loadu_si512(&blocks[i])));
    }
}

// Packs the positions of a word's bits as bytes, and widens sixteen of them at a time.
AVX512 static uint32_t decode_avx512(const Block *block, uint32_t key, uint32_t *out) {
    const __m512i positions = _mm512_set_epi64(
        0x3f3e3d3c3b3a3938, 0x3736353433323130, 0x2f2e2d2c2b2a2928, 0x2726252423222120,
        0x1f1e1d1c1b1a1918, 0x1716151413121110, 0x0f0e0d0c0b0a0908, 0x0706050403020100);
    __m512i bits = _mm512_loadu_si512(block);
    uint32_t count = 0;
    for (uint32_t used = _mm512_test_epi64_mask(bits, bits); used; used &= used - 1) {
        uint32_t i = (uint32_t)__builtin_ctz(used);
        __m512i base = _mm512_set1_epi32((int)(key << BLOCK_SHIFT | i << 6));
        __m512i bytes = _mm512_maskz_compress_epi8(block->words[i], positions);
        uint32_t end = count + (uint32_t)_mm_popcnt_u64(block->words[i]);
        for (; count < end; count += 16) {
            __m512i offsets = _mm512_cvtepu8_epi32(_mm512_castsi512_si128(bytes));
            _mm512_storeu_si512(out + count, _mm512_or_si512(base, offsets));
            bytes = _mm512_alignr_epi32(bytes, bytes, 4);
        }
        count = end;
    }
    return count;
}

AVX512 static size_t sift_avx512(const uint32_t *values, size_t count, const uint32_t *other,
                                 size_t other_count, bool members, uint32_t *out) {
    size_t kept = 0;
    size_t i = 0;
    for (size_t j = 0; i < count && j < other_count; j += 16) {
        unsigned width = other_count - j < 16 ? (unsigned)(other_count - j) : 16;
        __mmask16 lanes = (__mmask16)_bzhi_u32(0xffff, width);
        __m512i window = _mm512_maskz_loadu_epi32(lanes, other + j);
        for (uint32_t last = other[j + width - 1]; i < count && values[i] <= last; i++) {
            __m512i value = _mm512_set1_epi32((int)values[i]);
            out[kept] = values[i];
            kept += (_mm512_mask_cmpeq_epi32_mask(lanes, window, value) != 0) == members;
        }
    }
    for (; i < count && !members; i++) {
        out[kept++] = values[i];
    }
    return kept;
}

const Kernels *kernels_vectorized(size_t index) {
    static const Kernels versions[] = {
        {"avx512", intersect_avx512, subtract_avx512, unite_avx512, decode_avx512, sift_avx512,
         sort_few_avx2},
        {"avx2", intersect_avx2, subtract_avx2, unite_avx2, decode_avx2, sift_avx2, sort_few_avx2},
    };
    if (!__builtin_cpu_supports("avx2") || !__builtin_cpu_supports("bmi")) {
        return NULL;
    }
    if (!__builtin_cpu_supports("avx512bw") || !__builtin_cpu_supports("avx512vpopcntdq") ||
        !__builtin_cpu_supports("avx512vbmi2") || !__builtin_cpu_supports("bmi2")) {
        index++;
    }
    return index < 2 ? &versions[index] : NULL;
}

#else

const Kernels *kernels_vectorized(size_t index) {
    (void)index;
    return NULL;
}

#endif
