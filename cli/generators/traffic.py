from mrsocial.cli.generators import generator_command
from mrsocial.options.generate import TrafficOptions

command = generator_command(
    "traffic",
    TrafficOptions,
    "mrsocial.generate.traffic:traffic_lines",
    "Write a log of date, sender and recipient, in which friends of a social graph write to each other.",
    "mrsocial generate traffic --people 5000 --lines 1000000 -o traffic.log",
)
