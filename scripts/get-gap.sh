#!/usr/bin/env bash
# Prints a GAP root that holds numericalsgps, which micromamba takes from conda-forge's GAP on first use.
# GAP itself comes from the system: on Debian, gap-core, gap-libs and gap-gapdoc.
set -euo pipefail
root=${XDG_CACHE_HOME:-$HOME/.cache}/nsurvey/gap
if [ ! -d "$root/pkg/numericalsgps/data/genus" ]; then
  if ! command -v micromamba >/dev/null; then
    echo "Install micromamba, or unpack GAP's package numericalsgps as $root/pkg/numericalsgps" >&2
    exit 1
  fi
  work=$(mktemp -d)
  trap 'rm -rf "$work"' EXIT
  micromamba create --quiet --yes --root-prefix "$work/root" --prefix "$work/gap" \
    --override-channels --channel conda-forge --no-deps gap >&2
  rm -rf "$root/pkg/numericalsgps"
  mkdir -p "$root/pkg"
  mv "$work/gap/share/gap/pkg/numericalsgps" "$root/pkg/"
fi
echo "$root"
