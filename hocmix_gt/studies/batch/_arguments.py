"""A study's arguments, checked and put in order before any task runs."""

import os
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..._core.checks import one_of, warn, whole_number
from ..._core.files import as_path
from ...covers import CoverMethod, built_in, method_name, user_method
from ...errors import InputError, InputWarning
from ...percolation import needs_network
from .._settings import Settings, several
from .._theories import Theory, chosen_theories
from ._fingerprint import fingerprint

USUAL_THEORIES: tuple[str, ...] = ("pairs_closure", "cliques_closure", "message_passing")


@dataclass(frozen=True)
class Method:
    """A cover method, under its name in the tables."""

    name: str
    given: CoverMethod
    code: str
    """The name of a built-in method, or the fingerprint of any other."""


def named_inputs(networks: Any) -> dict[str, Any]:
    """Each input under its name in the tables, in the order of those names."""
    if not isinstance(networks, Mapping):
        paths = several("networks", networks)
        if not all(isinstance(path, str | os.PathLike) for path in paths):
            raise InputError(
                "networks must be paths, or a mapping that names each network, as in {'name': g}"
            )
        networks = {os.fspath(path): path for path in paths}
    return _by_name("networks", networks)


def located(path: str | os.PathLike[str]) -> str:
    """A path that means the same in every working directory."""
    if isinstance(path, str) and path.startswith("collection:"):
        return path
    return str(as_path(path).absolute())


def checked_methods(given: Any) -> list[Method]:
    """The methods, loaded now so that a wrong name stops the study before it starts."""
    if not isinstance(given, Mapping):
        listed = several("method", given)
        given = {}
        for method in listed:
            if given.setdefault(name := method_name(method), method) != method:
                raise InputError(
                    f"two cover methods are called {name!r}; name them, as in "
                    "method={'first': f, 'second': g}"
                )
    return [
        Method(name, method, str(method) if built_in(method) else fingerprint(user_method(method)))
        for name, method in _by_name("method", given).items()
    ]


def checked_caps(given: Any) -> list[int | None]:
    """The distinct caps in ascending order, with None for no cap."""
    caps = {
        None if cap is None or str(cap) == "all" else whole_number("max_size", cap, 2)
        for cap in several("max_size", given)
    }
    return sorted(caps, key=lambda cap: cap or np.inf)


def checked_theories(given: Any, settings: Settings, labels: str | None) -> list[Theory]:
    """The distinct theories, less any of the usual ones that no network allows."""
    usual = given is None or given is USUAL_THEORIES
    names = USUAL_THEORIES if usual else several("theories", given)
    theories = chosen_theories(names, labels=labels, motif_size=settings.motif_size)
    reason = needs_network(settings.process)
    unfit = [each for each in theories if reason and not each.passes_messages]
    if unfit:
        listed = ", ".join(each.name for each in unfit)
        if not usual:
            raise InputError(f"the theory {unfit[0].name!r} has no meaning here: {reason}")
        warn(f"left out {listed}: {reason}", InputWarning)
    return [each for each in theories if each not in unfit]


def checked_test(test: Any, samples: Any) -> dict[str, Any] | None:
    """The options of ``mixing_test``."""
    samples = whole_number("test_samples", samples, 2)
    if test is None or test is False:
        return None
    null = one_of("test", "cliques" if test is True else test, ("cliques", "degrees"))
    return {"null": null, "samples": samples}


def checked_labels(given: Any) -> str | None:
    """Labels that mean something in every network."""
    if given is not None and not isinstance(given, str):
        raise InputError(
            "labels must be 'onion' or the name of a vertex property; store each network's "
            "labels in it, as in g.vp['block'] = blocks"
        )
    return given


def printable(text: str) -> str:
    """Text that can be written as UTF-8, though a file name in it was not."""
    return text.encode(errors="backslashreplace").decode()


def _by_name(what: str, given: Mapping[Any, Any]) -> dict[str, Any]:
    for name in several(what, given):
        if not isinstance(name, str) or not name:
            raise InputError(f"the names in {what} must be text, not {name!r}")
    return {printable(name): given[name] for name in sorted(given)}
