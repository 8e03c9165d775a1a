#!/usr/bin/env bash
# Fills a real, small file system during a survey, enlarges it, and compares with an unbroken run.
# Needs root, for a mount that only this script sees.
[ -n "${INSIDE:-}" ] || INSIDE=1 exec unshare --mount "$0"
# shellcheck source=scripts/common.sh
. "$(dirname "$0")/common.sh"
finish() { umount "$work/disk"; }

mkdir disk
mount -t tmpfs -o size=9m tmpfs disk
"$nsurvey" run --max-frobenius 36 --quiet --out whole >/dev/null
status=0
"$nsurvey" run --max-frobenius 36 --out disk/survey 2>messages || status=$?
[ "$status" = 3 ] || fail "exit status $status on a full disk"
for wanted in --no-rows 'No space left'; do
  grep -q -- "$wanted" messages || fail "$(cat messages)"
done
for file in disk/survey/rows/*; do cmp "$file" "whole/rows/${file##*/}"; done

mount -o remount,size=64m disk
"$nsurvey" run --max-frobenius 36 --quiet --out disk/survey >/dev/null
diff -r whole/rows disk/survey/rows
"$nsurvey" verify disk/survey >/dev/null
echo "a full disk loses nothing"
