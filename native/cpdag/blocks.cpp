// Kosaraju's algorithm, with explicit stacks because a path can be as long as the graph.
#include "cpdag/blocks.hpp"

namespace posetdist {
namespace {

void push_unseen(const SparseGraph& dag, int v, Role role, const std::vector<char>& seen,
                 std::vector<int>& stack) {
  for (Neighbour neighbour : dag.neighbours(v)) {
    assert(neighbour.role != Role::sibling);
    if (neighbour.role == role && !seen[neighbour.vertex]) {
      stack.push_back(neighbour.vertex);
    }
  }
}

// The vertices as a depth-first search of the union finishes with them.
std::vector<int> postorder(const SparseGraph& a, const SparseGraph& b) {
  std::vector<int> finished;
  std::vector<char> seen(a.n(), false);
  std::vector<int> stack;  // v to enter a vertex, and the negative ~v to leave it
  for (int root = 0; root < a.n(); ++root) {
    stack.push_back(root);
    while (!stack.empty()) {
      int v = stack.back();
      stack.pop_back();
      if (v < 0) {
        finished.push_back(~v);
      } else if (!seen[v]) {
        seen[v] = true;
        stack.push_back(~v);
        push_unseen(a, v, Role::child, seen, stack);
        push_unseen(b, v, Role::child, seen, stack);
      }
    }
  }
  assert(static_cast<int>(finished.size()) == a.n());
  return finished;
}

}  // namespace

std::vector<std::vector<int>> find_blocks(const SparseGraph& a, const SparseGraph& b) {
  assert(a.n() == b.n());
  std::vector<int> roots = postorder(a, b);
  std::reverse(roots.begin(), roots.end());
  std::vector<std::vector<int>> blocks;
  std::vector<char> seen(a.n(), false);
  std::vector<int> stack;
  for (int root : roots) {
    if (seen[root]) {
      continue;
    }
    std::vector<int>& block = blocks.emplace_back();
    stack.push_back(root);
    while (!stack.empty()) {
      int v = stack.back();
      stack.pop_back();
      if (!seen[v]) {
        seen[v] = true;
        block.push_back(v);
        push_unseen(a, v, Role::parent, seen, stack);
        push_unseen(b, v, Role::parent, seen, stack);
      }
    }
    std::sort(block.begin(), block.end());
  }
  return blocks;
}

SparseGraph dag_near(const SparseGraph& cpdag, const SparseGraph& other) {
  std::optional<Positions> position = other.extension_order();
  if (position) {
    position = cpdag.extension_order(*position, true);
  }
  if (!position) {
    throw std::invalid_argument("not a CPDAG");
  }
  return cpdag.oriented(*position);
}

}  // namespace posetdist
