#!/usr/bin/env bash
# Surveys under the errors of cluster and laptop file systems, which strace injects, in containers that share a
# host name, and in a shell loop that gets Ctrl-C. Needs root and strace.
# shellcheck source=scripts/common.sh
. "$(dirname "$0")/common.sh"

survey=(run --max-frobenius 30 --threads 1 --quiet)
"$nsurvey" "${survey[@]}" --out whole >/dev/null

is_whole() {
  diff -r whole/rows "$1/rows" || fail "$1: the rows differ"
  "$nsurvey" verify "$1" --sample 5 >/dev/null || fail "$1 is not sound"
  [ -z "$(ls -A "$1/tmp")" ] || fail "$1: temporary files are left"
}

# Runs the survey into the folder $1, with each later argument as an injection.
under() {
  local out=$1 trace
  shift
  trace=$(mktemp -p .)
  strace -f -o "$trace" "${@/#/--inject=}" "$nsurvey" "${survey[@]}" --out "$out" >/dev/null || fail "$out failed"
  grep -q INJECTED "$trace" || fail "$out: no error was injected"
}

# BeeGFS cannot rename without replacing, nor link across folders. Processes still race safely.
racers=()
for _ in 1 2 3 4; do
  strace -f -o /dev/null --inject=renameat2:error=EINVAL --inject=link,linkat:error=EPERM \
    "$nsurvey" "${survey[@]}" --out beegfs >/dev/null &
  racers+=($!)
done
for racer in "${racers[@]}"; do wait "$racer" || fail "a racing process failed"; done
is_whole beegfs
under beegfs-alone renameat2:error=EINVAL link,linkat:error=EXDEV
is_whole beegfs-alone

# macOS refuses a full sync on SMB. Some file systems refuse every sync.
under smb fsync:error=EOPNOTSUPP:when=1+2
is_whole smb
under no-sync fsync:error=EINVAL
is_whole no-sync

# NFS answers ESTALE once another host has deleted the file, to whichever call comes next.
for call in fsync:when=1 fsync:when=5 write:when=9 renameat:when=3 lseek:when=40; do
  under "nfs-$call" "${call/:/:error=ESTALE:}"
  is_whole "nfs-$call"
done

# A process in one container leaves alone the files of one in another, whose number means nothing to it.
long=(run --max-frobenius 50 --quiet --threads 1 --out shared)
unshare --pid --fork --kill-child --mount-proc bash -c 'for _ in {1..50}; do (:); done; "$@"; exit' - "$nsurvey" "${long[@]}" &
container=$!
finish() { kill -KILL "$container" 2>/dev/null || true; }
await test -e shared/summary/part-000000.parquet
has_files() { [ -n "$(ls shared/tmp)" ]; }
await has_files
pkill -STOP --full "^$nsurvey ${long[*]}\$"
live=$(ls shared/tmp)
unshare --pid --fork --mount-proc "$nsurvey" "${long[@]}" --shard 99999/99999 >/dev/null
[ "$(ls shared/tmp)" = "$live" ] || fail "a live file of another container was deleted"
disown "$container"
finish

# Ctrl-C reaches a shell and its command. The shell must not go on to the next survey.
# This script may itself run in the background, where SIGINT is ignored.
set -m
# shellcheck disable=SC2016 # The inner shell expands them.
env --default-signal=INT bash -c 'for out in first second; do "$0" run --max-frobenius 46 --quiet --out $out; done' "$nsurvey" 2>/dev/null &
loop=$!
set +m
await test -e first/summary/part-000000.parquet
kill -INT -- "-$loop"
wait "$loop" && fail "the loop ended well"
[ ! -e second ] || fail "Ctrl-C started the next survey"
echo "surveys survive BeeGFS, SMB, NFS and containers, and Ctrl-C ends a loop"
