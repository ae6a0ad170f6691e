# shellcheck shell=bash
# Shared by the scripts beside it.

here=$(cd "$(dirname "${BASH_SOURCE[0]}")" && pwd -P)
state=${here%/tools/hadoop}/build/hadoop
home=$state/home  # jars and settings
run=$state/run    # one cluster's data and logs
conf=$home/etc/hadoop
most_nodes=9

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

# Ids get reused, so the process in the file $1 must also have the argument $2.
pid_in() {
    [[ -f $1 ]] && grep -qszxF -- "$2" "/proc/$(<"$1")/cmdline" && cat "$1"
}

is_running() {
    pid_in "$run/pid" "$run/ready" >/dev/null
}

node_pid() {
    pid_in "$run/node$1.pid" "yarn.nodemanager.local-dirs=$run/data/node$1"
}

# Containers lead their own sessions and outlive a killed daemon. They are known
# by a variable in which YARN gives each the place of its node's data.
node_pids() {
    node_pid "$1" || true
    grep -lszF "LOCAL_DIRS=$run/data/node$1" /proc/[0-9]*/environ | cut -d/ -f3 || true
}

cluster_pids() {
    local node
    pid_in "$run/pid" "$run/ready" || true
    for node in $(seq $most_nodes); do node_pids "$node"; done
}

# Kills what a command lists, until it lists nothing.
kill_all() {
    local pids
    for _ in {1..100}; do
        mapfile -t pids < <("$@")
        ((${#pids[@]})) || return 0
        kill -KILL "${pids[@]}" 2>/dev/null || true
        sleep 0.1
    done
    die "these processes would not end: ${pids[*]}"
}

# SIGKILL loses nothing, as the next start formats HDFS.
stop_cluster() {
    kill_all cluster_pids
    rm -f "$run"/{pid,node?.pid,ready} "$state/env.sh"
}

# Usage: launch PID_FILE LOG JAVA_ARGUMENT...
launch() {
    : >"$2"
    (cd "$run" && exec setsid "$JAVA_HOME/bin/java" "@$conf/jvm.options" -Djava.io.tmpdir="$run/tmp" \
        -cp "$home/lib/cluster.jar:$conf" "${@:3}") </dev/null >>"$2" 2>&1 9>&- &
    echo $! >"$1"
}

# Usage: await PID_FILE LOG COMMAND... Returns once the command succeeds.
await() {
    local deadline=$((SECONDS + 180))
    until "${@:3}"; do
        if ! kill -0 "$(<"$1")" 2>/dev/null || ((SECONDS > deadline)); then
            tail -n 20 "$2" >&2
            die "a daemon did not start; see $2"
        fi
        sleep 0.1
    done
}

# A node keeps its port, so that the ResourceManager knows it when it comes back.
# As on EMR, it runs as `yarn`, and so does a `hadoop` command in its containers.
launch_node() {
    node_pid "$1" >/dev/null && return
    kill_all node_pids "$1"
    mkdir -p "$run/logs/node$1"
    HADOOP_USER_NAME=yarn launch "$run/node$1.pid" "$run/logs/node$1/node.log" -Xmx512m \
        org.apache.hadoop.yarn.server.nodemanager.NodeManager \
        -D "yarn.nodemanager.address=127.0.0.1:$(($(<"$run/first-port") + 10 + $1))" \
        -D "yarn.nodemanager.local-dirs=$run/data/node$1" \
        -D "yarn.nodemanager.log-dirs=$run/logs/node$1/userlogs" \
        -D mapreduce.shuffle.port=0
}

await_node() {
    local log=$run/logs/node$1/node.log
    await "$run/node$1.pid" "$log" grep -q "Registered with ResourceManager" "$log"
}
