"""What the command line turns into an exit code. Light to import."""


class RefusedError(Exception):
    """A user's mistakes, one message each: exit code 2."""


class UnfinishedError(Exception):
    """The run could not go on, through no fault of its config: exit code 3."""
