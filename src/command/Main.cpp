#include <LSCM.h>
#include <CLI/CLI.hpp>
#include <LSCM_Solver.hpp>
#include <Teuchos_DefaultMpiComm.hpp>
#include <csignal>
#include <iostream>

#include "command/run/Commands.hpp"

namespace LSCM::Command {
namespace {

constexpr int badInput = 2;

std::string parameterHelp() {
  std::string text = "Solver parameters, for --set and a model's solver block, with their defaults:\n";
  const Teuchos::RCP<const Teuchos::ParameterList> valid = Solver::getValidParameters();
  for (auto entry = valid->begin(); entry != valid->end(); ++entry)
    text += concat("  ", valid->name(entry), " = ", std::boolalpha, valid->entry(entry).getAny(), "\n      ",
                   valid->entry(entry).docString(), '\n');
  return text + "\nThe exit code is 0 for solved, 1 for any other status, and 2 for bad input.";
}

CLI::App& addCommand(CLI::App& app, Request& request, const std::string& name,
                     const std::string& description) {
  CLI::App& command = *app.add_subcommand(name, description);
  command.add_option("MODEL", request.model, "A model file in YAML")->required()->type_name("");
  command.add_option("--param", request.parameters, "Replace one of the model's parameters")
      ->type_name("NAME=VALUE")
      ->allow_extra_args(false);
  return command;
}

CLI::Option* addSolving(CLI::App& command, Request& request) {
  command.add_option("--set", request.settings, "Set a solver parameter")
      ->type_name("KEY=VALUE")
      ->allow_extra_args(false);
  return command.add_option("--at", request.times, "The times at which to give values")
      ->type_name("T1,T2,...")
      ->allow_extra_args(false);
}

void addOutputs(CLI::App& command, Request& request) {
  CLI::Option* const at = addSolving(command, request);
  command
      .add_option("--samples", request.samples,
                  "So many equally spaced times; 11 by default, or 101 for files")
      ->type_name("K")
      ->check(CLI::Range(1, 10'000'000).description(""))
      ->excludes(at);
  command.add_option("--guess", request.guess, "Start from the values that --csv wrote")
      ->type_name("FILE.csv");
  command.add_option("--csv", request.csv, "Write the values")->type_name("FILE");
  command.add_option("--json", request.json, "Write the report and the values")->type_name("FILE");
  command.add_option("--plot", request.plot, "Draw the values as .svg, .png or .pdf, with gnuplot")
      ->type_name("FILE");
}

int run(int argc, char** argv, const Comm& comm) {
  Request request;
  CLI::App app("Solves differential-algebraic equations of any index, alone or under mpirun.", "lscm");
  app.set_version_flag("--version", "lscm " LSCM_VERSION);
  app.footer(parameterHelp());
  app.require_subcommand(0, 1);

  CLI::App& solve = addCommand(app, request, "solve", "Solve a model. As FILE, - is standard output.");
  addOutputs(solve, request);
  solve.add_option("--sensitivity", request.varied, "Also give the derivatives by these parameters")
      ->type_name("P1,P2,...")
      ->allow_extra_args(false);

  CLI::App& fit = addCommand(app, request, "fit", "Find the parameters that fit measurements best.");
  fit.add_option("--data", request.data, "A table with a column t, and one per measured variable or output")
      ->type_name("FILE.csv")
      ->required();
  fit.add_option("--free", request.varied, "The parameters to fit, from their present values")
      ->type_name("P1,P2,...")
      ->allow_extra_args(false)
      ->required();
  addOutputs(fit, request);

  CLI::App& follow =
      addCommand(app, request, "continue", "Follow the solution as a parameter varies, through folds.");
  follow.add_option("--vary", request.range, "The parameter and its range")
      ->type_name("NAME=FROM:TO")
      ->required();
  addOutputs(follow, request);

  CLI::App& analyze = addCommand(app, request, "analyze",
                                 "Find the index, what may be prescribed, and consistent initial values.");
  analyze.add_option("--json", request.json, "Write the report")->type_name("FILE");

  CLI::App& batch =
      addCommand(app, request, "batch", "Solve a model for many parameter values. The same command resumes.");
  addSolving(batch, request);
  CLI::Option* const sweep =
      batch.add_option("--sweep", request.sweeps, "Equally spaced values; several flags form a grid")
          ->type_name("NAME=FROM:TO:COUNT")
          ->allow_extra_args(false);
  batch.add_option("--cases", request.cases, "A table with a column per parameter, and a row per case")
      ->type_name("FILE.csv")
      ->excludes(sweep);
  batch.add_option("--out", request.folder, "The folder for results.csv")->type_name("DIR")->required();

  const bool speaks = comm->getRank() == 0;
  try {
    app.parse(argc, argv);
    if (solve) return runSolve(request, comm);
    if (fit) return runFit(request, comm);
    if (follow) return runContinue(request, comm);
    if (analyze) return runAnalyze(request, comm);
    if (batch) return runBatch(request, comm);
    if (speaks) std::cerr << "Usage: lscm solve|analyze|batch|fit|continue MODEL. See lscm --help.\n";
  } catch (const CLI::ParseError& error) {
    if (speaks) app.exit(error);
    return error.get_exit_code() == 0 ? 0 : badInput;
  } catch (const std::bad_alloc&) {
    std::cerr << "lscm: out of memory.\n";
  } catch (const std::logic_error& error) {
    if (speaks) std::cerr << request.model << ": " << error.what() << '\n';
  } catch (const std::exception& error) {
    if (speaks) std::cerr << error.what() << '\n';
  }
  return badInput;
}

}  // namespace
}  // namespace LSCM::Command

int main(int argc, char** argv) {
  // A limit on file sizes then shows as a failed write, which is reported.
  std::signal(SIGXFSZ, SIG_IGN);
  lscm_initialize();
  const int code = LSCM::Command::run(argc, argv, Teuchos::rcp(new Teuchos::MpiComm<int>(MPI_COMM_WORLD)));
  lscm_finalize();
  return code;
}
