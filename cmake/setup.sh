# shellcheck shell=bash
# Sourced by the scripts named run: installs Debian 12 packages and configures build/.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
build=$root/build

# The configuration files of Debian's Trilinos name more packages than apt pulls in.
library_packages=(
  g++ cmake ninja-build ccache libopenmpi-dev openmpi-bin libeigen3-dev libopenblas-dev libsuitesparse-dev
  libyaml-cpp-dev libcli11-dev nlohmann-json3-dev libptscotch-dev libmumps-dev libqd-dev trilinos-dev
  libtrilinos-{tpetra,amesos2,belos,kokkos,kokkos-kernels,teuchos,sacado,thyra}-dev
  libtrilinos-{epetra,epetraext,triutils,rtop,xpetra,shylu,aztecoo}-dev
)

# Only the module lscm_solvers needs these.
solver_packages=(libtrilinos-{ifpack2,muelu}-dev)

# shellcheck disable=SC2034
test_packages=(
  "${solver_packages[@]}" libgtest-dev libgmock-dev libboost-dev gnuplot-nox libtrilinos-{rythmos,stratimikos,rol}-dev git
  gfortran pybind11-dev python3-{dev,numpy,matplotlib,mpi4py,pytest}
)
# shellcheck disable=SC2034
benchmark_packages=("${solver_packages[@]}" libbenchmark-dev libsundials-dev)

# install_packages [PACKAGE...]: installs those of the library's and the given packages that are missing.
install_packages() {
  if ! command -v dpkg-query >/dev/null; then
    echo "This script needs Debian 12. The README shows how to build with CMake elsewhere." >&2
    exit 2
  fi
  local package missing=() as_root=()
  for package in "${library_packages[@]}" "$@"; do
    [[ $(dpkg-query -W -f='${db:Status-Status}' "$package" 2>/dev/null) == installed ]] || missing+=("$package")
  done
  ((${#missing[@]})) || return 0
  echo "Installing: ${missing[*]}" >&2
  ((EUID == 0)) || as_root=(sudo)
  "${as_root[@]}" apt-get update -qq >&2
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
    apt-get install -y -qq --no-install-recommends "${missing[@]}" >&2
}

# configure [CMAKE OPTION...]
configure() {
  cmake -S "$root" -B "$build" -G Ninja -DCMAKE_CXX_COMPILER_LAUNCHER=ccache --log-level=WARNING "$@" >&2
}

# compile [TARGET...]: a compiler that reads Trilinos takes over a gigabyte, so one job per core.
compile() {
  ninja -C "$build" -j "$(nproc)" "$@" >&2
}
