// The order of decisions (VSIDS): a binary heap with the variable most active in conflicts on top.
#pragma once

#include <cassert>
#include <vector>

namespace posetdist {

class ActivityHeap {
 public:
  bool empty() const { return heap_.empty(); }

  // It has no activity yet, so it belongs at the bottom.
  void add_variable() {
    int variable = static_cast<int>(activity_.size());
    activity_.push_back(0);
    position_.push_back(size());
    heap_.push_back(variable);
  }

  void reinsert(int variable) {
    if (position_[variable] == kAbsent) {
      heap_.push_back(variable);
      sift_up(variable, size() - 1);
    }
  }

  int pop() {
    int top = heap_.front();
    int last = heap_.back();
    assert(position_[top] == 0 && activity_[top] >= activity_[last]);
    heap_.pop_back();
    if (!empty()) {
      sift_down(last, 0);
    }
    position_[top] = kAbsent;
    return top;
  }

  void bump(int variable) {
    activity_[variable] += increment_;
    if (activity_[variable] > 1e100) {
      for (double& activity : activity_) {
        activity *= 1e-100;
      }
      increment_ *= 1e-100;
    }
    if (position_[variable] != kAbsent) {
      sift_up(variable, position_[variable]);
    }
  }

  // Making later bumps larger has the effect of shrinking every activity.
  void decay() { increment_ /= 0.92; }

 private:
  static constexpr int kAbsent = -1;

  int size() const { return static_cast<int>(heap_.size()); }

  void put(int variable, int position) {
    heap_[position] = variable;
    position_[variable] = position;
  }

  void sift_up(int variable, int position) {
    while (position > 0) {
      int parent = (position - 1) / 2;
      if (activity_[heap_[parent]] >= activity_[variable]) {
        break;
      }
      put(heap_[parent], position);
      position = parent;
    }
    put(variable, position);
  }

  void sift_down(int variable, int position) {
    int count = size();
    while (2 * position + 1 < count) {
      int child = 2 * position + 1;
      if (child + 1 < count && activity_[heap_[child + 1]] > activity_[heap_[child]]) {
        ++child;
      }
      if (activity_[heap_[child]] <= activity_[variable]) {
        break;
      }
      put(heap_[child], position);
      position = child;
    }
    put(variable, position);
  }

  std::vector<int> heap_;
  std::vector<int> position_;
  std::vector<double> activity_;
  double increment_ = 1;
};

}  // namespace posetdist
