#!/usr/bin/env bash
# Starts a real one-node Slurm, submits a survey, cancels one task and requeues another, submits
# again, and compares with a local run. Needs root and Debian's slurmctld, slurmd, slurm-client,
# munge and iproute2. The cluster lives in namespaces of its own, with a loopback network only.
[ -n "${INSIDE:-}" ] || INSIDE=1 exec unshare --net --uts "$0"
# shellcheck source=scripts/common.sh
. "$(dirname "$0")/common.sh"
finish() {
  scancel --user=root || true
  for daemon in $(jobs -p); do kill "$daemon" || true; done
  wait
}

hostname localhost
ip link set lo up
ip address add 127.0.0.2/8 dev lo # Name look-up fails without a second address.
chmod 755 .
mkdir state spool
head -c 1024 /dev/urandom >munge.key
chmod 600 munge.key
munged --foreground --force --socket="$work/munge" --key-file="$work/munge.key" \
  --pid-file="$work/munge.pid" --seed-file="$work/munge.seed" 2>munge.log &

export SLURM_CONF=$work/slurm.conf
cat >"$SLURM_CONF" <<END
ClusterName=test
SlurmctldHost=localhost(127.0.0.1)
SlurmUser=root
AuthInfo=socket=$work/munge,cred_expire=5
StateSaveLocation=$work/state
SlurmdSpoolDir=$work/spool
SlurmctldPidFile=$work/slurmctld.pid
SlurmdPidFile=$work/slurmd.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SlurmdParameters=config_overrides
MaxArraySize=3001
SchedulerParameters=sched_interval=2,batch_sched_delay=0
NodeName=localhost NodeAddr=127.0.0.1 CPUs=6
PartitionName=all Nodes=localhost Default=YES State=UP
END
await test -S munge
slurmctld -D >slurmctld.log 2>&1 &
slurmd -D >slurmd.log 2>&1 &
await sh -c 'sinfo --noheader --format=%T | grep -x idle'

survey=(--max-frobenius 43 --where 'genus % 50 = 22' --conjecture "it's \$(false) <b>: max_len_harmonic")
out="a survey's %j"
is_idle() { [ -z "$(squeue --noheader)" ]; }
job=$("$nsurvey" submit "${survey[@]}" --out "$out" --tasks 3 -- --parsable --cpus-per-task=2)
await grep -q 'on 2 threads' "nsurvey-${job}_2.log"
await grep -q 'on 2 threads' "nsurvey-${job}_3.log"
scancel "${job}_2"
scontrol requeue "${job}_3"
await scontrol update "JobId=${job}_3" StartTime=now
await is_idle
grep -q Interrupted "nsurvey-${job}_3.log" || fail "task 3 was not interrupted"
status=$("$nsurvey" status "$out") && fail "the survey is complete without task 2"
grep -q 'missing shards  2 of 3' <<<"$status" || fail "$status"

"$nsurvey" submit "${survey[@]}" --out "$out" --tasks 3 -- --cpus-per-task=2
await is_idle
"$nsurvey" verify "$out"
"$nsurvey" run "${survey[@]}" --out local --quiet >/dev/null
diff -r local/rows "$out/rows"

# With --wait, a task that fails is no failure to submit.
"$nsurvey" submit --max-frobenius 9 --conjecture 'c: 2 ^ (100000 * genus) > 0' --out failing --tasks 1 \
  -- --wait --cpus-per-task=3 2>messages && fail "a failed task went unnoticed"
grep -q 'job was submitted, but' messages || fail "$(cat messages)"
grep -q 'on 3 threads' messages || fail "$(cat messages)"

# A scattered half of 3,000 tasks. Only the names of finished parts count here.
large=(--max-frobenius 66 --no-rows --out scattered --tasks 3000)
"$nsurvey" submit "${large[@]}" --quiet -- --hold
scancel --user=root
for part in $(seq 9999); do
  [ $((part % 2)) = 1 ] || printf 'scattered/summary/part-%06d.parquet\n' "$part"
done | xargs touch
"$nsurvey" submit "${large[@]}" --quiet -- --hold
scancel --user=root
echo "Slurm gives the rows of a local run"
