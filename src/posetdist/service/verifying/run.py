"""`verify`. A certificate by itself loads the checker, and no graph reader's solver."""

import os
import time
from typing import Any, Unpack, cast

from posetdist.api.results.verification import Verification
from posetdist.api.verification import check
from posetdist.errors import UsageError
from posetdist.options.declaration import declared
from posetdist.options.functions import VerifyFilesOptions, VerifyOptions
from posetdist.options.keywords import with_options
from posetdist.options.shared import PairOptions
from posetdist.spelling import option


def _refuse_unused(options: dict[str, Any], is_folder: bool) -> None:
    """An option that is passed over would leave the user believing in a check that was not made."""
    if is_folder:
        for name in ("graphs", "export"):
            if options[name] is not None:
                raise UsageError(
                    f"{option(name)} is for one certificate; name a file of the folder"
                )
    elif options["table"] is not None:
        raise UsageError(
            f"{option('table')} needs the folder that {option('proof_dir')} wrote; "
            "give that in place of a certificate"
        )
    if options["graphs"] is None:
        for name in (*declared(PairOptions), "repair"):
            value = options[name]
            if value is not None and value is not False and not (type(value) is dict and not value):
                what = "a reading option" if name.startswith("reading_") else option(name)
                raise UsageError(f"{what} is for {option('graphs')}; give those, or leave it out")


@with_options
def verify(certificate: object, **options: Unpack[VerifyFilesOptions]) -> Verification:
    """Check a certificate, or a folder of them, without trusting the search that made it.

    Parameters
    ----------
    certificate
        A dict, JSON text or a path. The path may be that of a `proof_dir`.

    Returns
    -------
    Verification
        `verified` is True, False for a rejected certificate, or None if time or work ran out.
        It is True only if any `graphs` or `table` are confirmed too.

    Raises
    ------
    ReadError
        The input is no certificate that this version can read, the folder holds none, or a graph
        or table cannot be read.
    UsageError
        An option is out of range or does not go with the claim, or `checker` cannot be run.

    Examples
    --------
    >>> from posetdist import distance, verify
    >>> certificate = distance("x; y", "x -- y", proof=True).certificate
    >>> verify(certificate).verified
    True
    >>> verify(certificate, graphs=["x; y", "x; y"]).verified
    False
    """
    given, started = dict[str, Any](options), time.monotonic()
    is_folder = isinstance(certificate, str | os.PathLike) and os.path.isdir(certificate)
    _refuse_unused(given, is_folder)
    checking: dict[str, Any] = {name: given[name] for name in declared(VerifyOptions)}
    if is_folder:
        from posetdist.service.verifying.folders import verify_folder

        return verify_folder(os.fspath(cast(str, certificate)), checking, given)
    result = check(certificate, **checking)
    if given["graphs"] is None or not result.verified:
        return result
    from posetdist.service.verifying.sources import tied

    if given["time_limit"] is not None:
        given["time_limit"] = max(0.0, given["time_limit"] - (time.monotonic() - started))
    return tied(result, given)
