# shellcheck shell=bash
# Shared by ./start and ./stop.

here=$(cd "$(dirname "${BASH_SOURCE[0]}")" && pwd -P)
state=${here%/tools/hadoop}/build/hadoop
home=$state/home  # jars and settings
run=$state/run    # one cluster's data and logs

die() {
    echo "hadoop: $*" >&2
    exit 1
}

lock() {
    [[ -d /proc/self ]] || die "the test cluster needs Linux"
    mkdir -p "$state"
    exec 9>"$state/lock"
    flock 9
}

# Ids get reused, so the process must also name this checkout's marker file.
is_running() {
    [[ -f $run/pid ]] && grep -qszxF "$run/ready" "/proc/$(<"$run/pid")/cmdline"
}

# Containers lead their own sessions and outlive a killed daemon. They are known
# by a variable in which YARN gives each the place of this cluster's data.
container_pids() {
    grep -lszF "LOCAL_DIRS=$run/data/" /proc/[0-9]*/environ | cut -d/ -f3 || true
}

# SIGKILL loses nothing, as the next start formats HDFS.
stop_cluster() {
    local pids
    for _ in {1..100}; do
        mapfile -t pids < <(container_pids; if is_running; then cat "$run/pid"; fi)
        if ((${#pids[@]} == 0)); then
            rm -f "$run/pid" "$run/ready" "$state/env.sh"
            return
        fi
        kill -KILL "${pids[@]}" 2>/dev/null || true
        sleep 0.1
    done
    die "these processes would not end: ${pids[*]}"
}
