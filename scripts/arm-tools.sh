# shellcheck shell=bash
# Sourced by the scripts that build for 64-bit ARM Linux on x86-64, and run the result under emulation.
# What is missing comes from Debian's packages, which takes root.
arm=aarch64-unknown-linux-gnu

if ! command -v aarch64-linux-gnu-gcc >/dev/null || ! command -v qemu-aarch64 >/dev/null; then
  apt-get update -qq
  apt-get install -qq --yes --no-install-recommends gcc-aarch64-linux-gnu libc6-dev-arm64-cross qemu-user >/dev/null
fi

# Without `rustup target add aarch64-unknown-linux-gnu`, Debian's compiler and its standard library serve.
if [ ! -d "$(rustc --print sysroot)/lib/rustlib/$arm" ]; then
  if [ ! -d "/usr/lib/rustlib/$arm" ]; then
    dpkg --add-architecture arm64
    apt-get update -qq
    apt-get install -qq --yes --no-install-recommends rustc-web libstd-rust-web-dev:arm64 >/dev/null
  fi
  export RUSTC=/usr/bin/rustc RUSTDOC=/usr/bin/rustdoc
fi
