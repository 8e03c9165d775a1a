#!/usr/bin/env bash
# Type-checks the crate and its tests for macOS on Apple silicon, from Linux. Linking needs Apple's SDK, so nothing is run.
# Needs micromamba, Python with venv, and a few minutes.
set -euo pipefail
cd "$(dirname "$0")/.."
cache=${XDG_CACHE_HOME:-$HOME/.cache}/nsurvey/macos

if [ ! -x "$cache/rust/bin/cargo" ]; then
  micromamba create --quiet --yes --root-prefix "$cache/root" --prefix "$cache/rust" \
    --override-channels --channel conda-forge rust=1.96.0 rust-std-aarch64-apple-darwin=1.96.0
fi
if [ ! -x "$cache/zig/bin/pip" ]; then
  python3 -m venv "$cache/zig"
  "$cache/zig/bin/pip" install --quiet --disable-pip-version-check ziglang==0.14.1
fi

# Some dependencies compile C. zig has the headers for that, and its own name for the target.
cat >"$cache/cc" <<CC
#!/usr/bin/env bash
arguments=()
while [ \$# -gt 0 ]; do
  case \$1 in
    -arch) shift ;;
    --target=*) ;;
    *) arguments+=("\$1") ;;
  esac
  shift
done
exec "$cache/zig/bin/python" -m ziglang cc -target aarch64-macos "\${arguments[@]}"
CC
chmod +x "$cache/cc"

export PATH=$cache/rust/bin:$PATH CARGO_TARGET_DIR=$cache/target CC_aarch64_apple_darwin=$cache/cc
cargo check --locked --all-targets --target aarch64-apple-darwin
echo "The crate type-checks for macOS"
