"""Cliques of people who write to each other, from a log: `python jobs/peaktraffic.py LOG`."""

from mrsocial.jobs.cliques import MRCliques
from mrsocial.options.cliques import PeakTrafficOptions


class MRPeakTraffic(MRCliques):
    OPTIONS = PeakTrafficOptions


if __name__ == "__main__":
    MRPeakTraffic.run()
