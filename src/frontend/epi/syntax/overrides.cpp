#include "frontend/epi/syntax/overrides.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <functional>
#include <sstream>

#include "frontend/epi/syntax/expression_parser.hpp"

namespace kermack::epi {
namespace {

bool names_index(const std::string& word, const Syntax& model) {
  return std::any_of(model.statements.begin(), model.statements.end(), [&](const Statement& line) {
    return line.kind == Statement::Kind::index && line.subject.name.text == word;
  });
}

/// One part of `x[...]`, in quotes unless it is quoted already or repeats over an index.
std::string quote_level(const std::string& part, const Syntax& model) {
  std::istringstream stream(part);
  std::vector<std::string> words;
  for (std::string word; stream >> word;) words.push_back(word);
  if (words.empty() || words[0][0] == '"' || words[0][0] == '\'') return part;
  if (words.size() == 1 && names_index(words[0], model)) return part;
  if (words.size() == 3 && words[1] == "in" &&
      (names_index(words[2], model) || words[2].find("..") != std::string::npos)) {
    return part;
  }
  const std::size_t first = part.find_first_not_of(' ');
  return fmt::format("\"{}\"", part.substr(first, part.find_last_not_of(' ') + 1 - first));
}

std::string quote_levels(const std::string& name, const Syntax& model) {
  const std::size_t open = name.find('[');
  const std::size_t close = name.rfind(']');
  if (open == std::string::npos || close == std::string::npos || close < open) return name;
  std::vector<std::string> parts(1);
  bool in_quotes = false;
  for (const char byte : name.substr(open + 1, close - open - 1)) {
    in_quotes = in_quotes != (byte == '"');
    if (byte == ',' && !in_quotes) {
      parts.emplace_back();
    } else {
      parts.back() += byte;
    }
  }
  for (std::string& part : parts) part = quote_level(part, model);
  return name.substr(0, open + 1) + join(parts, ",") + name.substr(close);
}

/// A drawing's names may hold spaces and signs.
std::string quote_drawn_name(const std::string& name, const Syntax& model) {
  const bool drawn =
      std::any_of(model.statements.begin(), model.statements.end(),
                  [](const Statement& line) { return line.kind == Statement::Kind::drawing; });
  if (!drawn || name.starts_with('`')) return name;
  const std::size_t open = std::min(name.find('['), name.size());
  return fmt::format("`{}`{}", name.substr(0, open), name.substr(open));
}

void parse_option_text(const char* flag, const std::string& text, Problems& problems,
                       const std::function<void(ExpressionParser&)>& read) {
  problems.attempt([&] {
    const std::vector<Token> tokens = lex(std::make_shared<Source>(Source{flag, text}), problems);
    if (tokens.empty()) throw InputError(fmt::format("{} has no value", flag));
    for (const Token& token : tokens) {
      if (token.kind == Token::Kind::invalid) throw AlreadyReported();
    }
    ExpressionParser parser(tokens);
    read(parser);
  });
}

std::vector<Equation> parse_entries(const std::map<std::string, std::string>& entries,
                                    const Syntax& model, Problems& problems) {
  std::vector<Equation> equations;
  for (const auto& entry : entries) {
    const std::string text =
        quote_levels(quote_drawn_name(entry.first, model), model) + "=" + entry.second;
    parse_option_text("--set", text, problems, [&](ExpressionParser& parser) {
      if (parser.peek(1).is(".")) parser.fail("a name", "`--data` replaces a table");
      Equation equation{parser.reference("a name")};
      parser.expect("=");
      equation.value = parser.expression();
      parser.expect_end();
      equations.push_back(std::move(equation));
    });
  }
  return equations;
}

}  // namespace

Overrides parse_overrides(const LoadOptions& options, const Syntax& model, Problems& problems) {
  Overrides overrides{parse_entries(options.set, model, problems),
                      parse_entries(options.request.changes, model, problems)};
  if (!options.request.changes_from.empty()) {
    parse_option_text("--from", options.request.changes_from, problems,
                      [&](ExpressionParser& parser) {
                        overrides.changes_from = parser.expression();
                        parser.expect_end();
                      });
  }
  return overrides;
}

}  // namespace kermack::epi
