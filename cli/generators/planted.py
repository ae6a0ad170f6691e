from mrsocial.cli.generators import generator_command
from mrsocial.options.generate import PlantedOptions

command = generator_command(
    "planted",
    PlantedOptions,
    "mrsocial.generate.planted:planted_lines",
    "Write a line per friendship, in highly connected groups with a few friendships between them.",
    "mrsocial generate planted --people 1000000 --min-size 10 --max-size 40 -o planted.tsv",
)
