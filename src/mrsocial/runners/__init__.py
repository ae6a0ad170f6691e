"""mrjob's job and runners, adapted. Only this package touches mrjob's private parts.

Beside each override of a private method, a docstring says what mrjob lacks.
"""

# By mrjob's name for each. A task imports none of them.
RUNNERS = {
    "inline": "mrsocial.runners.local.runner:InlineRunner",
    "local": "mrsocial.runners.local.runner:LocalRunner",
    "hadoop": "mrsocial.runners.hadoop.runner:HadoopRunner",
    "emr": "mrsocial.runners.emr.runner:EmrRunner",
    "spark": "mrsocial.runners.spark.runner:SparkRunner",
}
STREAMING_RUNNERS = ("hadoop", "emr")  # which run Hadoop's streaming jar
CLUSTER_RUNNERS = (*STREAMING_RUNNERS, "spark")
