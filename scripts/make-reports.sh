#!/usr/bin/env bash
# Runs or resumes the surveys behind reports/, verifies them, and writes their reports again.
set -euo pipefail
cd "$(dirname "$0")/.."
nsurvey=${NSURVEY:-target/release/nsurvey}

for name in frobenius-56 dimension-3 dimension-4 dimension-5 extras; do
  "$nsurvey" run --config "configs/$name.toml"
  "$nsurvey" verify "data/$name"
  "$nsurvey" report "data/$name" --out "reports/$name/report.md"
done
