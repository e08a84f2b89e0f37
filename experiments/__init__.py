"""The benchmark harness behind the ``amoeba-spt`` command. Its modules are not public."""
