// Sets of vertices as a fixed number of machine words.
#pragma once

#include <array>

#include "core/bits.hpp"
#include "core/limits.hpp"

namespace posetdist {

template <int kWords>
struct VertexSet {
  static constexpr int kCapacity = 64 * kWords;
  std::array<uint64_t, kWords> words{};

  static VertexSet of(int v) { return VertexSet().with(v); }

  static VertexSet first_n(int n) {
    assert(0 <= n && n <= kCapacity);
    VertexSet set;
    for (int i = 0; i < kWords && 64 * i < n; ++i) {
      int rest = n - 64 * i;
      set.words[i] = rest < 64 ? bit_of(rest) - 1 : ~uint64_t{0};
    }
    return set;
  }

  bool has(int v) const { return (words[word_of(v)] >> (v & 63)) & 1; }
  void insert(int v) { words[word_of(v)] |= bit_of(v); }
  void erase(int v) { words[word_of(v)] &= ~bit_of(v); }

  VertexSet with(int v) const {
    VertexSet set = *this;
    set.insert(v);
    return set;
  }
  VertexSet without(int v) const {
    VertexSet set = *this;
    set.erase(v);
    return set;
  }

  void operator|=(const VertexSet& other) {
    for (int i = 0; i < kWords; ++i) {
      words[i] |= other.words[i];
    }
  }
  void operator&=(const VertexSet& other) {
    for (int i = 0; i < kWords; ++i) {
      words[i] &= other.words[i];
    }
  }
  void operator-=(const VertexSet& other) {
    for (int i = 0; i < kWords; ++i) {
      words[i] &= ~other.words[i];
    }
  }
  void operator^=(const VertexSet& other) {
    for (int i = 0; i < kWords; ++i) {
      words[i] ^= other.words[i];
    }
  }

  friend VertexSet operator|(VertexSet set, const VertexSet& other) {
    set |= other;
    return set;
  }
  friend VertexSet operator&(VertexSet set, const VertexSet& other) {
    set &= other;
    return set;
  }
  friend VertexSet operator-(VertexSet set, const VertexSet& other) {
    set -= other;
    return set;
  }
  friend VertexSet operator^(VertexSet set, const VertexSet& other) {
    set ^= other;
    return set;
  }

  bool operator==(const VertexSet& other) const { return (*this ^ other).empty(); }
  bool operator!=(const VertexSet& other) const { return !(*this == other); }
  bool operator<(const VertexSet& other) const { return words < other.words; }

  // These two make no set in between, which matters for the wide ones.
  bool is_subset_of(const VertexSet& other) const {
    uint64_t outside = 0;
    for (int i = 0; i < kWords; ++i) {
      outside |= words[i] & ~other.words[i];
    }
    return outside == 0;
  }
  bool intersects(const VertexSet& other) const {
    uint64_t common = 0;
    for (int i = 0; i < kWords; ++i) {
      common |= words[i] & other.words[i];
    }
    return common != 0;
  }

  bool empty() const {
    uint64_t any = 0;
    for (uint64_t word : words) {
      any |= word;
    }
    return any == 0;
  }

  int count() const {
    int total = 0;
    for (uint64_t word : words) {
      total += count_bits(word);
    }
    return total;
  }

  int first() const { return *begin(); }

  // Visits the members in rising order.
  struct End {};
  struct Iterator {
    const VertexSet* set;
    int index;
    uint64_t rest;  // the members in word `index` that are still to come

    void skip_empty_words() {
      while (rest == 0 && index + 1 < kWords) {
        ++index;
        rest = set->words[index];
      }
    }
    int operator*() const { return 64 * index + lowest_bit(rest); }
    void operator++() {
      rest &= rest - 1;
      skip_empty_words();
    }
    bool operator!=(End) const { return rest != 0; }
  };

  Iterator begin() const {
    Iterator start{this, 0, words[0]};
    start.skip_empty_words();
    return start;
  }
  End end() const { return {}; }

 private:
  static uint64_t bit_of(int v) { return uint64_t{1} << (v & 63); }

  static int word_of(int v) {
    assert(0 <= v && v < kCapacity);
    return kWords == 1 ? 0 : v >> 6;  // a constant index lets one word stay in a register
  }
};

// Every search is compiled once for each of these, so another width costs build time.
using SmallSet = VertexSet<1>;
using MediumSet = VertexSet<4>;
using LargeSet = VertexSet<32>;

inline SmallSet bits_of(uint64_t word) { return SmallSet{{word}}; }

// Calls `work` with an empty set of the narrowest type that holds n vertices.
template <class Work>
auto with_narrowest_set(int n, Work work) {
  if (n <= SmallSet::kCapacity) {
    return work(SmallSet());
  }
  if (n <= MediumSet::kCapacity) {
    return work(MediumSet());
  }
  if (n <= LargeSet::kCapacity) {
    return work(LargeSet());
  }
  throw LimitError("the native search takes graphs of up to " +
                   std::to_string(LargeSet::kCapacity) + " vertices");
}

}  // namespace posetdist
