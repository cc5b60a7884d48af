// The compiled part of the Python package: the C++ API as it is. lscm/_core.pyi has its types.

#include <LSCM.h>
#include <pybind11/numpy.h>
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

#include <LSCM_Continuation.hpp>
#include <LSCM_ModelFile.hpp>
#include <Teuchos_DefaultMpiComm.hpp>
#include <sstream>

namespace py = pybind11;
using namespace LSCM;

namespace {

using Pairs = std::vector<std::pair<std::string, std::string>>;
using Names = std::vector<std::string>;

/// Lets Ctrl-C end a solve.
Monitor interruptible() {
  Monitor monitor;
  monitor.progress = [](const Report& /*report*/) {
    if (PyErr_CheckSignals() != 0) throw py::error_already_set();
  };
  return monitor;
}

Solver solverFor(const FileModel& model, std::optional<MPI_Fint> comm) {
  if (lscm_initialize() != LSCM_OK) throw std::runtime_error(lscm_error_message());
  MPI_Comm own = comm ? MPI_Comm_f2c(*comm) : MPI_COMM_SELF;
  if (own == MPI_COMM_NULL) throw std::invalid_argument("The communicator is null.");
  return Solver(Teuchos::rcp(new Teuchos::MpiComm<int>(own)), model.settings());
}

void addResults(py::module_& m) {
  py::class_<Report>(m, "Report")
      .def_property_readonly("status", [](const Report& report) { return toString(report.status); })
      .def_readonly("message", &Report::message)
      .def_readonly("warnings", &Report::warnings)
      .def_readonly("index", &Report::index)
      .def_readonly("degrees_of_freedom", &Report::degreesOfFreedom)
      .def_readonly("error_estimate", &Report::errorEstimate)
      .def_readonly("reached", &Report::reached)
      .def_property_readonly("events",
                             [](const Report& report) {
                               std::vector<std::pair<double, std::string>> events;
                               events.reserve(report.events.size());
                               for (const Firing& firing : report.events)
                                 events.emplace_back(firing.t, firing.text);
                               return events;
                             })
      .def("__str__", [](const Report& report) {
        std::ostringstream text;
        text << report;
        return text.str();
      });
  py::class_<Solution>(m, "Solution")
      .def("report", &Solution::report)
      .def("exists", &Solution::exists)
      .def("mesh", &Solution::mesh)
      .def("parameter", &Solution::parameter);
  py::class_<Sensitivities>(m, "Sensitivities")
      .def_readonly("report", &Sensitivities::report)
      .def_readonly("derivatives", &Sensitivities::derivatives);
  py::class_<Analysis>(m, "Analysis")
      .def_readonly("report", &Analysis::report)
      .def_readonly("prescribable", &Analysis::prescribable)
      .def_readonly("determined", &Analysis::determined)
      .def_property_readonly("initial", [](const Analysis& analysis) {
        return analysis.initial ? analysis.initial->x : std::vector<double>();
      });
  py::class_<Measurement>(m, "Measurement")
      .def(py::init<std::string, double, double, double>())
      .def_readonly("name", &Measurement::name)
      .def_readonly("t", &Measurement::t)
      .def_readonly("value", &Measurement::value);
  py::class_<Fit>(m, "Fit")
      .def_readonly("report", &Fit::report)
      .def_readonly("solution", &Fit::solution)
      .def_readonly("sum_of_squares", &Fit::sumOfSquares)
      .def_readonly("standard_errors", &Fit::standardErrors)
      .def_readonly("correlations", &Fit::correlations)
      .def_readonly("undetermined", &Fit::undetermined);
  py::class_<Branch>(m, "Branch")
      .def_readonly("report", &Branch::report)
      .def_readonly("points", &Branch::points)
      .def_readonly("folds", &Branch::folds);
}

void addModel(py::module_& m) {
  py::class_<FileModel>(m, "Model")
      .def_static(
          "read",
          [](const std::string& path, const Pairs& parameters, const Pairs& settings, const Names& varied) {
            return FileModel::read(path, {parameters, settings, varied});
          })
      .def_static(
          "parse",
          [](const std::string& text, const Pairs& parameters, const Pairs& settings, const Names& varied) {
            return FileModel::parse(text, {parameters, settings, varied});
          })
      .def("columns", &FileModel::columns)
      .def("free", &FileModel::freeParameters)
      .def("warnings", &FileModel::warnings)
      .def("unknowns", [](const FileModel& model) { return model.problem().names(); })
      .def("values",
           [](const FileModel& model, const Solution& solution, const std::string& name,
              const py::array_t<double, py::array::c_style | py::array::forcecast>& times) {
             const std::vector<double> values =
                 model.values(solution, name, {times.data(), times.data() + times.size()});
             return py::array_t<double>(times.size(), values.data());
           })
      .def("read_data", [](const FileModel& model, const std::string& path) {
        Names warnings;
        std::vector<Measurement> measurements = model.readData(path, warnings);
        return std::pair(std::move(measurements), warnings);
      });
}

void addSolver(py::module_& m) {
  py::class_<Solver>(m, "Solver")
      .def(py::init(&solverFor))
      .def("solve",
           [](const Solver& solver, const FileModel& model, const Solution* guess) {
             Problem problem = model.problem();
             return solver.solve(guess != nullptr ? problem.guess(*guess) : problem, interruptible());
           })
      .def("analyze",
           [](const Solver& solver, const FileModel& model) { return solver.analyze(model.problem()); })
      .def("sensitivities",
           [](const Solver& solver, const Solution& solution, const Names& names) {
             return solver.sensitivities(solution, names, interruptible());
           })
      .def("fit",
           [](const Solver& solver, const FileModel& model, const Names& names,
              const std::vector<Measurement>& data) {
             return fit(solver, model.problem(), names, data, interruptible());
           })
      .def("follow",
           [](const Solver& solver, const FileModel& model, const std::string& name, double from, double to) {
             return followBranch(solver, model.problem(), name, from, to, interruptible());
           });
}

}  // namespace

PYBIND11_MODULE(_core, m) {
  // What the command calls bad input. It is never freed, since the translator may run until the process ends.
  static const py::handle inputError = PyErr_NewExceptionWithDoc(
      "lscm.InputError", "A mistake in a model, its data or an argument.", PyExc_ValueError, nullptr);
  m.attr("InputError") = inputError;
  py::register_local_exception_translator(
      [](std::exception_ptr error) {  // NOLINT(performance-unnecessary-value-param)
        try {
          std::rethrow_exception(std::move(error));
        } catch (const py::builtin_exception&) {
          throw;
        } catch (const std::logic_error& own) {
          PyErr_SetString(inputError.ptr(), own.what());
        } catch (const std::runtime_error& own) {
          PyErr_SetString(inputError.ptr(), own.what());
        }
      });
  addResults(m);
  addModel(m);
  addSolver(m);
  py::module_::import("atexit").attr("register")(py::cpp_function([] { lscm_finalize(); }));
}
