// Every PAG on up to five vertices, ordered by m-separation alone.
#pragma once

#include <bitset>

#include "pag/mag.hpp"

namespace posetdist::pag {

// A PAG in one word: the ends (u, v) at which some member has a tail at u, and above them, five
// bits to a row, those at which some member has a head. A circle is in both.
using Code = uint64_t;
constexpr int kMostCodedVertices = 5;

Code code_of(PackedGraph tails, PackedGraph heads);
PackedGraph tails_in(Code code);
PackedGraph heads_in(Code code);

class Catalogue {
 public:
  Catalogue(int n, Limits& limits);

  std::vector<Code> covers_above(Code code, Limits& limits) const;

 private:
  // A bit for each of the 10 pairs and each of the 8 sets of other vertices.
  using Model = std::bitset<80>;

  struct Entry {
    Code code;
    Model separations;
  };

  static Model model_of(const Mag& mag);

  std::vector<Entry> entries_;  // most separations first, so lower PAGs come earlier
};

}  // namespace posetdist::pag
