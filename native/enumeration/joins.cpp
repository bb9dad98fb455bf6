#include "enumeration/joins.hpp"

namespace posetdist {
namespace {

// For atoms j < i, entry i * atoms + j lists their minimal common upper bounds, lowest index first.
// A graph is one if it is above both atoms and none of the graphs that it covers is.
std::vector<std::vector<int>> minimal_upper_bounds(const HasseDiagram& diagram, int bottom,
                                                   const std::vector<int>& atoms, Limits& limits) {
  std::vector<std::vector<int>> bounds(atoms.size() * atoms.size());
  std::vector<SmallSet> atoms_below(diagram.size());
  for (size_t i = 0; i < atoms.size(); ++i) {
    atoms_below[atoms[i]].insert(i);
  }
  for (int graph = bottom + 1; graph < diagram.size(); ++graph) {
    limits.poll(2);
    for (uint32_t cover : diagram.covers_below(graph)) {
      atoms_below[graph] |= atoms_below[cover];
    }
    for (int i : atoms_below[graph]) {
      SmallSet newly_joined = atoms_below[graph] & SmallSet::first_n(i);
      for (uint32_t cover : diagram.covers_below(graph)) {
        newly_joined -= atoms_below[cover].has(i) ? atoms_below[cover] : SmallSet();
      }
      for (int j : newly_joined) {
        bounds[i * atoms.size() + j].push_back(graph);
      }
    }
  }
  return bounds;
}

}  // namespace

// Relabelling keeps joins, so one graph of each type is enough. Of its witnesses, the one with the
// lowest upper bounds is the easiest to read.
std::vector<int> covers_without_join(const HasseDiagram& diagram, bool bounded_only,
                                     Limits& limits) {
  for (auto [bottom, count] : diagram.types()) {
    std::vector<int> atoms = diagram.covers(bottom, true);
    if (atoms.size() > SmallSet::kCapacity) {
      throw LimitError("a graph has too many covers");
    }
    std::vector<std::vector<int>> all_bounds = minimal_upper_bounds(diagram, bottom, atoms, limits);
    std::vector<int> witness;
    for (size_t i = 0; i < atoms.size(); ++i) {
      for (size_t j = 0; j < i; ++j) {
        const std::vector<int>& bounds = all_bounds[i * atoms.size() + j];
        if (bounds.empty() && !bounded_only) {
          return {atoms[j], atoms[i]};
        }
        if (bounds.size() > 1 && (witness.empty() || bounds[1] < witness.back())) {
          witness = {atoms[j], atoms[i], bounds[0], bounds[1]};
        }
      }
    }
    if (!witness.empty()) {
      return witness;
    }
  }
  return {};
}

}  // namespace posetdist
