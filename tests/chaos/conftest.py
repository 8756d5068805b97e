def pytest_addoption(parser):
    parser.addoption("--faults", type=int, default=200, help="how many faults must strike")
    parser.addoption("--seed", type=int, default=1, help="of the faults' schedule")
