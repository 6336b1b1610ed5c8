#!/bin/sh
# `with-slurm.sh FOLDER COMMAND...` runs the command where the Slurm in that folder seems installed, and
# where the only network is loopback. The rest of the machine sees neither.
set -eu
if [ "$(id -u)" != 0 ]; then
  echo "Slurm's daemons and their namespaces need root: sudo make test-slurm" >&2
  exit 1
fi
exec unshare --mount --net --uts sh -euc '
  mount -t overlay overlay -o "lowerdir=$1/usr:/usr" /usr
  shift
  export PATH="$PATH:/usr/sbin" VRPTUNE_SLURM_SANDBOX=1
  hostname localhost
  ip link set lo up
  # With 127.0.0.1 alone, getaddrinfo takes IPv4 for not configured.
  ip address add 127.0.0.2/8 dev lo
  exec "$@"
' sh "$@"
