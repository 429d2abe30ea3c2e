# Sourced by the scripts beside it. They build in a scratch copy, so the checkout stays clean and
# no object file outlives a run.
set -euo pipefail

tools=$(CDPATH='' cd "$(dirname "${BASH_SOURCE[0]}")" && pwd)
root=$(dirname "$tools")
cache=${XDG_CACHE_HOME:-${HOME:-/tmp}/.cache}/hiddengraph
node_tools=$cache/node # holds ESLint
cores=$(getconf _NPROCESSORS_ONLN)
export MAKEFLAGS=${MAKEFLAGS:--j$cores}

have() { command -v "$1" > /dev/null; }
step() { echo "== $*"; }
fail() {
  echo "Error: $*" >&2
  exit 1
}

# Copies the checkout to $sources. All of $scratch goes when the script ends.
copy_sources() {
  scratch=$(mktemp -d)
  trap 'rm -rf "$scratch"' EXIT
  sources=$scratch/hiddengraph
  mkdir "$sources"
  tar -C "$root" -cf - --exclude=.git --exclude='*.o' --exclude='*.so' --exclude='*.dll' \
    --exclude='*.gc[dn][ao]' --exclude='*.Rcheck' . | tar -C "$sources" -xf -
}

# Adds tools/build.mk, and any lines given, to the user's own compiler settings.
set_compiler_flags() {
  local own=${R_MAKEVARS_USER:-${HOME:-}/.R/Makevars}
  {
    if [ -f "$own" ]; then cat "$own" && echo; fi
    cat "$tools/build.mk"
    if have ccache; then echo 'CXX17 := ccache $(filter-out ccache,$(CXX17))'; fi
    printf '%s\n' "$@"
  } > "$scratch/Makevars"
  export R_MAKEVARS_USER=$scratch/Makevars
  export CCACHE_NOHASHDIR=1 # the scratch folder has a new name each time
}

# install_package LIBRARY [OPTION...] installs the copy, and puts LIBRARY first on R's path.
install_package() {
  step "Compiling and installing hiddengraph"
  mkdir -p "$1"
  export R_LIBS=$1${R_LIBS:+:$R_LIBS}
  if ! R CMD INSTALL --library="$1" "${@:2}" "$sources" > "$scratch/install.log" 2>&1; then
    cat "$scratch/install.log" >&2
    fail "hiddengraph did not install."
  fi
}
