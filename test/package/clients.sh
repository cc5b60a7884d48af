#!/usr/bin/env bash
# clients.sh stage FOLDER: copies the programs that use LSCM from C, Fortran, Python and C++, and this script.
# clients.sh run FOLDER PYTHON [CMAKE OPTION...]: builds and runs them there, against an installed LSCM.
set -euo pipefail
if [[ $1 == stage ]]; then
  here=$(dirname "$0")
  mkdir -p "$2"
  cp -r "$0" "$here"/clients/* "$here"/../../examples/{c/*,fortran/*,python/*,models,15_model_file.cpp} "$2"
  exit
fi

cd "$2"
cmake -S . -B build -G Ninja "${@:4}"
cmake --build build -j "$(nproc)"
for program in build/run_*; do "$program"; done
mpiexec -n 2 build/run_interface_f90
lscm solve models/pendulum.yaml --param T=10 --at 10 | grep -F 0.27508746
export MPLBACKEND=Agg
"$3" pendulum.py
"$3" -m pytest -q test_python.py
