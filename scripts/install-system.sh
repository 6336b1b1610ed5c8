#!/bin/sh
# Installs what pip cannot, and only if it is missing: `python` (its venv), `irace` (with R) or `browser`.
set -eu
PYTHON=${PYTHON:-python3}

has() { command -v "$1" >/dev/null 2>&1; }
has_irace() { has Rscript && Rscript -e 'library(irace)' >/dev/null 2>&1; }
has_venv() { "$PYTHON" -c 'import ensurepip, venv' >/dev/null 2>&1; }
as_root() { if [ "$(id -u)" = 0 ]; then "$@"; else sudo "$@"; fi; }
may_use_apt() { has apt-get && { [ "$(id -u)" = 0 ] || has sudo; }; }

apt_install() {
  as_root apt-get update -qq
  as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "$@"
}

irace_from_cran() {
  Rscript -e 'library <- path.expand(Sys.getenv("R_LIBS_USER"))' \
    -e 'dir.create(library, recursive = TRUE, showWarnings = FALSE)' \
    -e 'install.packages("irace", lib = library, repos = "https://cloud.r-project.org")'
}

install_python() {
  if ! has_venv && may_use_apt; then apt_install python3 python3-venv; fi
  if ! "$PYTHON" -c 'import sys; sys.exit(sys.version_info < (3, 11))'; then
    echo "vrptune needs Python 3.11 or later; name one with: make PYTHON=python3.12" >&2
    exit 1
  fi
}

install_irace() {
  has_irace && return
  if [ -n "${CONDA_PREFIX:-}" ] && has conda; then
    has Rscript || conda install -y -c conda-forge r-base make compilers
  elif may_use_apt; then
    apt_install r-base-core r-cran-irace
  elif has brew; then
    has Rscript || brew install r
  fi
  if has Rscript && ! has_irace; then irace_from_cran; fi
  has_irace && return
  echo "Could not install R and irace. Install R, then in R: install.packages(\"irace\")" >&2
  exit 1
}

install_browser() {
  has chromedriver && return
  if may_use_apt; then
    apt_install chromium chromium-driver
  else
    echo "No chromedriver: the browser tests will be skipped." >&2
  fi
}

"install_$1"
