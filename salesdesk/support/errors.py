"""Errors whose message is fit to show to the user as it stands."""


class SalesdeskError(Exception):
    """Anything that is not a bug: the message names the cause."""


class InputError(SalesdeskError, ValueError):
    """A file, a field or an argument is wrong."""


class SolveError(SalesdeskError):
    """The parameters are valid, but no trustworthy solution was found."""


class StoreError(SalesdeskError):
    """The desk cannot be read or written. Nothing was changed."""


class OfflineError(StoreError):
    """The database server cannot be reached."""
