// The primal-dual hybrid gradient method, with the step sizes of Pock and Chambolle (2011) and the
// restarted, reflected Halpern iteration of Lu and Yang (2024).
#include "master/primal_dual.hpp"

#include <algorithm>
#include <cmath>
#include <stdexcept>

namespace posetdist {
namespace {

constexpr int kStepsBetweenRestarts = 100;
constexpr double kDualStepShare = 0.25;  // the weights are smaller than what is paid
constexpr double kToleratedError = 0.01;

// Reflects `values` in `next`, and draws the result towards the anchor.
void reflect_and_anchor(std::vector<double>& values, const std::vector<double>& next,
                        const std::vector<double>& anchor, double pull) {
  for (size_t i = 0; i < values.size(); ++i) {
    values[i] = (1 - pull) * (2 * next[i] - values[i]) + pull * anchor[i];
  }
}

}  // namespace

void PrimalDual::Line::add(int index, int factor) {
  terms.emplace_back(index, factor);
  norm += std::abs(factor);
}

double PrimalDual::Line::times(const std::vector<double>& values) const {
  double sum = 0;
  for (auto [index, factor] : terms) {
    sum += factor * values[index];
  }
  return sum;
}

void PrimalDual::add_row(const Terms& terms, int need) {
  Line row;
  for (auto [column, factor] : terms) {
    if (column < 0) {
      throw std::invalid_argument("a negative column");
    }
    columns_.resize(std::max<size_t>(columns_.size(), column + 1));
    columns_[column].add(static_cast<int>(rows_.size()), factor);
    row.add(column, factor);
  }
  rows_.push_back(std::move(row));
  needs_.push_back(need);
  entries_ += terms.size();
  point_.paid.resize(columns_.size());
  point_.weights.resize(rows_.size());
}

void PrimalDual::step(const Point& from) {
  for (size_t j = 0; j < columns_.size(); ++j) {
    double profit = columns_[j].times(from.weights) - 1;
    double change = profit / (kDualStepShare * std::max(columns_[j].norm, 1.0));
    point_.paid[j] = std::clamp(from.paid[j] + change, 0.0, 1.0);
    ahead_[j] = 2 * point_.paid[j] - from.paid[j];
  }
  for (size_t i = 0; i < rows_.size(); ++i) {
    double lack = needs_[i] - rows_[i].times(ahead_);
    double change = lack * kDualStepShare / std::max(rows_[i].norm, 1.0);
    point_.weights[i] = std::max(from.weights[i] + change, 0.0);
  }
}

// Whether the rows nearly hold, and the cost is near the bound that the weights give.
bool PrimalDual::is_nearly_optimal() const {
  double gap = 0;
  for (size_t i = 0; i < rows_.size(); ++i) {
    if (needs_[i] - rows_[i].times(point_.paid) > kToleratedError) {
      return false;
    }
    gap -= needs_[i] * point_.weights[i];
  }
  for (size_t j = 0; j < columns_.size(); ++j) {
    gap += point_.paid[j] + std::max(columns_[j].times(point_.weights) - 1, 0.0);
  }
  return std::abs(gap) < kToleratedError;
}

void PrimalDual::improve(int steps, Limits& limits) {
  ahead_.resize(columns_.size());
  for (int taken = 0; taken < steps; taken += kStepsBetweenRestarts) {
    const Point anchor = point_;
    Point current = point_;
    for (int k = 0; k < kStepsBetweenRestarts; ++k) {
      limits.poll(1 + entries_ / 4);
      step(current);
      reflect_and_anchor(current.paid, point_.paid, anchor.paid, 1.0 / (k + 2));
      reflect_and_anchor(current.weights, point_.weights, anchor.weights, 1.0 / (k + 2));
    }
    if (is_nearly_optimal()) {
      return;
    }
  }
}

}  // namespace posetdist
