"""The other end of `isolation.isolated`."""

import pickle
import sys
from pathlib import Path

if __name__ == "__main__":
    sys.set_int_max_str_digits(0)
    exchange = Path(sys.argv[1])
    function, arguments = pickle.loads(exchange.read_bytes())
    exchange.write_bytes(pickle.dumps(function(*arguments)))
