"""Drawing a test's samples a block at a time, in this process or in others."""

import secrets
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor

from ..._core.progress import progress, showing_progress
from ...covers import method_name
from ...errors import HocmixError, InputError
from .._isolation import Call, call_apart, end_processes
from ._nulls import Block, Null, Sample

BLOCK = 10
"""The samples of one block. Where the null is a chain, they are steps along one run of it."""


def draw(null: Null, samples: int, sweeps: int, entropy: int, jobs: int | None) -> list[Sample]:
    """All the samples in their order, made here or on ``jobs`` processes."""
    blocks = [
        Block(first, min(BLOCK, samples - first), entropy, sweeps, null.stride(samples))
        for first in range(0, samples, BLOCK)
    ]
    found = []
    with progress("null networks", samples, "samples") as bar, showing_progress(False):

        def keep(sample: Sample) -> None:
            found.append(sample)
            bar.update()

        if jobs is None or jobs == 1:
            for block in blocks:
                for sample in null.samples(block):
                    keep(sample)
        else:
            _draw_apart(null, blocks, jobs, keep)
    return found


def _draw_apart(null: Null, blocks: list[Block], jobs: int, keep: Callable[[Sample], None]) -> None:
    try:
        bytes(Call(id, null.method))
    except Exception as error:
        raise InputError(
            f"the cover method {method_name(null.method or '')!r} cannot be sent to another "
            f"process ({error}); define it in a module, or run without jobs"
        ) from None
    name = secrets.token_hex(8)
    threads = ThreadPoolExecutor(min(jobs, len(blocks)))
    try:
        for outcome in threads.map(lambda b: call_apart(name, Call(_block, null, b)), blocks):
            if isinstance(outcome, HocmixError):
                raise outcome
            for sample in outcome:
                keep(sample)
    finally:
        end_processes(name)
        threads.shutdown(cancel_futures=True)


def _block(null: Null, block: Block) -> list[Sample] | HocmixError:
    try:
        return list(null.samples(block))
    except HocmixError as error:
        return error
    except Exception as error:
        return HocmixError(f"a null network failed with {type(error).__name__}: {error}")
