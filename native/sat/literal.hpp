// Literals as small numbers, so that they index arrays: twice the variable, plus one if negated.
#pragma once

#include <vector>

namespace posetdist {

using Literal = int;
using Literals = std::vector<Literal>;

// Variable 0 is always true.
constexpr Literal kTrue = 0;
constexpr Literal kFalse = 1;

inline Literal positive(int variable) { return 2 * variable; }
inline Literal negated(Literal literal) { return literal ^ 1; }
inline int variable_of(Literal literal) { return literal >> 1; }
inline bool is_positive(Literal literal) { return (literal & 1) == 0; }

}  // namespace posetdist
