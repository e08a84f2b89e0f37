"""The harness behind the ``amoeba-spt`` command. Only ``results.load_results`` is public."""
