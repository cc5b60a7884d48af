#pragma once

#include <Teuchos_ParameterList.hpp>
#include <vector>

#include "command/input/Names.hpp"

namespace LSCM::Command {

/// The solver's parameters, of which a later one replaces an earlier. A value is a word, true or false, a
/// constant expression, or a list of those. The library checks each, and a fault is thrown as InputError with
/// its place.
Teuchos::ParameterList compileSettings(const std::vector<Definition>& settings, Names& names);

}  // namespace LSCM::Command
