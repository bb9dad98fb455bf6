// The questions about single graphs that the native core answers. This is the one place that goes
// from a class's traits to its poset and its search.
#pragma once

#include <optional>

#include "core/class_traits.hpp"
#include "core/distance_bounds.hpp"
#include "core/limits.hpp"

namespace posetdist {

enum class Measure { model, down_up, up_down, pseudo };

// Hears of each better lower bound, and of each shorter path.
using Listener = std::function<void(int lower, std::optional<Steps> path)>;

// Each cover as the marks to toggle. At most `most` + 1 of them, so that the caller can tell that
// there are too many.
Steps covers(ClassTraits traits, int n, const Marks& graph, bool upward, size_t most,
             Limits& limits);

bool is_below(ClassTraits traits, int n, const Marks& lower, const Marks& upper, Limits& limits);

// The marks to toggle in `upper` for an MPDAG strictly between the two, if there is one. `upper`
// must be one bucket, and above `lower`.
std::optional<Marks> between(int n, const Marks& lower, const Marks& upper, Limits& limits);

// `upper` is the length of a known path, or negative. False if the measure has no path.
bool search(ClassTraits traits, Measure measure, int n, const Marks& a, const Marks& b, int upper,
            const Listener& listener, Limits& limits);

}  // namespace posetdist
