// A rough solution of a large linear program, in a fraction of the simplex method's time.
//
// It minimises the sum of the columns, each between 0 and 1, so that every row reaches its need.
// Nothing rests on its accuracy: the caller works out a bound that holds for any weights.
#pragma once

#include <utility>
#include <vector>

#include "core/limits.hpp"

namespace posetdist {

class PrimalDual {
 public:
  using Terms = std::vector<std::pair<int, int>>;  // columns and their factors

  void add_row(const Terms& terms, int need);

  // Goes on from the last solution, until it is nearly optimal or has taken about this many steps.
  void improve(int steps, Limits& limits);

  const std::vector<double>& paid() const { return point_.paid; }
  const std::vector<double>& weights() const { return point_.weights; }

 private:
  struct Point {
    std::vector<double> paid;     // for each column
    std::vector<double> weights;  // for each row
  };

  // A row or a column of the matrix.
  struct Line {
    Terms terms;
    double norm = 0;  // the sum of the factors' sizes

    void add(int index, int factor);
    double times(const std::vector<double>& values) const;
  };

  void step(const Point& from);
  bool is_nearly_optimal() const;

  std::vector<Line> rows_;
  std::vector<Line> columns_;
  std::vector<int> needs_;
  long entries_ = 0;
  Point point_;
  std::vector<double> ahead_;  // what is paid, if the last step were taken twice
};

}  // namespace posetdist
