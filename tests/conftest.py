import signal


def pytest_configure():
    # A background job inherits an ignored SIGINT, and passes that on to the commands it starts.
    signal.signal(signal.SIGINT, signal.default_int_handler)
