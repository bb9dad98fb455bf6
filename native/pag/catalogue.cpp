#include "pag/catalogue.hpp"

#include <unordered_map>

namespace posetdist::pag {

constexpr int kHeadsShift = 8 * kMostCodedVertices;

Code code_of(PackedGraph tails, PackedGraph heads) {
  Code code = tails;
  for (int v = 0; v < kMostCodedVertices; ++v) {
    code |= row_of(heads, v) << (kHeadsShift + kMostCodedVertices * v);
  }
  return code;
}

PackedGraph tails_in(Code code) { return code & ((Code{1} << kHeadsShift) - 1); }

PackedGraph heads_in(Code code) {
  PackedGraph heads = 0;
  for (int v = 0; v < kMostCodedVertices; ++v) {
    heads |= ((code >> (kHeadsShift + kMostCodedVertices * v)) & 0x1f) << (8 * v);
  }
  return heads;
}

Catalogue::Model Catalogue::model_of(const Mag& mag) {
  Model model;
  size_t place = 0;
  for (auto [u, v] : marks_of(each_once(all_pairs(mag.n)))) {
    for (Vertices given = 0; given < only(mag.n); ++given) {
      if ((given & (only(u) | only(v))) == 0) {
        model.set(place, mag.holds({u, v, given}));
        ++place;
      }
    }
  }
  return model;
}

Catalogue::Catalogue(int n, Limits& limits) {
  assert(n <= kMostCodedVertices);
  std::unordered_map<ClassKey, size_t, ClassKeyHash> place_of;
  for (PackedGraph pairs : skeletons_within(all_pairs(n))) {
    for_each_mag(n, pairs, limits, [&](const Mag& mag) {
      auto [place, is_new] = place_of.try_emplace(mag.key(), entries_.size());
      if (is_new) {
        entries_.push_back({0, model_of(mag)});
      }
      assert(entries_[place->second].separations == model_of(mag));
      entries_[place->second].code |= code_of(mag.arcs, mag.pairs & ~mag.arcs);
    });
  }
  std::sort(entries_.begin(), entries_.end(), [](const Entry& a, const Entry& b) {
    return a.separations.count() > b.separations.count();
  });
}

// A PAG above this one covers it unless it is also above a cover, which would have come earlier.
std::vector<Code> Catalogue::covers_above(Code code, Limits& limits) const {
  auto own = std::find_if(entries_.begin(), entries_.end(),
                          [&](const Entry& entry) { return entry.code == code; });
  assert(own != entries_.end());
  std::vector<Model> models;
  std::vector<Code> covers;
  for (auto other = own + 1; other != entries_.end(); ++other) {
    limits.poll(1);
    auto is_lower = [&](const Model& model) { return (other->separations & ~model).none(); };
    if (is_lower(own->separations) && std::none_of(models.begin(), models.end(), is_lower)) {
      models.push_back(other->separations);
      covers.push_back(other->code);
    }
  }
  std::sort(covers.begin(), covers.end());
  return covers;
}

}  // namespace posetdist::pag
