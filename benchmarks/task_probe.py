"""LOG MIB COMMAND...: stands in for a local task's Python. Caps its address space, and logs what it used."""

import os
import resource
import sys

log, cap, *command = sys.argv[1:]
resource.setrlimit(resource.RLIMIT_AS, (int(cap) << 20,) * 2)
_, status, usage = os.wait4(os.posix_spawn(command[0], command, os.environ), 0)
with open(log, "a") as out:
    side, step = "reduce" if "--reducer" in command else "map", os.path.abspath("../../..")
    print(side, usage.ru_maxrss, os.fstat(0).st_size, step.replace(" ", "_"), file=out)
sys.exit(status != 0)
