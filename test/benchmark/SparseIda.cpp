#include "SparseIda.hpp"

#include <ida/ida.h>
#include <nvector/nvector_serial.h>
#include <sunlinsol/sunlinsol_klu.h>
#include <sunmatrix/sunmatrix_sparse.h>
#include <umfpack.h>

#include <algorithm>
#include <array>

namespace Bench {
namespace {

/// What the callbacks share. UMFPACK reads the rows as columns, and so solves with the transpose.
struct Peer {
  explicit Peer(const Support::GridModel& own) : model(own), start(own.rowStart()), columns(own.columns()) {
    umfpack_di_defaults(control.data());
    // Newton's method does the refining, and the best of several orderings pays over many factorisations.
    control[UMFPACK_IRSTEP] = 0;
    control[UMFPACK_ORDERING] = UMFPACK_ORDERING_CHOLMOD;
  }
  Peer(const Peer&) = delete;
  Peer& operator=(const Peer&) = delete;
  ~Peer() {
    umfpack_di_free_numeric(&numeric);
    umfpack_di_free_symbolic(&symbolic);
  }

  const Support::GridModel& model;
  std::vector<int> start;
  std::vector<int> columns;
  std::array<double, UMFPACK_CONTROL> control{};
  void* symbolic = nullptr;
  void* numeric = nullptr;
};

int sparseResidual(double t, N_Vector x, N_Vector dx, N_Vector f, void* data) {
  static_cast<Peer*>(data)->model.residual(t, NV_DATA_S(x), NV_DATA_S(dx), NV_DATA_S(f));
  return 0;
}

int sparseJacobian(double /*t*/, double shift, N_Vector x, N_Vector /*dx*/, N_Vector /*f*/, SUNMatrix matrix,
                   void* data, N_Vector /*work1*/, N_Vector /*work2*/, N_Vector /*work3*/) {
  const Peer& peer = *static_cast<Peer*>(data);
  std::copy(peer.start.begin(), peer.start.end(), SM_INDEXPTRS_S(matrix));
  std::copy(peer.columns.begin(), peer.columns.end(), SM_INDEXVALS_S(matrix));
  peer.model.jacobian(NV_DATA_S(x), shift, 1, SM_DATA_S(matrix));
  return 0;
}

SUNLinearSolver umfpackSolver(Peer& peer, SUNContext context) {
  SUNLinearSolver solver = SUNLinSolNewEmpty(context);
  solver->content = &peer;
  solver->ops->gettype = [](SUNLinearSolver /*own*/) { return SUNLINEARSOLVER_DIRECT; };
  solver->ops->setup = [](SUNLinearSolver own, SUNMatrix matrix) {
    Peer& p = *static_cast<Peer*>(own->content);
    if (p.symbolic == nullptr)
      umfpack_di_symbolic(p.model.count(), p.model.count(), p.start.data(), p.columns.data(),
                          SM_DATA_S(matrix), &p.symbolic, p.control.data(), nullptr);
    umfpack_di_free_numeric(&p.numeric);
    return umfpack_di_numeric(p.start.data(), p.columns.data(), SM_DATA_S(matrix), p.symbolic, &p.numeric,
                              p.control.data(), nullptr);
  };
  solver->ops->solve = [](SUNLinearSolver own, SUNMatrix matrix, N_Vector x, N_Vector b,
                          double /*tolerance*/) {
    Peer& p = *static_cast<Peer*>(own->content);
    return umfpack_di_solve(UMFPACK_At, p.start.data(), p.columns.data(), SM_DATA_S(matrix), NV_DATA_S(x),
                            NV_DATA_S(b), p.numeric, p.control.data(), nullptr);
  };
  solver->ops->free = [](SUNLinearSolver own) {
    SUNLinSolFreeEmpty(own);
    return 0;
  };
  return solver;
}

}  // namespace

std::string solveByIda(const Support::GridModel& model, const std::string& linearSolver, double tolerance,
                       const std::vector<double>& times,
                       const std::function<void(const double*, double)>& output) {
  const sundials::Context context;
  Peer peer(model);
  const int n = model.count();
  N_Vector x = N_VNew_Serial(n, context);
  N_Vector dx = N_VClone(x);
  N_Vector differentiated = N_VClone(x);
  model.exact(0, NV_DATA_S(x), NV_DATA_S(dx));
  std::copy(model.mass().begin(), model.mass().end(), NV_DATA_S(differentiated));
  SUNMatrix matrix = SUNSparseMatrix(n, n, peer.start.back(), CSR_MAT, context);
  SUNLinearSolver solver =
      linearSolver == "KLU" ? SUNLinSol_KLU(x, matrix, context) : umfpackSolver(peer, context);
  // The minimum degree ordering has far less fill on grids than the default.
  if (linearSolver == "KLU") SUNLinSol_KLUSetOrdering(solver, 0);
  void* ida = IDACreate(context);
  IDAInit(ida, sparseResidual, 0, x, dx);
  IDASetUserData(ida, &peer);
  IDASStolerances(ida, tolerance, tolerance);
  IDASetLinearSolver(ida, solver, matrix);
  IDASetJacFn(ida, sparseJacobian);
  // At index 2 and tight tolerances its own first step is so short that rounding errors stop it.
  IDASetInitStep(ida, 1e-6);
  IDASetMaxNumSteps(ida, 100000);
  // At index 2 its error test has to leave out the algebraic unknowns.
  IDASetId(ida, differentiated);
  IDASetSuppressAlg(ida, 1);
  bool solved = true;
  for (const double t : times) {
    double reached = 0;
    solved = solved && IDASolve(ida, t, &reached, x, dx, IDA_NORMAL) >= 0;
    if (solved) output(NV_DATA_S(x), t);
  }
  long steps = 0;
  long factorisations = 0;
  IDAGetNumSteps(ida, &steps);
  IDAGetNumLinSolvSetups(ida, &factorisations);
  IDAFree(&ida);
  SUNLinSolFree(solver);
  SUNMatDestroy(matrix);
  for (N_Vector v : {x, dx, differentiated}) N_VDestroy(v);
  return solved ? std::to_string(steps) + " steps, " + std::to_string(factorisations) + " factorisations"
                : "";
}

}  // namespace Bench
