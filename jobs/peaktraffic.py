"""Cliques of people who write to each other, from a log: `python jobs/peaktraffic.py LOG`."""

from mrsocial.analyses.peaktraffic import PeakTrafficOptions
from mrsocial.jobs.cliques import MRCliques


class MRPeakTraffic(MRCliques):
    OPTIONS = PeakTrafficOptions


if __name__ == "__main__":
    MRPeakTraffic.run()
