"""HOME ANALYSIS FILE [NAME=VALUE...]: a line per person, from the GraphFrames in HOME, on a local Spark.

The pairs are Spark's settings. The others here follow GraphFrames' user guide and its own benchmarks.
"""

import os
import shutil
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

home, analysis, path, *settings = sys.argv[1:]
os.environ["SPARK_LOCAL_IP"] = "127.0.0.1"
sys.path.append(f"{home}/python")
sys.modules["pandas"] = None  # pyspark would import it, and needs it for nothing here

from graphframes import GraphFrame  # noqa: E402
from pyspark import StorageLevel  # noqa: E402
from pyspark.sql import DataFrame, SparkSession  # noqa: E402

TUNING = {
    "spark.master": "local[*]",
    "spark.driver.extraClassPath": f"{home}/jars/*",
    "spark.serializer": "org.apache.spark.serializer.KryoSerializer",
    # The default of 200 is meant for a cluster.
    "spark.sql.shuffle.partitions": len(os.sched_getaffinity(0)),
    # Spark describes a plan anew whenever it adapts it, and these plans are deep.
    "spark.sql.ui.explainMode": "simple",
    "spark.sql.maxPlanStringLength": 1024,
}


def graph_of(edges: DataFrame) -> GraphFrame:
    return GraphFrame(edges.selectExpr("explode(array(src, dst)) AS id").distinct().localCheckpoint(), edges)


def components(edges: DataFrame, algorithm: str) -> DataFrame:
    # The threshold of -1 leaves skewed joins to Spark, which the guide finds five times as fast.
    labelled = graph_of(edges).connectedComponents(
        algorithm, broadcastThreshold=-1, use_local_checkpoints=True
    )
    return labelled.select("id", "component")


def triangles(edges: DataFrame) -> DataFrame:
    return graph_of(edges).triangleCount(StorageLevel.MEMORY_AND_DISK_DESER).select("id", "count")


def pagerank(edges: DataFrame) -> DataFrame:
    """Rank flows along an edge's direction, so each friendship becomes two edges."""
    both_ways = edges.selectExpr("inline(array(struct(src, dst), struct(dst AS src, src AS dst)))")
    graph = GraphFrame(graph_of(edges).vertices, both_ways)
    return graph.pageRank(resetProbability=0.15, maxIter=20).vertices.select("id", "pagerank")


ANALYSES = {
    "two_phase": lambda edges: components(edges, "two_phase"),
    "graphx": lambda edges: components(edges, "graphx"),
    "triangles": triangles,
    "pagerank": pagerank,
}

options = TUNING | dict(setting.split("=", 1) for setting in settings)
with SparkSession.builder.config(map=options).getOrCreate() as spark, TemporaryDirectory() as folder:
    friendships = spark.read.csv(path, schema="src LONG, dst LONG", sep=" ").localCheckpoint()
    ANALYSES[analysis](friendships).write.csv(f"{folder}/result", sep="\t")
    for part in Path(folder).glob("result/part-*"):
        with part.open("rb") as lines:
            shutil.copyfileobj(lines, sys.stdout.buffer)
