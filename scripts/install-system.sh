#!/bin/sh
# Installs what pip cannot, and only if it is missing: `python` (its venv), `irace` (with R) or `browser`
# (with xz, which the guide tunes).
# `irace4 FOLDER` puts irace 4.4 with an R of its own into that folder, and `slurm FOLDER` Debian's Slurm.
set -eu
PYTHON=${PYTHON:-python3}

has() { command -v "$1" >/dev/null 2>&1; }
has_irace() { has Rscript && Rscript -e 'library(irace)' >/dev/null 2>&1; }
has_venv() { "$PYTHON" -c 'import ensurepip, venv' >/dev/null 2>&1; }
as_root() { if [ "$(id -u)" = 0 ]; then "$@"; else sudo "$@"; fi; }
may_use_apt() { has apt-get && { [ "$(id -u)" = 0 ] || has sudo; }; }

conda_program() {
  for name in conda mamba micromamba; do has "$name" && echo "$name" && return; done
  return 1
}

# A package manager can give irace only to its own R, or bring one.
r_is_absent_or_in() { ! has Rscript || case "$(command -v Rscript)" in "$1"/*) ;; *) false ;; esac; }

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
  if [ -n "${CONDA_PREFIX:-}" ] && r_is_absent_or_in "$CONDA_PREFIX" && conda=$(conda_program); then
    "$conda" install -y -p "$CONDA_PREFIX" -c conda-forge r-irace
  elif may_use_apt && { r_is_absent_or_in /usr/bin || r_is_absent_or_in /bin; }; then
    apt_install r-base-core r-cran-irace
  elif has brew; then
    has Rscript || brew install r
  fi
  if has Rscript && ! has_irace; then irace_from_cran; fi
  has_irace && return
  echo "Could not install R and irace. Install R, then in R: install.packages(\"irace\")" >&2
  exit 1
}

install_irace4() {
  [ -d "$1/lib/R/library/irace" ] && return
  if ! conda=$(conda_program); then
    echo "irace 4.4 comes from conda-forge: install micromamba, mamba or conda first." >&2
    exit 1
  fi
  "$conda" create -y -q -p "$1" --override-channels -c conda-forge r-irace=4.4
}

# Unpacked and not installed: the packages' own scripts would start daemons, now and at each boot.
install_slurm() {
  [ -d "$1/usr" ] && return
  if ! may_use_apt; then
    echo "The tests on Slurm need Debian's or Ubuntu's apt-get." >&2
    exit 1
  fi
  wanted="slurmctld slurmd slurm-client munge iproute2"
  as_root apt-get update -qq
  lacking=$(apt-get install --simulate --no-install-recommends $wanted | awk '$1 == "Inst" { print $2 }')
  rm -rf "$1" && mkdir -p "$1/unpacked" && cd "$1"
  apt-get download -qq -o APT::Sandbox::User="$(id -un)" $wanted $lacking
  for package in *.deb; do dpkg --extract "$package" unpacked && rm "$package"; done
  for name in slurmctld slurmd slurmstepd; do
    [ -e "unpacked/usr/sbin/$name" ] || ln -s "$name-wlm" "unpacked/usr/sbin/$name"
  done
  mv unpacked/usr usr && rm -r unpacked
}

install_browser() {
  has chromedriver && has xz && return
  if may_use_apt; then
    apt_install chromium chromium-driver xz-utils
  else
    echo "No chromedriver: the browser tests will be skipped." >&2
  fi
}

what=$1
shift
"install_$what" "$@"
