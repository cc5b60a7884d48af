#pragma once

/// \file
/// All of LSCM but LSCM_Spqr.hpp, which needs Amesos2's headers, and LSCM_DealII.hpp, which needs deal.II's.
/// To work with the Tpetra objects that it returns, include their Tpetra headers as well.

#include "LSCM_Application.hpp"
#include "LSCM_Batch.hpp"
#include "LSCM_Continuation.hpp"
#include "LSCM_Fit.hpp"
#include "LSCM_Integrator.hpp"
#include "LSCM_Nodes.hpp"
#include "LSCM_Problem.hpp"
#include "LSCM_Solution.hpp"
#include "LSCM_Solver.hpp"
#include "LSCM_System.hpp"
