// A view of part of an array, for range loops. C++17 has no std::span.
#pragma once

namespace posetdist {

template <class Element>
struct Span {
  const Element* first;
  const Element* last;

  const Element* begin() const { return first; }
  const Element* end() const { return last; }
};

}  // namespace posetdist
