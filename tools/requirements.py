"""Print an extra's requirements, so that pip can install them without compiling the kernels again."""

import configparser
import sys

config = configparser.ConfigParser()
config.read("setup.cfg")
print(config["options.extras_require"][sys.argv[1]].strip())
