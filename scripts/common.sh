# Sourced by the other scripts: moves to the checkout's root, and installs what is missing.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."

need_packages() {
  if ! command -v dpkg-query >/dev/null; then
    echo "This is not Debian, so please see to the equivalents of: $*" >&2
    return
  fi
  local missing=() package as_root=()
  for package in "$@"; do
    [[ $(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null) == installed ]] ||
      missing+=("$package")
  done
  ((${#missing[@]})) || return 0
  echo "Installing ${missing[*]}" >&2
  ((EUID == 0)) || as_root=(sudo)
  "${as_root[@]}" apt-get update -qq
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
    apt-get install -y -qq --no-install-recommends "${missing[@]}" >/dev/null
}

# Leaves an editable install in .venv. After a change, only what it touches is compiled again.
build_package() {
  need_packages g++ cmake ninja-build ccache libboost-dev nlohmann-json3-dev \
    python3 python3-dev python3-venv
  [[ -x .venv/bin/pip ]] || python3 -m venv .venv
  export PATH="$PWD/.venv/bin:$PATH" PIP_DISABLE_PIP_VERSION_CHECK=1
  export CMAKE_GENERATOR=Ninja CMAKE_CXX_COMPILER_LAUNCHER=ccache
  export CMAKE_BUILD_PARALLEL_LEVEL=${CMAKE_BUILD_PARALLEL_LEVEL:-$(nproc)}
  pip install -q 'scikit-build-core>=0.11,<2' 'pybind11>=3,<4'
  echo "Building reconverge. The first time, this takes a few minutes." >&2
  pip install -q --no-build-isolation -e . \
    --config-settings=build-dir=build/python --config-settings=install.strip=false
}

need_development_tools() {
  need_packages catch2 git
  pip install -q -r scripts/requirements.txt
}
