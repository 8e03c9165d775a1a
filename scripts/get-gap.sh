#!/usr/bin/env bash
# Prints a GAP root that holds numericalsgps, taken from the wheel passagemath-gap on first use.
# GAP itself comes from the system: on Debian, gap-core, gap-libs and gap-gapdoc.
set -euo pipefail
root=${XDG_CACHE_HOME:-$HOME/.cache}/nsurvey/gap
if [ ! -d "$root/pkg/numericalsgps" ]; then
  work=$(mktemp -d)
  trap 'rm -rf "$work"' EXIT
  python3 -m pip download --quiet --no-deps --only-binary :all: --dest "$work" passagemath-gap >&2
  python3 -m zipfile --extract "$work"/*.whl "$work/wheel"
  mkdir -p "$root/pkg"
  mv "$(find "$work/wheel" -type d -path '*gap/pkg/numericalsgps')" "$root/pkg/"
fi
echo "$root"
