#!/usr/bin/env bash
# Installs the latest commit from a git URL, with cargo and with pip. Both build in the dev profile, to be quick.
root=$(realpath "$(dirname "$0")/..")
# shellcheck source=scripts/common.sh
NSURVEY=/dev/null . "$root/scripts/common.sh"
export CARGO_TARGET_DIR=${CARGO_TARGET_DIR:-$work/target}

cargo install --quiet --debug --locked --git "file://$root" --root cargo nsurvey
python3 -m venv pip
pip/bin/pip install --quiet --disable-pip-version-check --config-settings 'build-args=--profile dev' "git+file://$root"
for installer in cargo pip; do
  [ "$($installer/bin/nsurvey count --genus 10)" = 204 ] || fail "what $installer has installed does not count"
done
echo "cargo and pip install from a git URL"
