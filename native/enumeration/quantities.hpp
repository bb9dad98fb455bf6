// Distances and other quantities between one graph of a Hasse diagram and all of them.
#pragma once

#include <string>

#include "enumeration/hasse_diagram.hpp"

namespace posetdist {

using Row = std::vector<uint8_t>;
constexpr uint8_t kUnreachable = 255;

// The quantity is d, down_up, up_down, pseudo, shd1, shd2, lower (the paper's bound, for CPDAGs),
// below (the source is below the other), above, or the other's rank.
Row quantity_row(const HasseDiagram& diagram, const std::string& quantity, int source,
                 Limits& limits);

}  // namespace posetdist
