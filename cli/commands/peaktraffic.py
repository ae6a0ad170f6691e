from mrsocial.cli.analysis import AnalysisCommand
from mrsocial.cli.commands.cliques import embedded
from mrsocial.options.cliques import PeakTrafficOptions
from mrsocial.pipelines.analysis import Analysis

command = AnalysisCommand(
    Analysis("peaktraffic", PeakTrafficOptions, embedded, "mrsocial.jobs.peaktraffic:MRPeakTraffic"),
    "Print the groups in a log who have all written to each other, members joined by commas. "
    "It is `cliques --mutual --format log` in the form of Facebook's Peak Traffic puzzle.",
    "mrsocial peaktraffic traffic.log",
)
