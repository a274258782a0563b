// A report as sections of blocks. Every string here is plain text: html.cpp alone makes markup.
#pragma once

#include <string>
#include <variant>
#include <vector>

#include "report/plot/figure.hpp"
#include "results/record.hpp"

namespace kermack::report {

struct Paragraph {
  std::string text;
  bool aside = false;  ///< in smaller type
};

struct Banner {
  results::Verdict verdict;
  std::string heading;
  std::string text;
};

/// A headline number.
struct Card {
  std::string name;
  std::string value;
  std::string detail;
  std::string context;  ///< above the name, such as a scenario
};

struct Column {
  enum class Kind { words, name, number };
  std::string heading;
  Kind kind = Kind::number;
};

struct Cell {
  std::string text;
  bool concern = false;  ///< stands out
};

struct Table {
  std::string title;
  std::string caption;
  std::string omitted;
  bool folded = false;
  std::vector<Column> columns;  ///< one with no text in any row is left out
  std::vector<std::vector<Cell>> rows;
};

/// Lines of a model, or equations.
struct Listing {
  std::string title;
  std::string caption;
  std::string omitted;
  std::vector<std::string> lines;
};

/// One with nothing in it is left out, and so is a section with nothing but paragraphs.
using Block =
    std::variant<Paragraph, Banner, std::vector<Card>, results::Finding, Table, Listing, Figure>;

struct Section {
  std::string id;
  std::string title;
  std::vector<Block> blocks;
};

struct Document {
  std::string title;
  std::string subtitle;
  Section opening;  ///< comes before the list of contents
  std::vector<Section> sections;
};

/// Well-formed as XML too.
std::string to_html(const Document& document);

}  // namespace kermack::report
