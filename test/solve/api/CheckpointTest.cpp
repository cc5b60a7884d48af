#include <filesystem>
#include <fstream>
#include <iterator>

#include "application/Stokes.hpp"
#include "support/Pendulum.hpp"
#include "support/Support.hpp"

using namespace Support;
using LSCM::Integrator;
using LSCM::Status;

namespace {

/// A path of the test's own, the same on every rank.
class CheckpointOnRanks : public testing::Test {
 protected:
  void TearDown() override {
    world()->barrier();
    if (world()->getRank() == 0) std::filesystem::remove(path_);
  }

  std::string content() const {
    std::ifstream file(path_, std::ios::binary);
    std::string bytes(std::istreambuf_iterator<char>(file), {});
    world()->barrier();
    return bytes;
  }
  void overwrite(const std::string& bytes) const {
    if (world()->getRank() == 0) std::ofstream(path_, std::ios::binary) << bytes;
  }

  const std::string path_ = std::string(testing::UnitTest::GetInstance()->current_test_info()->name()) +
                            std::to_string(world()->getSize()) + ".checkpoint";
  double force_ = 0;
  const ParameterList parameters_ = ParameterList().set("Tolerance", 1e-6);
};

TEST_F(CheckpointOnRanks, RemembersThatABoundWasMissed) {
  // x = sin t is above 0.9 from t = 1.12 to 2.02.
  LSCM::Problem problem({"x"}, {0, 4}, [](auto t, auto /*x*/, auto dx, auto f) { f[0] = dx[0] - cos(t); });
  problem.fix("x", 0, 0).bounds("x", -2, 0.9);
  for (const double t : {1.1, 3.0}) {
    Integrator first(world(), problem);
    first.advanceTo(t);
    first.writeCheckpoint(path_);
    Integrator second(world(), problem);
    second.readCheckpoint(path_);
    EXPECT_EQ(second.advanceTo(t + 0.1), Status::Inconsistent) << t;
  }
}

TEST_F(CheckpointOnRanks, ResumesToTheVerySameResultFromAnyPoint) {
  const std::vector<std::function<void(Integrator&)>> script{
      [](Integrator& run) { run.state(); },
      [](Integrator& run) { run.advanceTo(0.7); },
      [this](Integrator& run) { force_ = 1, run.inputChanged(); },
      [](Integrator& run) { run.stopAt(1); },
      [](Integrator& run) { run.stopAt(1 + 1e-7); },
      [this](Integrator& run) { force_ = -1, run.inputChanged(), run.stopAt(1.0002); },
      [](Integrator& run) { run.stopAt(1.0003); },
      [](Integrator& run) { run.setValue("u", 0); },
      [](Integrator& run) { run.step(); },
      [](Integrator& run) { run.advanceTo(3); }};
  for (std::size_t cut = 1; cut < script.size(); ++cut) {
    force_ = 0;
    Integrator first(world(), forcedPendulum(force_), parameters_);
    for (std::size_t i = 0; i < cut; ++i) script[i](first);
    first.writeCheckpoint(path_);
    const double force = force_;
    for (std::size_t i = cut; i < script.size(); ++i) script[i](first);

    force_ = force;
    Integrator second(self(), forcedPendulum(force_), parameters_);
    world()->barrier();
    second.readCheckpoint(path_);
    world()->barrier();
    for (std::size_t i = cut; i < script.size(); ++i) script[i](second);
    EXPECT_EQ(second.report().status, Status::Solved) << second.report();
    EXPECT_EQ(second.state().x, first.state().x) << cut;
    EXPECT_EQ(second.report().errorEstimates, first.report().errorEstimates) << cut;
    EXPECT_EQ(second.report().intervals, first.report().intervals);
    EXPECT_EQ(second.report().warnings, first.report().warnings);
  }
}

TEST_F(CheckpointOnRanks, ResumesALargeModel) {
  const LSCM::Problem problem = LSCM::makeProblem(Application::Stokes(world(), 6).dae(), {0, 1});
  Integrator first(world(), problem, parameters_);
  first.stopAt(0.2);
  first.writeCheckpoint(path_);
  Integrator second(world(), problem, parameters_);
  second.readCheckpoint(path_);
  EXPECT_EQ(first.stopAt(0.5), Status::Solved);
  EXPECT_EQ(second.stopAt(0.5), Status::Solved);
  EXPECT_EQ(second.state().x, first.state().x);
}

TEST_F(CheckpointOnRanks, OpensFormatOne) {
  Integrator integrator(world(), forcedPendulum(force_), parameters_);
  integrator.readCheckpoint(LSCM_SOURCE_DIR "/test/data/format-1.checkpoint");
  EXPECT_EQ(integrator.time(), 1);
  ASSERT_EQ(integrator.advanceTo(2), Status::Solved);
  PendulumByAngle right;
  right.advanceTo(2, force_);
  EXPECT_LT(right.errorOf(integrator.state(), force_), 1e-6);
}

TEST_F(CheckpointOnRanks, RefusesACutOrForeignFileByNameAndLosesNothing) {
  Integrator integrator(world(), forcedPendulum(force_), parameters_);
  integrator.stopAt(1);
  integrator.writeCheckpoint(path_);
  integrator.stopAt(2);
  const std::string whole = content();
  const auto expectRefused = [&](const std::string& bytes, const char* cause) {
    overwrite(bytes);
    EXPECT_THAT([&] { integrator.readCheckpoint(path_); }, Refuses<std::runtime_error>(path_, cause));
  };
  for (const std::size_t size :
       {std::size_t{0}, std::size_t{9}, std::size_t{30}, whole.size() / 2, whole.size() - 1})
    expectRefused(whole.substr(0, size), "cut off");
  expectRefused(whole + "\n", "damaged");
  expectRefused(std::string(whole).replace(whole.size() / 2, 4, "oops"), "damaged");
  expectRefused(std::string(whole).replace(whole.find('1'), 1, "7"), "format");
  expectRefused("t,x\n0,1\n", "not one of LSCM");
  EXPECT_THAT([&] { integrator.readCheckpoint("nowhere"); }, Refuses<std::runtime_error>("nowhere"));
  EXPECT_THAT([&] { integrator.writeCheckpoint("nowhere/file"); },
              Refuses<std::runtime_error>("nowhere/file"));
  EXPECT_EQ(integrator.time(), 2);

  overwrite(whole);
  EXPECT_THAT([&] { Integrator(world(), forcedPendulum(force_)).readCheckpoint(path_); },
              Refuses<std::runtime_error>(path_, "tolerances"));
  const LSCM::Problem other({"a", "b", "c", "d", "e"}, {0, 1},
                            [](auto /*t*/, auto /*x*/, auto /*dx*/, auto /*f*/) {});
  EXPECT_THAT([&] { Integrator(world(), other, parameters_).readCheckpoint(path_); },
              Refuses<std::runtime_error>(path_, "names"));
}

}  // namespace
