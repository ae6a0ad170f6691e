from mrsocial.cli.generators import generator_command
from mrsocial.options.generate import SocialOptions

command = generator_command(
    "social",
    SocialOptions,
    "mrsocial.generate.social:social_lines",
    "Write a line per friendship. Degrees follow a power law, and near neighbours form circles of friends.",
    "mrsocial generate social --people 100000 --friendships 2000000 -o social.tsv",
)
