from ipog_mvmo.comparison import config
from ipog_mvmo.comparison.request import Request


def write_config(algorithms, out, **stated):
    return config.write(Request(algorithms, out, **stated))
