// Flow in the unit square, driven by its lid, with deal.II in space and LSCM in time; see docs/dealii.md.
//
//   u' + (u . grad) u - nu Laplace u + grad p = 0,   div u = 0,   u = g on the boundary,   u(0) = 0.
//
// Taylor-Hood elements turn this into a DAE F(x, x') = 0 of index 2 for the coefficients x of u and p.

#include <deal.II/base/conditional_ostream.h>
#include <deal.II/base/function.h>
#include <deal.II/base/mpi.h>
#include <deal.II/base/quadrature_lib.h>
#include <deal.II/distributed/tria.h>
#include <deal.II/dofs/dof_handler.h>
#include <deal.II/dofs/dof_tools.h>
#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/fe_system.h>
#include <deal.II/fe/fe_values.h>
#include <deal.II/grid/grid_generator.h>
#include <deal.II/lac/dynamic_sparsity_pattern.h>
#include <deal.II/lac/sparsity_tools.h>
#include <deal.II/numerics/data_out.h>
#include <deal.II/numerics/vector_tools_boundary.h>

#include <LSCM_DealII.hpp>
#include <LSCM_Integrator.hpp>
#include <Teuchos_CommandLineProcessor.hpp>
#include <Tpetra_Core.hpp>
#include <cmath>
#include <filesystem>
#include <fstream>
#include <iostream>
#include <map>
#include <optional>

namespace {

using namespace dealii;
using VectorType = TrilinosWrappers::MPI::Vector;
using MatrixType = TrilinosWrappers::SparseMatrix;

constexpr int dim = 2;
const FEValuesExtractors::Vector velocity(0);
const FEValuesExtractors::Scalar pressure(dim);

struct Options {
  int refinements = 3;
  double reynolds = 100;
  double end = 2;
  int frames = 10;
  double tolerance = 1e-5;
  bool ghia = false;
  std::string output = "cavity-output";

  double time(int frame) const { return end * frame / frames; }
};

// 1. The discretisation in space. Nothing in this part knows of LSCM.

class Cavity {
 public:
  explicit Cavity(const Options& options);

  VectorType zeros() const { return VectorType(owned_, MPI_COMM_WORLD); }
  MatrixType& matrix() { return matrix_; }

  void residual(const VectorType& x, const VectorType& dx, VectorType& f) const;
  void jacobian(const VectorType& x, double alpha, double beta, MatrixType& w) const;

  /// Returns the name of the file.
  std::string write(const VectorType& x, const std::string& folder, int frame) const;

  double boundaryError(const VectorType& x) const;
  double divergence(const VectorType& x) const;
  double product(const VectorType& x, const VectorType& y) const;
  double centreLineVelocity(const VectorType& x, double height) const;

 private:
  void prescribeValues(bool plainLid);

  /// Calls visit(values, rows) for each cell of this rank.
  template <class Visit>
  void forEachCell(const Visit& visit) const {
    // Four points in each direction integrate the convective term, of degree 6, exactly.
    FEValues<dim> values(element_, QGauss<dim>(4), update_values | update_gradients | update_JxW_values);
    std::vector<types::global_dof_index> rows(element_.n_dofs_per_cell());
    for (const auto& cell : dofs_.active_cell_iterators()) {
      if (!cell->is_locally_owned()) continue;
      values.reinit(cell);
      cell->get_dof_indices(rows);
      visit(values, rows);
    }
  }

  /// A copy that also holds the entries of other ranks which the cells of this one need.
  VectorType withGhosts(const VectorType& x) const {
    VectorType copy(owned_, relevant_, MPI_COMM_WORLD);
    copy = x;
    return copy;
  }

  double viscosity_;
  parallel::distributed::Triangulation<dim> mesh_{MPI_COMM_WORLD};
  FESystem<dim> element_{FE_Q<dim>(2), dim, FE_Q<dim>(1), 1};
  DoFHandler<dim> dofs_{mesh_};
  IndexSet owned_, relevant_;
  /// The values g_i of the unknowns whose equation is x_i - g_i = 0.
  std::map<types::global_dof_index, double> prescribed_;
  MatrixType matrix_;
};

/// A finite element function at the quadrature points of a cell.
struct Fields {
  Fields(const FEValues<dim>& values, const VectorType& x)
      : u(values.n_quadrature_points), gradU(u.size()), p(u.size()) {
    values[velocity].get_function_values(x, u);
    values[velocity].get_function_gradients(x, gradU);
    values[pressure].get_function_values(x, p);
  }

  std::vector<Tensor<1, dim>> u;
  std::vector<Tensor<2, dim>> gradU;
  std::vector<double> p;
};

Cavity::Cavity(const Options& options) : viscosity_(1 / options.reynolds) {
  GridGenerator::hyper_cube(mesh_, 0, 1, /*colorize=*/true);
  mesh_.refine_global(options.refinements);
  dofs_.distribute_dofs(element_);
  owned_ = dofs_.locally_owned_dofs();
  DoFTools::extract_locally_relevant_dofs(dofs_, relevant_);
  prescribeValues(options.ghia);

  DynamicSparsityPattern pattern(relevant_);
  DoFTools::make_sparsity_pattern(dofs_, pattern);
  SparsityTools::distribute_sparsity_pattern(pattern, owned_, MPI_COMM_WORLD, relevant_);
  matrix_.reinit(owned_, owned_, pattern, MPI_COMM_WORLD);
}

void Cavity::prescribeValues(bool plainLid) {
  // The speed 16 s^2 (1 - s)^2 vanishes in the corners, where a constant one makes the pressure unbounded.
  const VectorFunctionFromScalarFunctionObject<dim> lid(
      [plainLid](const Point<dim>& s) { return plainLid ? 1 : std::pow(4 * s[0] * (1 - s[0]), 2); }, 0,
      dim + 1);
  const Functions::ZeroFunction<dim> rest(dim + 1);
  const ComponentMask mask = element_.component_mask(velocity);
  // The walls come last and so get the corners: no fluid crosses the boundary.
  enum Side : types::boundary_id { left, right, bottom, top };
  VectorTools::interpolate_boundary_values(dofs_, top, lid, prescribed_, mask);
  for (const Side wall : {left, right, bottom})
    VectorTools::interpolate_boundary_values(dofs_, wall, rest, prescribed_, mask);

  // Only grad p occurs, and the continuity equations add up to the flux through the boundary, which is zero.
  // So one of them is redundant, and p = 0 in the lower left corner takes its place.
  for (const auto& cell : dofs_.active_cell_iterators())
    if (cell->is_locally_owned() && cell->vertex(0) == Point<dim>())
      prescribed_[cell->vertex_dof_index(0, pressure.component)] = 0;
}

// F_i = (v, u' + (u . grad) u) + nu (grad v, grad u) - (div v, p) - (q, div u) for the shape function (v, q)
// of a free unknown, and F_i = x_i - g_i for a prescribed one.
void Cavity::residual(const VectorType& x, const VectorType& dx, VectorType& f) const {
  const VectorType state = withGhosts(x), rate = withGhosts(dx);
  forEachCell([&](const FEValues<dim>& values, const auto& rows) {
    const Fields now(values, state), change(values, rate);
    Vector<double> local(rows.size());
    for (const unsigned i : values.dof_indices()) {
      if (prescribed_.count(rows[i])) continue;
      for (const unsigned k : values.quadrature_point_indices()) {
        local[i] += (values[velocity].value(i, k) * (change.u[k] + now.gradU[k] * now.u[k]) +
                     viscosity_ * scalar_product(values[velocity].gradient(i, k), now.gradU[k]) -
                     values[velocity].divergence(i, k) * now.p[k] -
                     values[pressure].value(i, k) * trace(now.gradU[k])) *
                    values.JxW(k);
      }
    }
    f.add(rows, local);
  });
  for (const auto& [i, g] : prescribed_)
    if (owned_.is_element(i)) f[i] += x[i] - g;
  f.compress(VectorOperation::add);
}

// W = alpha dF/dx' + beta dF/dx. Column j is the change of F in the direction of shape function j.
void Cavity::jacobian(const VectorType& x, double alpha, double beta, MatrixType& w) const {
  const VectorType state = withGhosts(x);
  forEachCell([&](const FEValues<dim>& values, const auto& rows) {
    const Fields now(values, state);
    FullMatrix<double> local(rows.size(), rows.size());
    std::vector<Tensor<1, dim>> v(rows.size());
    std::vector<Tensor<2, dim>> gradV(rows.size());
    std::vector<double> q(rows.size());
    for (const unsigned k : values.quadrature_point_indices()) {
      for (const unsigned i : values.dof_indices()) {
        v[i] = values[velocity].value(i, k);
        gradV[i] = values[velocity].gradient(i, k);
        q[i] = values[pressure].value(i, k);
      }
      for (const unsigned j : values.dof_indices()) {
        const Tensor<1, dim> inertia = alpha * v[j] + beta * (now.gradU[k] * v[j] + gradV[j] * now.u[k]);
        for (const unsigned i : values.dof_indices()) {
          const double stokes = viscosity_ * scalar_product(gradV[i], gradV[j]) - trace(gradV[i]) * q[j] -
                                q[i] * trace(gradV[j]);
          local(i, j) += (v[i] * inertia + beta * stokes) * values.JxW(k);
        }
      }
    }
    for (const unsigned i : values.dof_indices())
      if (!prescribed_.count(rows[i])) w.add(rows[i], rows.size(), rows.data(), &local(i, 0));
  });
  for (const auto& [i, g] : prescribed_)
    if (owned_.is_element(i)) w.add(i, i, beta);
  w.compress(VectorOperation::add);
}

// 2. The integration in time. This is all the glue.

/// The states at the times of the frames. The first is that just after the start.
std::vector<VectorType> integrate(Cavity& cavity, const Options& options, double tolerance,
                                  const ConditionalOStream& out) {
  VectorType state = cavity.zeros();
  const LSCM::NonlinearDae dae = LSCM::DealII::makeDae(
      state, cavity.matrix(),
      [&](double /*t*/, const VectorType& x, const VectorType& dx, VectorType& f) {
        cavity.residual(x, dx, f);
      },
      [&](double /*t*/, const VectorType& x, const VectorType& /*dx*/, double alpha, double beta,
          MatrixType& w) { cavity.jacobian(x, alpha, beta, w); });
  LSCM::Integrator integrator(Tpetra::getDefaultComm(), LSCM::makeProblem(dae, {0, options.end}),
                              Teuchos::ParameterList().set("Tolerance", tolerance));

  std::vector<VectorType> states;
  for (int frame = 0; frame <= options.frames; ++frame) {
    if (integrator.advanceTo(options.time(frame)) != LSCM::Status::Solved)
      throw std::runtime_error(integrator.report().message);
    LSCM::DealII::copy(*integrator.vector(), state);
    states.push_back(state);
  }
  out << integrator.report();
  return states;
}

// 3. The output.

std::string Cavity::write(const VectorType& x, const std::string& folder, int frame) const {
  using namespace DataComponentInterpretation;
  const VectorType state = withGhosts(x);
  DataOut<dim> data;
  data.attach_dof_handler(dofs_);
  data.add_data_vector(state, std::vector<std::string>{"velocity", "velocity", "pressure"},
                       DataOut<dim>::type_dof_data,
                       {component_is_part_of_vector, component_is_part_of_vector, component_is_scalar});
  data.build_patches(element_.degree);
  return data.write_vtu_with_pvtu_record(folder + "/", "cavity", frame, MPI_COMM_WORLD);
}

void writeFrames(const Cavity& cavity, const Options& options, const std::vector<VectorType>& states) {
  std::vector<std::pair<double, std::string>> files;
  for (int frame = 0; frame <= options.frames; ++frame)
    files.emplace_back(options.time(frame), cavity.write(states[frame], options.output, frame));
  if (Utilities::MPI::this_mpi_process(MPI_COMM_WORLD) == 0) {
    std::ofstream series(options.output + "/cavity.pvd");
    DataOutBase::write_pvd_record(series, files);
  }
}

// 4. The checks.

/// max |x_i - g_i|
double Cavity::boundaryError(const VectorType& x) const {
  double error = 0;
  for (const auto& [i, g] : prescribed_)
    if (owned_.is_element(i)) error = std::max(error, std::abs(x[i] - g));
  return Utilities::MPI::max(error, MPI_COMM_WORLD);
}

/// max |(q, div u)| / h over all shape functions q of the pressure, even the one that has no equation.
/// The division by the width h of a cell makes it a velocity.
double Cavity::divergence(const VectorType& x) const {
  const VectorType state = withGhosts(x);
  VectorType moments = zeros();
  forEachCell([&](const FEValues<dim>& values, const auto& rows) {
    const Fields now(values, state);
    const double h = values.get_cell()->minimum_vertex_distance();
    for (const unsigned i : values.dof_indices())
      for (const unsigned k : values.quadrature_point_indices())
        moments[rows[i]] += values[pressure].value(i, k) * trace(now.gradU[k]) * values.JxW(k) / h;
  });
  moments.compress(VectorOperation::add);
  return moments.linfty_norm();
}

/// The L2 product of two velocities.
double Cavity::product(const VectorType& x, const VectorType& y) const {
  const VectorType first = withGhosts(x), second = withGhosts(y);
  double sum = 0;
  forEachCell([&](const FEValues<dim>& values, const auto& /*rows*/) {
    const Fields a(values, first), b(values, second);
    for (const unsigned k : values.quadrature_point_indices()) sum += a.u[k] * b.u[k] * values.JxW(k);
  });
  return Utilities::MPI::sum(sum, MPI_COMM_WORLD);
}

/// The horizontal velocity at (1/2, height), from the cell that has this point on its left edge.
double Cavity::centreLineVelocity(const VectorType& x, double height) const {
  const VectorType state = withGhosts(x);
  double value = 0;
  forEachCell([&](const FEValues<dim>& values, const auto& rows) {
    const Point<dim> corner = values.get_cell()->vertex(0);
    const Point<dim> place(0, (height - corner[1]) / values.get_cell()->minimum_vertex_distance());
    if (corner[0] != 0.5 || place[1] < 0 || place[1] >= 1) return;
    for (const unsigned i : values.dof_indices())
      value += state[rows[i]] * element_.shape_value_component(i, place, 0);
  });
  return Utilities::MPI::sum(value, MPI_COMM_WORLD);
}

/// The largest difference from the steady flow at Re = 100 in table I of Ghia, Ghia and Shin, J. Comput.
/// Phys. 48 (1982), 387-411.
double distanceFromGhia(const Cavity& cavity, const VectorType& x) {
  const std::map<double, double> published = {
      {0.0547, -0.03717}, {0.0625, -0.04192}, {0.0703, -0.04775}, {0.1016, -0.06434}, {0.1719, -0.10150},
      {0.2813, -0.15662}, {0.4531, -0.21090}, {0.5000, -0.20581}, {0.6172, -0.13641}, {0.7344, 0.00332},
      {0.8516, 0.23151},  {0.9531, 0.68717},  {0.9609, 0.73722},  {0.9688, 0.78871},  {0.9766, 0.84123}};
  double distance = 0;
  for (const auto& [height, u] : published)
    distance = std::max(distance, std::abs(cavity.centreLineVelocity(x, height) - u));
  return distance;
}

/// max |x_i(t) - y_i(t)| / (1 + max |x_i|) over the frames, which is the measure that the tolerance bounds.
double distance(const std::vector<VectorType>& x, const std::vector<VectorType>& y) {
  double largest = 0;
  for (const auto i : x.front().locally_owned_elements()) {
    double size = 0, difference = 0;
    for (std::size_t frame = 0; frame < x.size(); ++frame) {
      size = std::max(size, std::abs(x[frame][i]));
      difference = std::max(difference, std::abs(x[frame][i] - y[frame][i]));
    }
    largest = std::max(largest, difference / (1 + size));
  }
  return Utilities::MPI::max(largest, MPI_COMM_WORLD);
}

bool check(Cavity& cavity, const Options& options, const std::vector<VectorType>& states,
           const ConditionalOStream& out) {
  bool passed = true;
  const auto expect = [&](const std::string& name, double value, double bound) {
    const bool holds = value <= bound;
    out << (holds ? "ok      " : "FAILED  ") << name << ": " << value << ", of at most " << bound << '\n';
    passed = passed && holds;
  };

  // Only an impulse of pressure acts at the start, and a gradient is orthogonal to every field without
  // divergence that vanishes on the boundary. The change u(t) - u(0+) is such a field.
  double boundary = 0, divergence = 0, impulse = 0;
  const VectorType& start = states.front();
  for (const VectorType& x : states) {
    boundary = std::max(boundary, cavity.boundaryError(x));
    divergence = std::max(divergence, cavity.divergence(x));
    impulse = std::max(impulse, std::abs(cavity.product(start, x) / cavity.product(start, start) - 1));
  }
  expect("boundary values", boundary, options.tolerance);
  expect("discrete divergence", divergence, options.tolerance);
  expect("orthogonality of the start", impulse, options.tolerance);

  // Far enough for other steps to be taken, and the second run costs less than the first.
  constexpr double loosening = 30;
  const double loose = loosening * options.tolerance;
  const auto rough = integrate(cavity, options, loose, ConditionalOStream(std::cout, false));
  expect("distance from a looser run", distance(states, rough), loose + options.tolerance);

  // The table comes from differences on 129 x 129 points, and is itself good to about half of this.
  constexpr double ghiaAccuracy = 0.01;
  if (options.ghia)
    expect("distance from Ghia et al.", distanceFromGhia(cavity, states.back()), ghiaAccuracy);
  return passed;
}

// 5. The program.

/// Returns nothing after --help.
std::optional<Options> parse(int argc, char** argv) {
  Options options;
  Teuchos::CommandLineProcessor line;
  line.setOption("refinements", &options.refinements, "the mesh has 2^refinements cells along each side");
  line.setOption("reynolds", &options.reynolds, "1 / viscosity");
  line.setOption("end", &options.end, "the last time");
  line.setOption("frames", &options.frames, "the number of output times after the start");
  line.setOption("tolerance", &options.tolerance, "for the error in time");
  line.setOption(
      "ghia", "smooth", &options.ghia,
      "a lid of constant speed, checked against Ghia et al.; use --refinements=4 --end=30 or more");
  line.setOption("output", &options.output, "the folder for the VTK files");
  try {
    line.parse(argc, argv);
  } catch (const Teuchos::CommandLineProcessor::HelpPrinted&) {
    return std::nullopt;
  }
  // On a single cell there are more pressures than free velocities.
  if (options.refinements < 1 || options.frames < 1 || !(options.reynolds > 0) || !(options.end > 0))
    throw std::invalid_argument("--refinements, --frames, --reynolds and --end have to be positive.");
  return options;
}

}  // namespace

int main(int argc, char** argv) {
  const Utilities::MPI::MPI_InitFinalize mpi(argc, argv, /*max_num_threads=*/1);
  const Tpetra::ScopeGuard kokkos(&argc, &argv);
  const bool first = Utilities::MPI::this_mpi_process(MPI_COMM_WORLD) == 0;
  const ConditionalOStream out(std::cout, first);
  try {
    const std::optional<Options> options = parse(argc, argv);
    if (!options) return 0;
    std::filesystem::create_directories(options->output);

    Cavity cavity(*options);
    out << "Lid-driven cavity at Re = " << options->reynolds << ", with " << cavity.zeros().size()
        << " unknowns" << std::endl;
    const std::vector<VectorType> states = integrate(cavity, *options, options->tolerance, out);
    writeFrames(cavity, *options, states);
    out << "Wrote " << options->output << "/cavity.pvd" << std::endl;
    return check(cavity, *options, states, out) ? 0 : 1;
  } catch (const std::exception& error) {
    if (first) std::cerr << error.what() << '\n';
    return 1;
  }
}
