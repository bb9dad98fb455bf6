// The questions about single graphs that the native core answers, for any number of vertices.
#pragma once

#include <optional>
#include <string>

#include "core/class_traits.hpp"
#include "core/graph.hpp"
#include "core/limits.hpp"

namespace posetdist {

// Neighbours and the steps of a path are given as the marks to toggle.
using Steps = std::vector<Marks>;
using Report = std::function<void(int lower, std::optional<Steps> path)>;

// At most `most` + 1 of them, so that the caller can tell that there are too many.
Steps covers(ClassTraits traits, int n, const Marks& graph, bool upward, size_t most, Watch& watch);
bool is_below(ClassTraits traits, int n, const Marks& lower, const Marks& upper, Watch& watch);
// `upper` must be one bucket, and above `lower`.
std::optional<Marks> between(int n, const Marks& lower, const Marks& upper, Watch& watch);
// `upper` is the length of a known path, or negative. False if the measure has no path.
bool search(ClassTraits traits, const std::string& measure, int n, const Marks& a, const Marks& b,
            int upper, const Report& report, Watch& watch);

}  // namespace posetdist
