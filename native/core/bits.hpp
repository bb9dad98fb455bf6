// Arithmetic on single machine words.
#pragma once

#include <cassert>
#include <cstdint>

namespace posetdist {

// Sums ever wider fields. The compiler's builtin is a library call on baseline x86-64.
inline int count_bits(uint64_t word) {
  word -= (word >> 1) & 0x5555555555555555;
  word = (word & 0x3333333333333333) + ((word >> 2) & 0x3333333333333333);
  word = (word + (word >> 4)) & 0x0f0f0f0f0f0f0f0f;
  return static_cast<int>((word * 0x0101010101010101) >> 56);
}

inline int lowest_bit(uint64_t word) {
  assert(word != 0);
  return __builtin_ctzll(word);
}

// Also the source of pseudo-random numbers: unlike the standard distributions, it gives the same
// sequence with every compiler, so searches and certificates repeat.
inline uint64_t hash_word(uint64_t word) {
  word = (word ^ (word >> 32)) * 0x9e3779b97f4a7c15;
  word = (word ^ (word >> 29)) * 0xbf58476d1ce4e5b9;
  return word ^ (word >> 32);
}

}  // namespace posetdist
