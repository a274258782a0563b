// The Runge-Kutta pair of orders 5 and 4 of Tsitouras (2011), with its interpolant of order 4, and
// the classical methods for fixed steps.
#pragma once

#include <array>
#include <cstddef>

namespace kermack::ode::tableau {

/// The last stage lies at the new state, so it is also the first of the next step.
constexpr std::size_t stages = 7;
using Row = std::array<double, stages>;

inline constexpr Row c{0, 0.161, 0.327, 0.9, 0.9800255409045097, 1, 1};

inline constexpr std::array<Row, stages> a{{
    {},
    {0.161},
    {-0.008480655492356989, 0.335480655492357},
    {2.8971530571054935, -6.359448489975075, 4.3622954328695815},
    {5.325864828439257, -11.748883564062828, 7.4955393428898365, -0.09249506636175525},
    {5.86145544294642, -12.92096931784711, 8.159367898576159, -0.071584973281401,
     -0.028269050394068383},
    {0.09646076681806523, 0.01, 0.4798896504144996, 1.379008574103742, -3.290069515436081,
     2.324710524099774},
}};

/// The weights of the difference between the two orders.
inline constexpr Row error{-0.00178001105222577714,
                           -0.0008164344596567469,
                           0.007880878010261995,
                           -0.1447110071732629,
                           0.5823571654525552,
                           -0.45808210592918697,
                           1.0 / 66};

/// Row p holds the stages' weights in the coefficient of theta^(p + 1).
inline constexpr std::array<Row, 4> dense{{
    {1},
    {-2.763706197274826, 0.13169999999999998, 3.9302962368947516, -12.411077166933676,
     37.50931341651104, -27.896526289197286, 1.5},
    {2.9132554618219126, -0.2234, -5.941033872131505, 30.33818863028232, -88.1789048947664,
     65.09189467479366, -4},
    {-1.0530884977290216, 0.1017, 2.490627285651253, -16.548102889244902, 47.37952196281928,
     -34.87065786149661, 2.5},
}};

/// The tableau of a fixed-step method. It has the same form as the one above, with the new state as
/// a last stage.
struct Fixed {
  std::size_t stages;
  Row c;
  std::array<Row, 5> a;
  std::array<Row, 4> dense;
};

/// These are in the order of `FixedMethod`.
inline constexpr std::array<Fixed, 3> fixed{{
    {2, {0, 1}, {{{}, {1}}}, {{{1}}}},
    {3, {0, 1, 1}, {{{}, {1}, {0.5, 0.5}}}, {{{1}, {-0.5, 0.5}}}},
    {5,
     {0, 0.5, 0.5, 1, 1},
     {{{}, {0.5}, {0, 0.5}, {0, 0, 1}, {1.0 / 6, 1.0 / 3, 1.0 / 3, 1.0 / 6}}},
     {{{1}, {-1.5, 1, 1, -0.5}, {2.0 / 3, -2.0 / 3, -2.0 / 3, 2.0 / 3}}}},
}};

}  // namespace kermack::ode::tableau
