// The pieces of SVG that every picture is made of. Styles are written as attributes and not as
// style sheets, so that editors and word processors show them too.
#pragma once

#include <array>
#include <string>
#include <string_view>

namespace kermack::report {

/// Okabe and Ito's colours, which readers with any common colour blindness tell apart, and greys.
namespace colour {
inline constexpr std::string_view blue = "#0072b2";
inline constexpr std::string_view orange = "#e69f00";
inline constexpr std::string_view green = "#009e73";
inline constexpr std::string_view purple = "#cc79a7";
inline constexpr std::string_view sky = "#56b4e9";
inline constexpr std::string_view red = "#d55e00";
inline constexpr std::string_view ink = "#1c2329";
inline constexpr std::string_view slate = "#515c66";
inline constexpr std::string_view grey = "#8a949c";
inline constexpr std::string_view faint = "#e6eaed";
}  // namespace colour

/// The colour fills an area, or strokes a line of `width` pixels; a dot is `width` across.
struct Pen {
  std::string_view colour = colour::ink;
  double width = 1;
  double opacity = 1;
  /// A dash of 0 is solid, and 1 to 3 are patterns.
  int dash = 0;
};

/// Returns the pen for the chain, scenario or run with that index. Dashes differ as well as
/// colours, for print without colour.
Pen series_pen(std::size_t place, double width = 1.6);

/// A picture's elements, without the `<svg>` around them.
struct Drawing {
  double width = 0;
  double height = 0;
  std::string body;
  /// This is the alternative text, for readers who cannot see the picture.
  std::string description;
};

/// Wraps the drawing in `<svg>`. `attributes` is raw markup, with a leading space.
std::string svg_element(const Drawing& drawing, std::string_view attributes = {});

/// Path data in whole tenths of a pixel and relative steps, which keeps it short. What is drawn
/// with it belongs inside `fine_layer`.
class Path {
 public:
  /// Coordinates are pixels, and must not be NaN. Those far outside any picture are brought nearer.
  void move(double x, double y) { step('m', x, y); }
  void line(double x, double y) { step('l', x, y); }
  void close();
  /// Adds a point, which shows as a dot when the path is stroked with round ends.
  void dot(double x, double y);
  void cross(double x, double y, double size);
  void box(double left, double top, double right, double bottom);

  [[nodiscard]] std::string filled(const Pen& pen) const;
  [[nodiscard]] std::string stroked(const Pen& pen, bool round_ends = false) const;

 private:
  void step(char command, double x, double y);

  std::string data_;
  char last_command_ = 0;
  std::array<int, 2> at_{};
  std::array<int, 2> start_{};
};

struct Box {
  double left;
  double top;
  double width;
  double height;
};

/// Wraps paths that were made with `Path`, and clips them to the box.
std::string fine_layer(const Box& box, std::string_view paths);

enum class Anchor { start, middle, end };

struct Lettering {
  double size = 11;
  Anchor anchor = Anchor::start;
  std::string_view colour = colour::slate;
  bool bold = false;
  /// Upright text reads from bottom to top.
  bool upright = false;
};

/// Draws plain text. If it has to be shortened to `width`, the whole text shows as a tooltip.
std::string text_element(double x, double y, std::string_view text, const Lettering& lettering,
                         double width = 1e9);

}  // namespace kermack::report
