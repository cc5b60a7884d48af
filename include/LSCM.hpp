#pragma once

/// \file
/// All of LSCM. To work with the Tpetra objects that it returns, include their Tpetra headers as well.

#include "LSCM_Problem.hpp"
#include "LSCM_Solution.hpp"
#include "LSCM_Solver.hpp"
#include "LSCM_System.hpp"
