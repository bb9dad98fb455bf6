// Sets of vertices, as W machine words.
#pragma once

#include <array>
#include <cstdint>
#include <stdexcept>
#include <string>

namespace posetdist {

// A size or memory limit was reached. The message says which.
struct Limit : std::runtime_error {
  using std::runtime_error::runtime_error;
};

inline int count_bits(uint64_t x) {
  x -= (x >> 1) & 0x5555555555555555;
  x = (x & 0x3333333333333333) + ((x >> 2) & 0x3333333333333333);
  return static_cast<int>((((x + (x >> 4)) & 0x0f0f0f0f0f0f0f0f) * 0x0101010101010101) >> 56);
}

inline uint64_t mix(uint64_t x) {
  x = (x ^ (x >> 32)) * 0x9e3779b97f4a7c15;
  x = (x ^ (x >> 29)) * 0xbf58476d1ce4e5b9;
  return x ^ (x >> 32);
}

template <int W>
struct Bits {
  static constexpr int capacity = 64 * W;
  std::array<uint64_t, W> words{};

  static Bits of(int v) { return Bits().set(v); }
  static Bits first_n(int n) {
    Bits all;
    for (int i = 0; i < W && n > 0; ++i, n -= 64) all.words[i] = n < 64 ? (1ULL << n) - 1 : ~0ULL;
    return all;
  }

  bool has(int v) const { return words[word(v)] >> (v & 63) & 1; }
  Bits& set(int v) {
    words[word(v)] |= 1ULL << (v & 63);
    return *this;
  }
  Bits& reset(int v) {
    words[word(v)] &= ~(1ULL << (v & 63));
    return *this;
  }
  Bits with(int v) const { return Bits(*this).set(v); }
  Bits without(int v) const { return Bits(*this).reset(v); }

  Bits& operator|=(const Bits& other) {
    for (int i = 0; i < W; ++i) words[i] |= other.words[i];
    return *this;
  }
  Bits& operator&=(const Bits& other) {
    for (int i = 0; i < W; ++i) words[i] &= other.words[i];
    return *this;
  }
  Bits& operator-=(const Bits& other) {
    for (int i = 0; i < W; ++i) words[i] &= ~other.words[i];
    return *this;
  }
  friend Bits operator|(Bits x, const Bits& y) { return x |= y; }
  friend Bits operator&(Bits x, const Bits& y) { return x &= y; }
  friend Bits operator-(Bits x, const Bits& y) { return x -= y; }
  friend Bits operator^(const Bits& x, const Bits& y) { return (x | y) - (x & y); }
  friend bool operator==(const Bits& x, const Bits& y) { return !(x ^ y); }
  friend bool operator!=(const Bits& x, const Bits& y) { return !(x == y); }
  friend bool operator<(const Bits& x, const Bits& y) { return x.words < y.words; }
  bool within(const Bits& other) const { return !(*this - other); }

  explicit operator bool() const {
    uint64_t any = 0;
    for (uint64_t w : words) any |= w;
    return any != 0;
  }
  int count() const {
    int total = 0;
    for (uint64_t w : words) total += count_bits(w);
    return total;
  }
  int first() const { return *begin(); }

  struct End {};
  struct Iterator {
    const Bits* bits;
    int index;
    uint64_t rest;
    void settle() {
      while (!rest && index + 1 < W) rest = bits->words[++index];
    }
    int operator*() const { return 64 * index + __builtin_ctzll(rest); }
    void operator++() {
      rest &= rest - 1;
      settle();
    }
    bool operator!=(End) const { return rest != 0; }
  };
  Iterator begin() const {
    Iterator start{this, 0, words[0]};
    start.settle();
    return start;
  }
  End end() const { return {}; }

 private:
  static int word(int v) { return W == 1 ? 0 : v >> 6; }
};

using Word = Bits<1>;
using Wide = Bits<32>;

// Calls `work` with an empty set of the narrowest type that holds n vertices.
template <class Work>
auto with_set_for(int n, Work work) {
  if (n <= Word::capacity) return work(Word());
  if (n <= Bits<4>::capacity) return work(Bits<4>());
  if (n <= Wide::capacity) return work(Wide());
  throw Limit("the native search takes graphs of up to " + std::to_string(Wide::capacity) +
              " vertices");
}

}  // namespace posetdist
