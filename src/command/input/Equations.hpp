#pragma once

#include <LSCM_Problem.hpp>
#include <vector>

#include "command/input/Unknowns.hpp"

namespace LSCM::Command {

/// A model's equations in first-order form.
class Equations {
 public:
  /// Throws InputError.
  Equations(const ModelFile& file, Names& names);

  const Unknowns& unknowns() const { return unknowns_; }
  /// With loops written out.
  const std::vector<Located>& sources() const { return sources_; }
  /// One per source, in the inputs of a compiled model.
  const std::vector<Term>& residuals() const { return residuals_; }

  /// The problem with its discrete values, events and switches, but no conditions. Throws InputError.
  Problem problem(Interval interval, const std::vector<EventText>& events) const;

 private:
  Names& names_;
  std::vector<Located> sources_;
  std::vector<Term> residuals_;
  Unknowns unknowns_;
};

}  // namespace LSCM::Command
