// Finds a path of unit steps between MPDAGs within given extras, or proposes cuts that they miss.
#pragma once

#include "timeline/formula.hpp"

namespace posetdist::timeline {

class PathSearch {
 public:
  // No path avoids the patterns within the extras of these marks.
  using NamedPattern = std::pair<std::string, std::vector<int>>;
  using Obstacle = std::pair<Marks, std::vector<NamedPattern>>;

  explicit PathSearch(Ends ends);
  PathSearch(const PathSearch&) = delete;  // the formula refers to the ends

  // The marks to toggle, if there are no obstacles. Those have no mark in common.
  std::pair<Marks, std::vector<Obstacle>> check(const Extras& extras, Limits& limits);

 private:
  void state_triples(Mark mark, Limits& limits);
  bool meets_patterns(const Marks& toggles, Limits& limits);
  Obstacle shrunk(const std::set<Mark>& core, Limits& limits) const;

  Ends ends_;
  Marks forced_;
  Formula formula_;
  Extras extras_;
  bool is_first_check_ = true;
  std::vector<std::set<int>> adjacent_;  // in either graph, or by extras
  std::set<Pattern> met_;
};

}  // namespace posetdist::timeline
