#include "expr/value.hpp"

#include <algorithm>

#include "expr/product.hpp"

namespace kermack::expr {
namespace {

void factorise(const Graph& graph, Id term, Product& product) {
  product.coefficient = 1;
  product.factors.clear();
  gather_factors(graph, term, product, [](Id) { return true; });
}

/// Removes one `factor`; false if there is none.
bool take_factor(std::vector<Factor>& factors, const Factor& factor) {
  const auto found = std::find(factors.begin(), factors.end(), factor);
  if (found == factors.end()) return false;
  factors.erase(found);
  return true;
}

std::vector<Factor> common_factors(const Graph& graph, std::span<const Id> terms) {
  Product product;
  factorise(graph, terms.front(), product);
  std::vector<Factor> common = product.factors;
  for (std::size_t i = 1; i < terms.size() && !common.empty(); ++i) {
    factorise(graph, terms[i], product);
    std::erase_if(common, [&](const Factor& each) { return !take_factor(product.factors, each); });
  }
  return common;
}

}  // namespace

std::optional<double> Value::constant() const {
  if (graph_ == nullptr) return number_;
  return graph_->is_constant(id_) ? std::optional(graph_->value(id_)) : std::nullopt;
}

Value apply(Op op, Value a, Value b, Value c) {
  for (Graph* graph : {a.graph(), b.graph(), c.graph()}) {
    if (graph != nullptr) {
      const Id first = a.id(*graph);
      const Id second = b.id(*graph);
      return {*graph, graph->apply(op, first, second, c.id(*graph))};
    }
  }
  return info(op).evaluate(*a.constant(), *b.constant(), *c.constant());
}

Value sum(std::span<const Value> terms) {
  // In a shorter sum the terms are usually flows, whose nodes other expressions share.
  constexpr std::size_t fewest_to_factorise = 5;
  double offset = 0;
  Graph* graph = nullptr;
  std::vector<Id> varying;
  for (const Value& term : terms) {
    if (const std::optional<double> known = term.constant()) {
      offset += *known;
    } else if (term.graph() != nullptr) {
      graph = term.graph();
      varying.push_back(term.id(*graph));
    }
  }
  if (graph == nullptr) return offset;
  if (varying.size() < fewest_to_factorise) return offset + Value(*graph, graph->sum(varying));

  const std::vector<Factor> common = common_factors(*graph, varying);
  std::vector<Id> weights;
  Product product;
  for (Id& term : varying) {
    factorise(*graph, term, product);
    for (const Factor& factor : common) take_factor(product.factors, factor);
    weights.push_back(graph->constant(product.coefficient));
    term = multiply_out(*graph, Graph::one, product.factors);
  }
  return offset + Value(*graph, multiply_out(*graph, graph->dot(weights, varying), common));
}

Value step_function(Value x, std::span<const double> knots, std::span<const Value> values) {
  if (knots.empty()) return values.front();
  const std::size_t middle = knots.size() / 2;
  const Value before = step_function(x, knots.first(middle), values.first(middle + 1));
  const Value after = step_function(x, knots.subspan(middle + 1), values.subspan(middle + 1));
  return select(x < knots[middle], before, after);
}

Value inv_logit(Value x) {
  // The limit is this low because the derivative squares exp(-x).
  constexpr double largest_exponent = 300;
  return 1 / (1 + exp(min(-x, largest_exponent)));
}

Value log_inv_logit(Value x) {
  return min(x, 0) - log1p(exp(-abs(x)));
}

}  // namespace kermack::expr
