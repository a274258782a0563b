// Panels that belong together, with their title, caption and legend.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "report/plot/chart.hpp"
#include "report/plot/svg.hpp"

namespace kermack::report {

/// An entry of a legend.
struct Key {
  Shape shape;
  Pen pen;
  std::string label;
};

/// How much of the page's width one chart takes.
enum class PanelSize { whole, half, third };

/// Returns the size that suits a figure with that many charts.
PanelSize panel_size_for(std::size_t charts);

enum class Shown { open, folded, as_file_only };

struct Figure {
  /// The figure's SVG file takes this name.
  std::string name;
  std::string title;
  std::string caption;
  /// This tells the reader what was left out for lack of room.
  std::string omitted;
  Shown shown = Shown::open;
  std::vector<Key> legend;

  PanelSize size = PanelSize::third;
  std::vector<Chart> charts;
  /// A figure may have a finished picture in place of charts, with a second one for narrow screens.
  std::optional<Drawing> picture;
  std::optional<Drawing> narrow_picture;
};

Drawing draw_panel(const Chart& chart, PanelSize size);
/// Draws a second layout for phones, if shrinking the usual one would make its letters too small.
std::optional<Drawing> draw_narrow_panel(const Chart& chart, PanelSize size);
Drawing draw_key(const Key& key);

/// Returns whole SVG documents. There are several if the figure has more charts than fit on one
/// sheet.
std::vector<std::string> draw_sheets(const Figure& figure);

}  // namespace kermack::report
