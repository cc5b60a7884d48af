#pragma once

// A Thyra model with any choice of the habits that real ones have.

#include <Thyra_ModelEvaluator.hpp>
#include <Thyra_VectorBase.hpp>
#include <functional>
#include <map>
#include <vector>

namespace Lookalike {

using Teuchos::RCP;
using Values = std::vector<double>;
using Space = RCP<const Thyra::VectorSpaceBase<double>>;
using Arguments = Thyra::ModelEvaluatorBase;

/// One evaluation, whole on every rank. An input that is null is empty, and what is written into x goes back
/// to the caller's vector.
struct Call {
  double t = 0;
  Values x, dx, ddx, p;
  double alpha = 0, beta = 1, omega = 0;
  bool wantsW = false;
  Values f;
  std::map<std::pair<std::size_t, std::size_t>, double> w;
};

/// Blocked needs a product of two Tpetra spaces, and leaves a block without entries null.
enum class Storage { None, Dense, Tpetra, Epetra, Blocked, Applied, WithSolver };

struct Habits {
  Space space;
  Values x;
  std::function<void(Call&)> body;
  Storage matrix = Storage::Dense;
  std::vector<Arguments::EInArgsMembers> inputs{Arguments::IN_ARG_x_dot, Arguments::IN_ARG_t,
                                                Arguments::IN_ARG_alpha, Arguments::IN_ARG_beta};
  /// The other nominal values, null if empty.
  Values dx{}, ddx{}, p{};
};

RCP<const Thyra::ModelEvaluator<double>> model(const Habits& habits);

/// Without a communicator.
Space serial(int size);
Space replicated(int size);
Space spmd(int size);
Space tpetra(int size);
Space replicatedTpetra(int size);
/// Its global indices fall as Thyra's rise.
Space reversedTpetra(int size);
Space epetra(int size);
Space product(const std::vector<Space>& blocks);

/// Collective.
Values whole(const Thyra::VectorBase<double>& vector);

/// The products with all operators of the kind Applied so far.
long long products();

}  // namespace Lookalike
