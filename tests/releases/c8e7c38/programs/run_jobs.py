"""Runs each public job class from code."""

from mrjob.protocol import RawValueProtocol
from mrjob.step import MRStep

from mrsocial.jobs.cliques import MRCliques
from mrsocial.jobs.closeness import MRCloseness
from mrsocial.jobs.clusters import MRClusters
from mrsocial.jobs.friends import MRFriends
from mrsocial.jobs.graph import MRGraph
from mrsocial.jobs.max_clique import MRMaxClique
from mrsocial.jobs.min_cut import MRMinCut
from mrsocial.jobs.peaktraffic import MRPeakTraffic
from mrsocial.jobs.queries import MRQueries

GRAPH = "inputs/friends.tsv"


class Sizes(MRCliques):
    """Its last step has mrjob's usual names for a mapper and a reducer."""

    def steps(self):
        return [*super().steps(), MRStep(mapper=self.mapper, reducer=self.reducer)]

    def mapper(self, _, line):
        yield len(line.split("\t")), 1

    def reducer(self, size, ones):
        yield size, sum(ones)


class Lines(MRCliques):
    OUTPUT_PROTOCOL = RawValueProtocol


for job in (
    MRFriends([GRAPH, "--count"]),
    MRCliques([GRAPH, "--min-size", "4"]),
    MRPeakTraffic(["inputs/traffic.log"]),
    MRMaxClique([GRAPH]),
    MRMinCut([GRAPH]),
    MRClusters([GRAPH]),
    MRCloseness([GRAPH, "--top", "2"]),
    MRQueries(["inputs/contest", "inputs/contest/queries.txt"]),
    MRGraph(["inputs/more.txt"]),
):
    with job.make_runner() as runner:
        runner.run()
        print(type(job).__name__, b"".join(runner.cat_output()))

for job in Sizes([GRAPH]), Lines([GRAPH]):
    with job.make_runner() as runner:
        runner.run()
        print(type(job).__name__, sorted(job.parse_output(runner.cat_output())))
