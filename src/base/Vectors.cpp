#include "base/Vectors.hpp"

#include <algorithm>

#include "base/Clones.hpp"
#include "base/Noise.hpp"
#include "base/Tpetra.hpp"

namespace LSCM::Details {
namespace {

using Execution = MultiVector::execution_space;
/// A work item takes so many rows: their columns stay in the first cache, and its loops are long enough for
/// vector instructions. A device wants one row for each thread.
constexpr int chunk = Kokkos::SpaceAccessibility<Execution, Kokkos::HostSpace>::accessible ? 256 : 1;
/// A reduction keeps so many partial results, so that its additions do not wait for each other.
constexpr int lanes = 16;
/// A kernel takes at most so many other vectors, or factors, by value.
constexpr int batch = 16;

// The two inner loops are worth the widest vector instructions, where the compiler is one for the host alone.
#if defined(KOKKOS_ENABLE_CUDA) || defined(KOKKOS_ENABLE_HIP) || defined(KOKKOS_ENABLE_SYCL)
#define LSCM_INNER_LOOP KOKKOS_INLINE_FUNCTION
#else
#define LSCM_INNER_LOOP LSCM_CLONED
#endif

/// Columns in the kernels' memory.
struct Entries {
  KOKKOS_FUNCTION double* operator[](int column) const { return data + column * stride; }
  double* data = nullptr;
  std::ptrdiff_t stride = 0;  ///< 0 if one column serves for all
};

template <class Body>
void forChunks(const char* label, int rows, const Body& body) {
  Kokkos::parallel_for(
      label, Kokkos::RangePolicy<Execution>(0, (rows + chunk - 1) / chunk),
      KOKKOS_LAMBDA(int c) { body(c * chunk, c * chunk + chunk < rows ? chunk : rows - c * chunk); });
}

/// out = keep out + the sum of factors times sources, on `size` entries.
LSCM_INNER_LOOP void combine(double* __restrict out, bool keep, int size, int terms,
                             const double* const* sources, const double* factors) {
  if (!keep) {
    for (int i = 0; i < size; ++i) out[i] = 0;
  }
  int k = 0;
  for (; k + 4 <= terms; k += 4) {
    const double* const* const s = sources + k;
    const double f[] = {factors[k], factors[k + 1], factors[k + 2], factors[k + 3]};
    for (int i = 0; i < size; ++i)
      out[i] += (f[0] * s[0][i] + f[1] * s[1][i]) + (f[2] * s[2][i] + f[3] * s[3][i]);
  }
  for (; k < terms; ++k) {
    const double factor = factors[k];
    for (int i = 0; i < size; ++i) out[i] += factor * sources[k][i];
  }
}

LSCM_INNER_LOOP double dot(const double* a, const double* b, int size) {
  double sums[lanes] = {};
  int i = 0;
  for (; i + lanes <= size; i += lanes)
    for (int l = 0; l < lanes; ++l) sums[l] += a[i + l] * b[i + l];
  for (; i < size; ++i) sums[0] += a[i] * b[i];
  for (int l = 1; l < lanes; ++l) sums[0] += sums[l];
  return sums[0];
}

/// The larger, or infinity for a NaN.
KOKKOS_INLINE_FUNCTION double larger(double a, double b) { return b <= a ? a : b > a ? b : infinity; }

/// The sums of Vectors::products.
struct Products {
  using value_type = double[];
  KOKKOS_FUNCTION void operator()(int c, double* sums) const {
    const int first = c * chunk;
    const int size = first + chunk < rows ? chunk : rows - first;
    double weighted[chunk];
    for (int j = 0; j < columns; ++j) {
      for (int i = 0; i < size; ++i) weighted[i] = weights[0][first + i] * own[j][first + i];
      for (unsigned k = 0; k < value_count; ++k) sums[k] += dot(weighted, others[k][j] + first, size);
    }
  }
  unsigned value_count;
  int rows;
  int columns;
  Entries own;
  Entries weights;
  Entries others[batch];
};

}  // namespace

struct Vectors::Pool {
  std::shared_ptr<MultiVector> take(int count) {
    const std::shared_ptr<MultiVector>* best = nullptr;
    for (const std::shared_ptr<MultiVector>& buffer : buffers) {
      const auto width = static_cast<int>(buffer->getNumVectors());
      if (buffer.use_count() > 1 || width < count || width >= 2 * count) continue;
      if (best == nullptr || buffer->getNumVectors() < (*best)->getNumVectors()) best = &buffer;
    }
    if (best != nullptr) return *best;
    budget.require(1.0 * sizeof(double) * count * share->count(), "The vectors of a step");
    return buffers.emplace_back(std::make_shared<MultiVector>(map, count));
  }

  std::shared_ptr<const Share> share;
  MemoryBudget budget;
  RCP<const Map> map;
  std::vector<std::shared_ptr<MultiVector>> buffers;
};

struct Vectors::Kernels {
  static Entries of(const Vectors& v) {
    if (!v) return {};
    const auto view = v.buffer_->getLocalViewDevice(Tpetra::Access::ReadWrite);
    const std::ptrdiff_t rows = v.share().count();
    return {view.data() + v.first_ * rows, v.count_ == 1 ? 0 : rows};
  }

  /// Sets each entry a to operation(a, b) for the other's entry b.
  template <class Operation>
  static const Vectors& entrywise(const Vectors& own, const Vectors& other, Operation operation) {
    const Entries a = of(own);
    const Entries b = of(other);
    const int columns = own.count();
    forChunks(
        "LSCM: entrywise", own.share().count(), KOKKOS_LAMBDA(int first, int size) {
          for (int j = 0; j < columns; ++j) {
            double* const to = a[j] + first;
            const double* const from = b[j] + first;
            for (int i = 0; i < size; ++i) to[i] = operation(to[i], from[i]);
          }
        });
    return own;
  }

  static void mix(const Vectors& out, bool keep, const Vectors& in, const Matrix& m) {
    const Entries to = of(out);
    const Entries from = of(in);
    const Kokkos::View<const double*, Kokkos::HostSpace, Kokkos::MemoryUnmanaged> host(
        m.data(), m.rows() * m.columns());
    const auto factors = Kokkos::create_mirror_view_and_copy(Execution::memory_space(), host);
    const int rows = m.rows();
    const int columns = m.columns();
    forChunks(
        "LSCM: mix columns", out.share().count(), KOKKOS_LAMBDA(int first, int size) {
          for (int j = 0; j < columns; ++j) {
            const double* sources[batch];
            double own[batch];
            int terms = 0;
            bool adds = keep;
            for (int k = 0; k < rows; ++k) {
              sources[terms] = from[k] + first;
              own[terms] = factors(j * rows + k);
              if (own[terms] != 0) ++terms;
              if (terms < batch && k + 1 < rows) continue;
              combine(to[j] + first, adds, size, terms, sources, own);
              terms = 0;
              adds = true;
            }
          }
        });
  }

  static void addSum(const Vectors& out, const double* factors, const Vectors* others, int terms) {
    const Entries to = of(out);
    Kokkos::Array<Entries, batch> from;
    Kokkos::Array<double, batch> own{};
    for (int k = 0; k < terms; ++k) std::tie(from[k], own[k]) = std::pair(of(others[k]), factors[k]);
    const int columns = out.count();
    forChunks(
        "LSCM: add a sum", out.share().count(), KOKKOS_LAMBDA(int first, int size) {
          for (int j = 0; j < columns; ++j) {
            const double* sources[batch];
            for (int k = 0; k < terms; ++k) sources[k] = from[k][j] + first;
            combine(to[j] + first, true, size, terms, sources, own.data());
          }
        });
  }

  static void envelope(const Vectors& out, const Vectors& in, const Vectors& shift) {
    double* const to = of(out)[0];
    const Entries from = of(in);
    const double* const offset = of(shift)[0];
    const int columns = in.count();
    forChunks(
        "LSCM: envelope", out.share().count(), KOKKOS_LAMBDA(int first, int size) {
          // The sum shows a NaN, which the maximum loses.
          double most[chunk] = {};
          double sum[chunk] = {};
          for (int j = 0; j < columns; ++j) {
            for (int i = 0; i < size; ++i) {
              const double value = fabs(from[j][first + i] + (offset != nullptr ? offset[first + i] : 0));
              most[i] = value > most[i] ? value : most[i];
              sum[i] += value;
            }
          }
          for (int i = 0; i < size; ++i) to[first + i] = sum[i] >= 0 ? most[i] : infinity;
        });
  }

  static double largest(const Vectors& column, const Vectors& sizes) {
    const double* const values = of(column)[0];
    const double* const over = of(sizes)[0];
    double result = 0;
    Kokkos::parallel_reduce(
        "LSCM: largest entry", Kokkos::RangePolicy<Execution>(0, column.share().count()),
        KOKKOS_LAMBDA(int i, double& most) {
          const double size = over != nullptr ? over[i] : 1;
          if (values[i] != 0 && !(fabs(values[i]) <= most * size))
            most = larger(most, fabs(values[i]) / size);
        },
        Kokkos::Max<double>(result));
    return std::max(result, 0.0);
  }

  static void fillOutside(const Vectors& own, const Vectors& mask, const Vectors& other) {
    const Entries a = of(own);
    const Entries b = of(other);
    const double* const keeps = of(mask)[0];
    const int columns = own.count();
    forChunks(
        "LSCM: fill outside a mask", own.share().count(), KOKKOS_LAMBDA(int first, int size) {
          for (int j = 0; j < columns; ++j)
            for (int i = first; i < first + size; ++i) a[j][i] = keeps[i] != 0 ? a[j][i] : b[j][i];
        });
  }
};

Vectors::Vectors(std::shared_ptr<const Share> share, const MemoryBudget& budget) : count_(1) {
  const RCP<const Map> map = mapOf(*share);
  pool_ = std::make_shared<Pool>(Pool{std::move(share), budget, map, {}});
  buffer_ = pool_->take(1);
}

const Share& Vectors::share() const { return *pool_->share; }

const RCP<const Map>& Vectors::map() const { return pool_->map; }

Vectors Vectors::columns(int first, int count) const {
  Vectors part = *this;
  part.first_ += first;
  part.count_ = count;
  return part;
}

RCP<MultiVector> Vectors::tpetra() const {
  if (count_ == static_cast<int>(buffer_->getNumVectors())) return Teuchos::rcpFromRef(*buffer_);
  return buffer_->subViewNonConst(Teuchos::Range1D(first_, first_ + count_ - 1));
}

const double* Vectors::read() const {
  return buffer_->getLocalViewHost(Tpetra::Access::ReadOnly).data() +
         std::ptrdiff_t{first_} * share().count();
}

double* Vectors::write() const {
  return buffer_->getLocalViewHost(Tpetra::Access::ReadWrite).data() +
         std::ptrdiff_t{first_} * share().count();
}

std::vector<double> Vectors::values() const {
  const double* const first = read();
  return {first, first + std::ptrdiff_t{count_} * share().count()};
}

Vectors Vectors::unset(int count) const {
  Vectors result;
  result.pool_ = pool_;
  result.buffer_ = pool_->take(count);
  result.count_ = count;
  return result;
}

Vectors Vectors::filled(int count, double value) const {
  const Vectors result = unset(count);
  return Kernels::entrywise(
      result, result, KOKKOS_LAMBDA(double /*a*/, double /*b*/) { return value; });
}

Vectors Vectors::holding(const std::vector<double>& own) const {
  Vectors result = unset(1);
  std::copy(own.begin(), own.end(), result.write());
  return result;
}

Vectors Vectors::random(int count, int seed) const {
  constexpr long long columnsPerSeed = 1 << 12;
  Vectors result = unset(count);
  double* next = result.write();
  for (int j = 0; j < count; ++j)
    for (const int place : share().places())
      *next++ = noise((seed * columnsPerSeed + j) * share().total() + place);
  return result;
}

Vectors Vectors::copy() const { return unset(count_).assign(*this); }

Vectors Vectors::mixed(const Matrix& m) const {
  Vectors result = unset(m.columns());
  Kernels::mix(result, false, *this, m);
  return result;
}

Vectors Vectors::envelope(const Vectors& shift) const {
  Vectors result = unset(1);
  Kernels::envelope(result, *this, shift);
  return result;
}

const Vectors& Vectors::assign(const Vectors& other) const {
  return Kernels::entrywise(
      *this, other, KOKKOS_LAMBDA(double /*a*/, double b) { return b; });
}

const Vectors& Vectors::scale(double factor) const {
  return Kernels::entrywise(
      *this, *this, KOKKOS_LAMBDA(double a, double /*b*/) { return factor * a; });
}

const Vectors& Vectors::shift(double summand) const {
  return Kernels::entrywise(
      *this, *this, KOKKOS_LAMBDA(double a, double /*b*/) { return a + summand; });
}

const Vectors& Vectors::add(double factor, const Vectors& other) const {
  return Kernels::entrywise(
      *this, other, KOKKOS_LAMBDA(double a, double b) { return a + factor * b; });
}

const Vectors& Vectors::addMixed(const Vectors& other, const Matrix& m) const {
  Kernels::mix(*this, true, other, m);
  return *this;
}

const Vectors& Vectors::addSum(const std::vector<double>& factors, const std::vector<Vectors>& others) const {
  for (int first = 0; first < length(factors); first += batch)
    Kernels::addSum(*this, &factors[first], &others[first], std::min(batch, length(factors) - first));
  return *this;
}

const Vectors& Vectors::multiply(const Vectors& other) const {
  return Kernels::entrywise(
      *this, other, KOKKOS_LAMBDA(double a, double b) { return a * b; });
}

const Vectors& Vectors::divide(const Vectors& other) const {
  return Kernels::entrywise(
      *this, other, KOKKOS_LAMBDA(double a, double b) { return a == 0 ? 0 : a / b; });
}

const Vectors& Vectors::raise(const Vectors& other) const {
  return Kernels::entrywise(
      *this, other, KOKKOS_LAMBDA(double a, double b) { return larger(a, b); });
}

const Vectors& Vectors::fillOutside(const Vectors& mask, const Vectors& other) const {
  Kernels::fillOutside(*this, mask, other);
  return *this;
}

std::vector<double> Vectors::largestByColumn(const Vectors& sizes) const {
  std::vector<double> result(count_);
  for (int j = 0; j < count_; ++j) result[j] = Kernels::largest(column(j), sizes);
  share().team().max(result);
  return result;
}

double Vectors::largest(const Vectors& sizes) const {
  const std::vector<double> all = largestByColumn(sizes);
  return *std::max_element(all.begin(), all.end());
}

int Vectors::placeOfLargest() const {
  const Vectors ratios = envelope();
  const double most = ratios.largest();
  const double* const own = ratios.read();
  int place = 0;
  for (int i = 0; i < share().count(); ++i)
    place = own[i] < most ? place : std::max(place, share().places()[i]);
  return static_cast<int>(share().team().max(place));
}

std::vector<double> Vectors::products(const std::vector<Vectors>& others, const Vectors& weights) const {
  std::vector<double> sums(others.size() + 1);
  const int rows = share().count();
  for (int first = 0; first < length(sums); first += batch) {
    const int terms = std::min(batch, length(sums) - first);
    Products kernel{static_cast<unsigned>(terms), rows, count_, Kernels::of(*this), Kernels::of(weights), {}};
    for (int k = 0; k < terms; ++k)
      kernel.others[k] = Kernels::of(first + k < length(others) ? others[first + k] : *this);
    Kokkos::parallel_reduce("LSCM: inner products",
                            Kokkos::RangePolicy<Execution>(0, (rows + chunk - 1) / chunk), kernel,
                            &sums[first]);
  }
  share().team().sum(sums);
  return sums;
}

}  // namespace LSCM::Details
