#pragma once

/// \file
/// Problems from a model that is written with deal.II's vectors and matrices; see docs/dealii.md.
///
/// The types are dealii::Vector<double> with dealii::SparseMatrix<double>, which each rank solves alone, or
/// dealii::TrilinosWrappers::MPI::Vector with dealii::TrilinosWrappers::SparseMatrix, of which each rank
/// copies only the rows that it owns. The unknown x[I] is deal.II's degree of freedom I.
///
/// LSCM.hpp does not include this header, and the library does not link deal.II: the application does.

#include <deal.II/base/index_set.h>
#include <deal.II/base/mpi.h>
#include <deal.II/lac/sparse_matrix.h>
#include <deal.II/lac/sparsity_pattern.h>
#include <deal.II/lac/trilinos_sparse_matrix.h>
#include <deal.II/lac/trilinos_vector.h>
#include <deal.II/lac/vector.h>

#include <Teuchos_DefaultMpiComm.hpp>
#include <Tpetra_CrsMatrix.hpp>
#include <Tpetra_Vector.hpp>
#include <algorithm>
#include <memory>
#include <stdexcept>
#include <string>
#include <utility>
#include <vector>

#include "LSCM_Application.hpp"

namespace LSCM::Details::DealII {

using Index = Map::global_ordinal_type;

inline MPI_Comm communicator(const dealii::Vector<double>& /*x*/) { return MPI_COMM_SELF; }
inline dealii::Vector<double> zerosLike(const dealii::Vector<double>& x) {
  return dealii::Vector<double>(x.size());
}
/// Without a pattern, this matrix cannot be asked for its size.
inline bool fits(const dealii::SparseMatrix<double>& w, const dealii::Vector<double>& x) {
  return !w.empty() && w.m() == x.size() && w.n() == x.size();
}
inline void appendRow(const dealii::SparseMatrix<double>& w, Index row, std::vector<Index>& columns,
                      std::vector<double>& values) {
  const auto i = static_cast<dealii::types::global_dof_index>(row);
  for (auto entry = w.begin(i); entry != w.end(i); ++entry) {
    columns.push_back(static_cast<Index>(entry->column()));
    values.push_back(entry->value());
  }
}

#ifdef DEAL_II_WITH_TRILINOS
inline MPI_Comm communicator(const dealii::TrilinosWrappers::MPI::Vector& x) {
  return x.get_mpi_communicator();
}
/// Without the ghost entries of x, so that it can be written.
inline dealii::TrilinosWrappers::MPI::Vector zerosLike(const dealii::TrilinosWrappers::MPI::Vector& x) {
  return dealii::TrilinosWrappers::MPI::Vector(x.locally_owned_elements(), x.get_mpi_communicator());
}
inline bool fits(const dealii::TrilinosWrappers::SparseMatrix& w,
                 const dealii::TrilinosWrappers::MPI::Vector& x) {
  const bool here =
      w.m() == x.size() && w.n() == x.size() && w.locally_owned_range_indices() == x.locally_owned_elements();
  return dealii::Utilities::MPI::min(here ? 1 : 0, communicator(x)) == 1;
}
/// From the wrapped matrix, since deal.II's iterators allocate a dense row for each row.
inline void appendRow(const dealii::TrilinosWrappers::SparseMatrix& w, Index row, std::vector<Index>& columns,
                      std::vector<double>& values) {
  const auto& matrix = w.trilinos_matrix();
  int length = 0;
  double* entries = nullptr;
  int* places = nullptr;
  matrix.ExtractMyRowView(matrix.LRID(static_cast<dealii::TrilinosWrappers::types::int_type>(row)), length,
                          entries, places);
  for (int k = 0; k < length; ++k) {
    columns.push_back(matrix.GCID64(places[k]));
    values.push_back(entries[k]);
  }
}
#endif

/// The owned entries of x in rising order, which is the order in which zerosLike(x) stores them.
template <class VectorType>
Teuchos::RCP<const Map> mapOf(const VectorType& x) {
  std::vector<Index> rows;
  for (const auto row : x.locally_owned_elements()) rows.push_back(static_cast<Index>(row));
  const auto comm = Teuchos::rcp(new Teuchos::MpiComm<int>(communicator(x)));
  return Teuchos::rcp(new Map(x.size(), Teuchos::arrayViewFromVector(rows), 0, comm));
}

/// These two take vectors that store the same entries in the same order.
template <class VectorType>
void read(const Vector& from, VectorType& to) {
  std::copy_n(from.getLocalViewHost(Tpetra::Access::ReadOnly).data(), from.getLocalLength(), to.begin());
}
template <class VectorType>
void write(const VectorType& from, Vector& to) {
  std::copy(from.begin(), from.end(), to.getLocalViewHost(Tpetra::Access::OverwriteAll).data());
}

/// Calls visit(row, length, values, columns) for each of the rows. Stored zeros count, so that the pattern
/// does not depend on x, alpha or beta.
template <class MatrixType, class Visit>
void forEachRow(const MatrixType& w, const Map& rows, const Visit& visit) {
  std::vector<Index> columns;
  std::vector<double> values;
  for (Map::local_ordinal_type i = 0; i <= rows.getMaxLocalIndex(); ++i) {
    const Index row = rows.getGlobalElement(i);
    columns.clear();
    values.clear();
    appendRow(w, row, columns, values);
    visit(row, static_cast<Map::local_ordinal_type>(columns.size()), values.data(), columns.data());
  }
}

template <class MatrixType>
Teuchos::RCP<CrsMatrix> withPatternOf(const MatrixType& w, const Teuchos::RCP<const Map>& map) {
  std::vector<std::size_t> lengths;
  forEachRow(w, *map, [&](Index /*row*/, auto length, const double* /*values*/, const Index* /*columns*/) {
    lengths.push_back(static_cast<std::size_t>(length));
  });
  const auto graph =
      Teuchos::rcp(new Tpetra::CrsGraph<>(map, Teuchos::arrayViewFromVector(lengths).getConst()));
  forEachRow(w, *map, [&](Index row, auto length, const double* /*values*/, const Index* columns) {
    graph->insertGlobalIndices(row, length, columns);
  });
  graph->fillComplete(map, map);
  return Teuchos::rcp(new CrsMatrix(graph));
}

template <class MatrixType>
void refill(const MatrixType& from, CrsMatrix& to) {
  if (to.isFillComplete()) to.resumeFill();
  to.setAllToScalar(0);
  bool complete = true;
  forEachRow(from, *to.getRowMap(), [&](Index row, auto length, const double* values, const Index* columns) {
    if (to.replaceGlobalValues(row, length, values, columns) != length) complete = false;
  });
  to.fillComplete();
  if (!complete)
    throw std::invalid_argument("The matrix has a new sparsity pattern. Make a new problem for it.");
}

}  // namespace LSCM::Details::DealII

namespace LSCM::DealII {

/// Collective: a copy of x on the model's map, as Integrator::setVector takes it.
template <class VectorType>
Teuchos::RCP<Vector> toTpetra(const VectorType& x) {
  VectorType owned = Details::DealII::zerosLike(x);
  auto entry = owned.begin();
  for (const auto row : x.locally_owned_elements()) *entry++ = x(row);
  auto copy = Teuchos::rcp(new Vector(Details::DealII::mapOf(x)));
  Details::DealII::write(owned, *copy);
  return copy;
}

/// Collective: copies a result, such as Integrator::vector(), and updates any ghost entries of `to`.
/// Throws std::invalid_argument unless `to` owns the same entries as the initial vector.
template <class VectorType>
void copy(const Vector& from, VectorType& to) {
  if (!Details::DealII::mapOf(to)->isSameAs(*from.getMap())) {
    throw std::invalid_argument("The result has " + std::to_string(from.getGlobalLength()) +
                                " entries, and the vector to take it has " + std::to_string(to.size()) +
                                " or owns others. Give it the size and partition of the initial vector.");
  }
  VectorType owned = Details::DealII::zerosLike(to);
  Details::DealII::read(from, owned);
  to = owned;
}

/// Collective: the equations F(t, x, x') = 0 with the initial vector `initial`, for makeProblem.
///
/// - residual(t, x, dx, f) sets or adds F into f.
/// - jacobian(t, x, dx, alpha, beta, w) sets or adds W = alpha dF/dx' + beta dF/dx into w. Either factor may
///   be zero.
///
/// Both get f or w filled with zeros, and compress it if it is distributed. The vectors have no ghost
/// entries. The matrix `w` has its final sparsity pattern, and the rows that `initial` owns. It is not
/// copied, and has to last as long as the problem.
template <class VectorType, class MatrixType, class Residual, class Jacobian>
NonlinearDae makeDae(const VectorType& initial, MatrixType& w, Residual residual, Jacobian jacobian) {
  namespace Adapter = Details::DealII;
  if (!Adapter::fits(w, initial)) {
    throw std::invalid_argument(
        "The matrix has to be square, with the " + std::to_string(initial.size()) +
        " rows of the initial vector on the same ranks. Call its reinit with the sparsity pattern.");
  }
  struct Work {
    VectorType x, dx, f;
  };
  const VectorType zeros = Adapter::zerosLike(initial);
  const auto work = std::make_shared<Work>(Work{zeros, zeros, zeros});

  NonlinearDae dae;
  dae.initial = toTpetra(initial);
  dae.f = [work, residual](double t, const Vector& x, const Vector& dx, Vector& f) {
    Adapter::read(x, work->x);
    Adapter::read(dx, work->dx);
    work->f = 0;
    residual(t, std::as_const(work->x), std::as_const(work->dx), work->f);
    Adapter::write(work->f, f);
  };
  dae.w = [work, jacobian, &w, copy = Adapter::withPatternOf(w, dae.initial->getMap())](
              double t, const Vector& x, const Vector& dx, double alpha, double beta) {
    Adapter::read(x, work->x);
    Adapter::read(dx, work->dx);
    w = 0;
    jacobian(t, std::as_const(work->x), std::as_const(work->dx), alpha, beta, w);
    Adapter::refill(w, *copy);
    return copy.getConst();
  };
  return dae;
}

}  // namespace LSCM::DealII
