#!/usr/bin/env bash
# check.sh installed|fetched|release-1|clients BUILD [CMAKE OPTION...]
# Builds and runs an example as an application would: against a copy of LSCM that was installed and then
# moved, or against one that FetchContent clones. The last two ways use an installed copy for the examples of
# release 1, as they were, and for the programs in other languages.
set -euo pipefail
way=$1
build=$2
shift 2
here=$(cd "$(dirname "$0")" && pwd)
root=$here/../..
work=$build/test/package-$way
rm -rf "$work"
mkdir -p "$work"

try() {
  local folder=$work/$1
  shift
  cmake -S "$here" -B "$folder" -G Ninja -DSOURCE="$root/examples/02_linear.cpp" "$@"
  cmake --build "$folder" -j "$(nproc)" --target application
  # z = -sin t
  "$folder/application" | grep -F 'z(1) = -0.841471'
}

if [[ $way == installed ]]; then
  cmake --install "$build" --prefix "$work/first"
  mv "$work/first" "$work/moved"
  if grep -rF -e "$(cd "$root" && pwd)" --include='*.cmake' "$work/moved"; then
    echo "The installed package names the folder that it was built in." >&2
    exit 1
  fi
  "$work/moved/bin/lscm" solve "$root/examples/models/jay.yaml" --set Intervals=20 --set Degree=5
  for host in none before after; do
    try "$host" -DCMAKE_PREFIX_PATH="$work/moved" -DHOST="$host" "$@"
  done
elif [[ $way == clients ]]; then
  cmake --install "$build" --prefix "$work/prefix"
  "$here/clients.sh" stage "$work/clients"
  PATH=$work/prefix/bin:$PATH PYTHONPATH=$work/prefix/$LSCM_PYTHON_DIR \
    "$here/clients.sh" run "$work/clients" "$PYTHON" -DCMAKE_PREFIX_PATH="$work/prefix" "$@"
elif [[ $way == release-1 ]]; then
  cmake --install "$build" --prefix "$work/prefix"
  cmake -S "$root/test/data/release-1" -B "$work/build" -G Ninja -DCMAKE_PREFIX_PATH="$work/prefix" "$@"
  cmake --build "$work/build" -j "$(nproc)"
  cd "$work/build"
  for example in ./0*; do "$example"; done
else
  mkdir "$work/repository"
  cp -r "$root"/{CMakeLists.txt,cmake,include,src} "$work/repository"
  git -C "$work/repository" init -q -b main
  git -C "$work/repository" add .
  git -C "$work/repository" -c user.name=test -c user.email=test@example.org commit -q -m "The working tree"
  # MueLu is the slowest part to compile, and this way a build without it is tried too.
  try host -DREPOSITORY="file://$work/repository" -DLSCM_ENABLE_MueLu=OFF "$@"
fi
