# Runs one task on a cluster node. The launcher defines, before this text:
#   each_python  calls `attempt` with each interpreter to try
#   wanted       their names, for a message
#   failures     where on HDFS to leave the cause of a failure, since Hadoop shows the launcher only a status

unusable=69 # boot.py's status when it has read no input, and another Python may do
export MRSOCIAL_FAILURE="$PWD/mrsocial-failure.$$"

end() {
    hadoop=$(PATH="${HADOOP_HOME:+$HADOOP_HOME/bin:}$PATH${HADOOP_COMMON_HOME:+:$HADOOP_COMMON_HOME/bin}" command -v hadoop)
    if [ -s "$MRSOCIAL_FAILURE" ] && [ -n "$hadoop" ]; then
        "$hadoop" fs -mkdir -p "${failures%/*}" >&2
        head -n 1 "$MRSOCIAL_FAILURE" | "$hadoop" fs -put - "$failures-${mapreduce_task_attempt_id:-$$}" >&2
    fi
    exit "$1"
}

attempt() {
    command -v "$1" >/dev/null || return 0
    "$@"
    status=$?
    [ $status -eq 0 ] && exit 0
    [ $status -eq $unusable ] || end $status
}

each_python mrsocial-boot.py "$@"
echo "the node $(uname -n) has no $wanted; install Python 3.11 or later and NumPy on every node," \
    "or name another Python with --python-bin" >>"$MRSOCIAL_FAILURE"
echo "mrsocial task failed: $(head -n 1 "$MRSOCIAL_FAILURE")" >&2
end $unusable
