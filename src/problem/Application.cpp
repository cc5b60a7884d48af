#include "problem/Application.hpp"

#include <algorithm>
#include <numeric>
#include <set>
#include <stdexcept>

#include "LSCM_Application.hpp"
#include "base/Access.hpp"
#include "base/Noise.hpp"
#include "base/Text.hpp"
#include "base/Tpetra.hpp"
#include "problem/ProblemData.hpp"

namespace LSCM::Details {

Layout::Layout(RCP<const Map> map, const Team& team) : map_(std::move(map)) {
  std::vector<double> local(localSize(*map_));
  for (int i = 0; i < length(local); ++i) local[i] = static_cast<double>(map_->getGlobalElement(i));
  for (const double index : team.allGather(local)) indices_.push_back(static_cast<long long>(index));
  std::sort(indices_.begin(), indices_.end());
  if (const auto twice = std::adjacent_find(indices_.begin(), indices_.end()); twice != indices_.end())
    throw std::invalid_argument(concat("The model's map has the index ", *twice, " on two ranks."));
  for (const double index : local) own_.push_back(place(static_cast<long long>(index)));
}

int Layout::place(long long index) const {
  return static_cast<int>(std::lower_bound(indices_.begin(), indices_.end(), index) - indices_.begin());
}

void Layout::scatter(const double* values, int stride, Vector& vector) const {
  std::vector<double> local(own_.size());
  for (int i = 0; i < length(own_); ++i) local[i] = values[static_cast<std::size_t>(own_[i]) * stride];
  setLocalValues(vector, local.data());
}

Application::Application(const RCP<const Map>& unknowns, const RCP<const Map>& equations)
    : team_(unknowns->getComm()),
      unknowns_(unknowns, team_),
      equations_(equations, team_),
      x_(Teuchos::rcp(new Vector(unknowns))),
      dx_(Teuchos::rcp(new Vector(unknowns))),
      f_(Teuchos::rcp(new Vector(equations))) {
  if (unknowns_.indices().size() != equations_.indices().size()) {
    throw std::invalid_argument(concat("The model has ", counted(length(equations_.indices()), "equation"),
                                       " for ", counted(length(unknowns_.indices()), "unknown"), "."));
  }
}

template <class Visit>
void Application::forEntries(const CrsMatrix& matrix, const Visit& visit) const {
  const auto size = static_cast<Tpetra::global_size_t>(unknowns_.indices().size());
  if (!matrix.isFillComplete() || matrix.getRangeMap()->getGlobalNumElements() != size ||
      matrix.getDomainMap()->getGlobalNumElements() != size)
    throw std::invalid_argument(
        concat("A matrix of the model is not a fill-complete one of ", size, " x ", size, "."));
  const HostRows rows = hostRows(matrix);
  for (std::size_t i = 0; i < rows.count(); ++i) {
    const int equation = equations_.place(matrix.getRowMap()->getGlobalElement(static_cast<int>(i)));
    for (std::size_t p = rows.start[i]; p < rows.start[i + 1]; ++p)
      visit(equation, unknowns_.place(rows.columns[p]), rows.values[p]);
  }
}

void Application::evaluateAt(const Points<double>& at, int p, double* f, Jacobians* jacobians) const {
  unknowns_.scatter(at.x + p, at.count, *x_);
  unknowns_.scatter(at.dx + p, at.count, *dx_);
  team_.together([&] { evaluate(at.t[p], x_, dx_, f_, jacobians); });
  const std::vector<double> own = localValues(*f_);
  for (int i = 0; i < length(own); ++i)
    f[static_cast<std::size_t>(equations_.own()[i]) * at.count + p] = own[i];
}

void Application::residual(const Points<double>& at, double* f) const {
  std::vector<double> all(unknowns_.indices().size() * at.count);
  for (int p = 0; p < at.count; ++p) evaluateAt(at, p, all.data(), nullptr);
  team_.sum(all);
  std::copy(all.begin(), all.end(), f);
}

void Application::lineariseSparse(const Points<double>& at, double* f, double* dfdx, double* dfddx) const {
  const std::size_t pairs = columns_.size() * at.count;
  std::vector<double> all(2 * pairs + unknowns_.indices().size() * at.count);
  for (int p = 0; p < at.count; ++p) {
    Jacobians jacobians;
    evaluateAt(at, p, all.data() + 2 * pairs, &jacobians);
    team_.together([&] {
      for (const auto& [matrix, values] :
           {std::pair(jacobians.byValue, all.data()), std::pair(jacobians.bySlope, all.data() + pairs)}) {
        forEntries(*matrix, [&, out = values](int equation, int unknown, double value) {
          const auto end = columns_.begin() + rowStart_[equation + 1];
          const auto found = std::lower_bound(columns_.begin() + rowStart_[equation], end, unknown);
          if (found != end && *found == unknown) {
            out[(found - columns_.begin()) * at.count + p] += value;
          } else if (value != 0) {
            throw std::invalid_argument(
                concat("At t = ", at.t[p], " the model has an entry (", equations_.indices()[equation], ", ",
                       unknowns_.indices()[unknown],
                       ") that it lacked at the start. Store it as a zero throughout."));
          }
        });
      }
    });
  }
  team_.sum(all);
  std::copy_n(all.data(), pairs, dfdx);
  std::copy_n(all.data() + pairs, pairs, dfddx);
  std::copy(all.data() + 2 * pairs, all.data() + all.size(), f);
}

void Application::linearise(const Points<double>& at, double* f, double* dfdx, double* dfddx) const {
  const std::size_t m = unknowns_.indices().size();
  const std::size_t count = at.count;
  std::vector<double> byValue(columns_.size() * count);
  std::vector<double> bySlope(byValue.size());
  lineariseSparse(at, f, byValue.data(), bySlope.data());
  for (std::size_t e = 0; e < m; ++e) {
    for (int pair = rowStart_[e]; pair < rowStart_[e + 1]; ++pair) {
      std::copy_n(&byValue[pair * count], count, dfdx + (e * m + columns_[pair]) * count);
      std::copy_n(&bySlope[pair * count], count, dfddx + (e * m + columns_[pair]) * count);
    }
  }
}

RCP<Vector> Application::vectorOf(const std::vector<double>& values) const {
  RCP<Vector> x = Teuchos::rcp(new Vector(unknowns_.map()));
  unknowns_.scatter(values.data(), 1, *x);
  return x;
}

void Application::readInto(const Vector& x, std::vector<double>& values) const {
  if (!x.getMap()->isSameAs(*unknowns_.map()))
    throw std::invalid_argument("The vector is not on the map of the model.");
  std::fill(values.begin(), values.end(), 0.0);
  const std::vector<double> own = localValues(x);
  for (int i = 0; i < length(own); ++i) values[unknowns_.own()[i]] = own[i];
  team_.sum(values);
}

std::vector<int> Application::findPattern(const std::vector<double>& initial, Interval interval) {
  const int m = length(initial);
  std::set<std::pair<int, int>> pairs;
  std::vector<double> differentiated(m);
  for (int trial = 0; trial < 3; ++trial) {
    const double t =
        interval.begin + (interval.hasEnd() ? 0.437 * trial * (interval.end - interval.begin) : 0);
    std::vector<double> x = initial;
    std::vector<double> dx(m);
    for (int j = 0; j < m && trial > 0; ++j) {
      x[j] += 1e-4 * (1 + std::abs(x[j])) * std::abs(noise(2 * j + trial));
      dx[j] = noise(2 * j + trial);
    }
    std::vector<double> f(m);
    Jacobians jacobians;
    try {
      evaluateAt({1, &t, x.data(), dx.data()}, 0, f.data(), &jacobians);
    } catch (const std::domain_error&) {
      if (trial == 0) throw;
      continue;
    }
    team_.together([&] {
      forEntries(*jacobians.byValue,
                 [&](int equation, int unknown, double /*value*/) { pairs.emplace(equation, unknown); });
      forEntries(*jacobians.bySlope, [&](int equation, int unknown, double value) {
        pairs.emplace(equation, unknown);
        if (value != 0 && std::isfinite(value)) differentiated[unknown] = 1;
      });
    });
  }
  std::vector<double> numbers;
  for (const auto& [equation, unknown] : pairs)
    numbers.insert(numbers.end(), {1.0 * equation, 1.0 * unknown});
  numbers = team_.allGather(numbers);
  for (std::size_t i = 0; i < numbers.size(); i += 2)
    pairs.emplace(static_cast<int>(numbers[i]), static_cast<int>(numbers[i + 1]));
  rowStart_.assign(m + 1, 0);
  for (const auto& [equation, unknown] : pairs) {
    ++rowStart_[equation + 1];
    columns_.push_back(unknown);
  }
  std::partial_sum(rowStart_.begin(), rowStart_.end(), rowStart_.begin());

  team_.max(differentiated);
  std::vector<int> result;
  for (int j = 0; j < m; ++j) {
    if (differentiated[j] > 0) result.push_back(j);
  }
  return result;
}

Problem Application::problemOf(const std::shared_ptr<Application>& application, const Vector& initial,
                               Interval interval) {
  const Layout& layout = application->unknowns_;
  std::vector<std::string> names;
  for (const long long index : layout.indices()) names.push_back(concat("x[", index, ']'));
  Problem problem(names, interval, application);

  std::vector<double> start(names.size());
  application->readInto(initial, start);
  ProblemData& data = Access::edit(problem);
  for (int j = 0; j < data.size(); ++j) {
    if (!std::isfinite(start[j]))
      throw std::invalid_argument(concat("The initial ", names[j], " is ", start[j], "."));
    data.guesses[j] = {nullptr, nullptr, start[j], true};
  }
  data.application = application;
  data.differentiated = application->findPattern(start, interval);
  data.knowsDifferentiated = true;
  data.initialValues = start;
  return problem;
}

namespace {

class SparseApplication final : public Application {
 public:
  explicit SparseApplication(const SparseDae& dae)
      : Application(dae.initial->getMap(), dae.initial->getMap()), dae_(dae) {}
  bool isLinear() const override { return true; }

 private:
  void evaluate(double t, const RCP<const Vector>& x, const RCP<const Vector>& dx, const RCP<Vector>& f,
                Jacobians* jacobians) const override {
    // The callbacks finish on all ranks before the products communicate.
    Jacobians own;
    team().together([&] {
      own = {dae_.b(t), dae_.e(t)};
      for (const auto& [matrix, name] : {std::pair(own.byValue, 'B'), std::pair(own.bySlope, 'E')}) {
        const bool fits = !matrix.is_null() && matrix->isFillComplete() &&
                          matrix->getDomainMap()->locallySameAs(*x->getMap()) &&
                          matrix->getRangeMap()->locallySameAs(*x->getMap());
        if (!fits)
          throw std::invalid_argument(concat(name, '(', t,
                                             ") is not a fill-complete matrix on the map of the ",
                                             x->getGlobalLength(), " unknowns."));
      }
      f->putScalar(0);
      if (dae_.q) dae_.q(t, *f);
    });
    own.byValue->apply(*x, *f, Teuchos::NO_TRANS, 1, -1);
    own.bySlope->apply(*dx, *f, Teuchos::NO_TRANS, 1, 1);
    if (jacobians != nullptr) *jacobians = own;
  }

  SparseDae dae_;
};

}  // namespace
}  // namespace LSCM::Details

LSCM::Problem LSCM::makeProblem(const SparseDae& dae, Interval interval) {
  if (!dae.e || !dae.b || dae.initial.is_null())
    throw std::invalid_argument("A SparseDae needs e, b and initial.");
  return Details::Application::problemOf(std::make_shared<Details::SparseApplication>(dae), *dae.initial,
                                         interval);
}
