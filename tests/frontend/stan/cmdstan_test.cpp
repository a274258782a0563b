// Single statements at valid and invalid points, against the values that CmdStan 2.39 gave.
#include <fstream>
#include <sstream>

#include "expr/derivative.hpp"
#include "expr/evaluator.hpp"
#include "frontend/stan/loaded.hpp"
#include "model/spec/nodes.hpp"

namespace kermack::stan {
namespace {

const std::string peer_folder = KERMACK_ROOT "/tests/frontend/stan/peer/";
constexpr std::size_t peer_parameters = 4;

/// The target of a program of one statement. Unlike `model::Density`, it shows values and
/// derivatives that are not finite.
class OneStatement {
 public:
  OneStatement(const std::string& n, const std::string& m, const std::string& statement) {
    // The sums let a, b, c and d be infinite or NaN, which a parameter itself cannot be.
    const std::string text =
        "functions {\n#include statements_functions.stan\n} transformed data { int n = " + n +
        "; int m = " + m + R"(; array[2] real scales = {2.0, 3.0}; }
        parameters { vector[4] p; real zero; }
        model { real a = p[1] + zero, b = p[2] + zero, c = p[3] + zero, d = p[4] + zero;)" +
        statement + "}";
    try {
      model::Definition made =
          load(std::make_shared<const Source>(Source{peer_folder + "one.stan", text}), {});
      expr::Graph& graph = made.graph;
      const std::vector<expr::Id> target{
          graph.apply(expr::Op::add, made.program->log_prior, made.program->log_likelihood)};
      const auto by = expr::inputs(graph, model::parameter_space, peer_parameters);
      const std::vector<expr::Output> outputs{
          {model::result_space, target},
          {model::gradient_space, expr::adjoints(graph, target, {&expr::Graph::one, 1}, by)}};
      evaluator_.emplace(graph, outputs);
    } catch (const InputError&) {
      // Data that are not valid reject every point, which is an error when the program is loaded.
      evaluator_.reset();
    }
  }

  /// The target, then its derivatives.
  std::vector<double> at(std::vector<double> point) {
    std::vector<double> found(1 + peer_parameters, -HUGE_VAL);
    point.push_back(0);
    expr::Arrays arrays{};
    arrays[model::parameter_space] = point.data();
    arrays[model::result_space] = found.data();
    arrays[model::gradient_space] = found.data() + 1;
    if (evaluator_) evaluator_->run(arrays);
    return found;
  }

 private:
  std::optional<expr::Evaluator> evaluator_;
};

/// A statement as it stands. One that adds an expression to the target also has forms that leave
/// the expression unused and that add its `exp`.
struct Forms {
  OneStatement plain;
  std::optional<OneStatement> unused;
  std::optional<OneStatement> weight;
};

Forms forms_of(const std::string& heading) {
  std::istringstream words(heading.substr(1));
  std::string n;
  std::string m;
  std::string statement;
  std::getline(words >> n >> m >> std::ws, statement);
  Forms forms{{n, m, statement}};
  const std::string adds = "target += ";
  if (!statement.starts_with(adds)) return forms;
  const std::string term = statement.substr(adds.size(), statement.size() - adds.size() - 1);
  forms.unused.emplace(n, m, "real u = " + term + ";");
  forms.weight.emplace(n, m, "target += exp(" + term + ");");
  return forms;
}

void expect_as_cmdstan(Forms& forms, const std::string& line) {
  std::istringstream words(line);
  std::vector<double> numbers;
  for (std::string word; words >> word && word != "reject";) numbers.push_back(std::stod(word));
  const std::vector<double> point(numbers.begin(), numbers.begin() + peer_parameters);
  std::vector<double> wanted(numbers.begin() + peer_parameters, numbers.end());
  const bool rejected = wanted.empty();
  wanted.resize(1 + peer_parameters);
  const std::vector<double> found = forms.plain.at(point);
  if (forms.unused) {
    EXPECT_EQ(forms.unused->at(point)[0], rejected ? -HUGE_VAL : 0);
  }
  if (rejected || !std::isfinite(wanted[0])) {
    EXPECT_FALSE(std::isfinite(found[0]));
    if (rejected || !forms.weight || std::isnan(wanted[0])) return;
    const std::vector<double> weight = forms.weight->at(point);
    EXPECT_EQ(weight[0], std::exp(wanted[0]));
    for (std::size_t i = 1; i < wanted.size() && wanted[0] < 0; ++i) {
      EXPECT_TRUE(weight[i] == 0 || !std::isfinite(wanted[i])) << "derivative " << i;
    }
    return;
  }
  for (std::size_t i = 0; i < wanted.size(); ++i) {
    if (!std::isfinite(wanted[i])) continue;
    EXPECT_NEAR(found[i], wanted[i], (i == 0 ? 2e-8 : 1e-5) * (1 + std::abs(wanted[i])));
  }
}

TEST(StanPeer, ValuesGradientsAndRejectionsAgreeWithCmdStan) {
  std::ifstream file(peer_folder + "statements.txt");
  std::optional<Forms> forms;
  std::string heading;
  std::size_t points = 0;
  for (std::string line; std::getline(file, line);) {
    if (line.starts_with('>')) {
      forms = forms_of(heading = line);
    } else if (forms) {
      SCOPED_TRACE(testing::Message() << heading << "\n" << line);
      expect_as_cmdstan(*forms, line);
      ++points;
    }
  }
  EXPECT_GT(points, 3000);
}

}  // namespace
}  // namespace kermack::stan
