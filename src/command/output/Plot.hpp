#pragma once

#include <string>
#include <vector>

#include "command/output/Formats.hpp"

namespace LSCM::Command {

/// More panels than this make a picture that no screen shows.
constexpr std::size_t mostPanels = 200;

/// Throws InputError unless the path ends in .svg, .png or .pdf (or is "-", for SVG), and gnuplot runs.
void checkPlot(const std::string& path);

/// Times that draw a piecewise polynomial on this mesh smoothly, and reach each mesh point from both sides.
std::vector<double> plotTimes(const std::vector<double>& mesh);

/// The lowest and the highest value that the panel of a column shows.
std::pair<double, double> extentOf(const Table& table, std::size_t column);

/// The picture, in the format that the path asks for, with one panel per column. `marks` are drawn as points,
/// in the panels of the same names.
std::string drawPlot(const Table& table, const std::string& path, const Table& marks);

}  // namespace LSCM::Command
