# Runs one task on a cluster node. The launcher defines, before this text:
#   each_python  calls `attempt` with each interpreter to try
#   wanted       their names, for a message
#   failures     where on HDFS to leave the cause of a failure, since Hadoop shows the launcher only a status

lasting=65 unusable=69 # see boot.py
export MRSOCIAL_FAILURE="$PWD/mrsocial-failure.$$"
: >"$MRSOCIAL_FAILURE"

end() {
    [ -s "$MRSOCIAL_FAILURE" ] || exit "$1"
    cause=$(head -n 1 "$MRSOCIAL_FAILURE")
    printf 'mrsocial task failed: %s\n' "$cause" >&2
    hadoop=$(PATH="${HADOOP_HOME:+$HADOOP_HOME/bin:}$PATH${HADOOP_COMMON_HOME:+:$HADOOP_COMMON_HOME/bin}" command -v hadoop)
    if [ -n "$hadoop" ]; then
        # The task's JVM acts for the job's user, but a new one would act for the container's, such as `yarn`,
        # who may not write in the job's folder. With Kerberos this name is ignored, and the job's tokens count.
        [ -z "${mapreduce_job_user_name:-}" ] || export HADOOP_USER_NAME="$mapreduce_job_user_name"
        export HADOOP_CLIENT_OPTS="${HADOOP_CLIENT_OPTS:-} -Dhadoop.root.logger=INFO,console"
        "$hadoop" fs -mkdir -p "${failures%/*}" >&2
        printf '%s\n' "$cause" | "$hadoop" fs -put - "$failures-${mapreduce_task_attempt_id:-$$}" >&2
    fi
    exit "$1"
}

attempt() {
    command -v "$1" >/dev/null || return 0
    "$@"
    status=$?
    [ $status -eq $unusable ] && return
    # With any other status, boot.py has not written a cause.
    [ $status -eq 1 ] || [ $status -eq $lasting ] || exit $status
    end $status
}

each_python mrsocial-boot.py "$@"
echo "the node $(uname -n) has no $wanted; install Python 3.11 or later and NumPy on every node," \
    "or name another Python with --python-bin" >>"$MRSOCIAL_FAILURE"
end $unusable
