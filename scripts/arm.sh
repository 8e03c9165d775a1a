#!/usr/bin/env bash
# Runs the tests of the mathematics on emulated 64-bit ARM, and compares surveys made there with this machine's.
# Run it whenever series/dense changes. Needs an x86-64 Debian, root, a release build and a quarter of an hour.
root=$(realpath "$(dirname "$0")/..")
# shellcheck source=scripts/common.sh
. "$root/scripts/common.sh"

# shellcheck source=scripts/arm-tools.sh
. "$root/scripts/arm-tools.sh"

# The emulator hangs if it is given -L, so it uses the libraries of Debian's own ARM packages.
[ -e /lib/aarch64-linux-gnu/libgcc_s.so.1 ] || fail "install libc6:arm64 and libgcc-s1:arm64"
export CARGO_BUILD_TARGET=$arm
export CARGO_TARGET_DIR=${XDG_CACHE_HOME:-$HOME/.cache}/nsurvey/arm
export CC_aarch64_unknown_linux_gnu=aarch64-linux-gnu-gcc
export CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_LINKER=aarch64-linux-gnu-gcc
export CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_RUNNER=qemu-aarch64
cargo build --manifest-path "$root/Cargo.toml"
cargo test --manifest-path "$root/Cargo.toml" --package nsurvey-math

compare() {
  "$nsurvey" run "$@" --quiet --out x86 >/dev/null
  NSURVEY_SIMD=neon qemu-aarch64 "$CARGO_TARGET_DIR/$CARGO_BUILD_TARGET/debug/nsurvey" run "$@" --quiet --out arm >/dev/null
  cmp x86/manifest.json arm/manifest.json || fail "$*: the plans differ"
  cmp <("$nsurvey" export x86) <("$nsurvey" export arm) || fail "$*: the rows differ"
  rm -r x86 arm
}
compare --max-frobenius 26
compare --frobenius 70 --min-multiplicity 60
compare --max-frobenius 120 --max-embedding-dim 3
compare --max-frobenius 16 --with omega,linf,gluing
echo "ARM gives the plans and the rows of x86-64"
