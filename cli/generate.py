from mrsocial.cli.flags import LazyGroup, examples

# Each is `command` in the module of that name under `cli.generators`.
KINDS = {
    "social": "Friendships with hubs and circles of friends.",
    "planted": "Highly connected groups, for `clusters` to find.",
    "traffic": "A log of messages between friends.",
    "contest": "The SIGMOD 2014 contest's tables, and queries on them.",
}

command = LazyGroup(
    "generate",
    summaries=KINDS,
    module="mrsocial.cli.generators.{}",
    help="Write seeded test data of any size. The same options give the same bytes.",
    epilog=examples("mrsocial generate social --people 100000 -o social.tsv"),
)
