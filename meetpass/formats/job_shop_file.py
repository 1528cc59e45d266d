"""The text file of a job shop; see docs/networks.md."""

import re
from collections.abc import Iterator

from meetpass import limits
from meetpass.errors import InputError, place, quote
from meetpass.fields import check_whole
from meetpass.network.job_shop import JobShop, Variant

_WHOLE = re.compile(r"[-+]?[0-9]{1,18}")


def _rows(text: str) -> Iterator[tuple[int, list[str]]]:
    for number, row in enumerate(text.split("\n"), 1):
        if words := row.partition("#")[0].split():
            yield number, words


def looks_like_job_shop(text: str) -> bool:
    _, words = next(_rows(text[:100_000]), (0, []))
    return len(words) == 2 and all(map(_WHOLE.fullmatch, words))


def job_shop_from_text(text: str, variant: Variant, name: str = "") -> JobShop:
    rows = _rows(text)
    number, words = next(rows, (0, []))
    if not words:
        raise InputError("the file is empty")
    with place(f"line {number}"):
        if len(words) != 2 or not all(map(_WHOLE.fullmatch, words)):
            raise InputError(
                "a job shop starts with its numbers of jobs and machines, "
                f"not with {quote(' '.join(words)[:30])}"
            )
        job_count, machine_count = map(int, words)
        check_whole("the number of jobs", job_count, 1, limits.MAX_TRAINS)
        check_whole("the number of machines", machine_count, 1, limits.MAX_LIST_ENTRIES)
    jobs: list[list[tuple[int, int]]] = []
    for number, words in rows:
        with place(f"line {number} (job {len(jobs)})"):
            if len(jobs) == job_count:
                raise InputError(f"there are more jobs than the {job_count} stated")
            jobs.append(_read_job(words, machine_count))
    if len(jobs) < job_count:
        raise InputError(f"the file ends after {len(jobs)} of its {job_count} jobs")
    shop = JobShop(name=name, machine_count=machine_count, jobs=jobs, variant=variant)
    _ = shop.traffic
    return shop


def _read_job(words: list[str], machine_count: int) -> list[tuple[int, int]]:
    for word in words:
        if not _WHOLE.fullmatch(word):
            raise InputError(f"{quote(word)} is not a whole number")
    if len(words) != 2 * machine_count:
        raise InputError(
            f"it has {len(words)} numbers, but {machine_count} pairs of a machine and a duration "
            f"are {2 * machine_count}"
        )
    job = list(zip(map(int, words[::2]), map(int, words[1::2]), strict=True))
    for machine, duration in job:
        check_whole("a machine", machine, 0, machine_count - 1)
        check_whole("a duration", duration, 0, limits.MAX_NETWORK_TIME_S)
    return job


def job_shop_to_text(shop: JobShop) -> str:
    rows = ("  ".join(f"{machine} {duration}" for machine, duration in job) for job in shop.jobs)
    return "\n".join((f"{len(shop.jobs)} {shop.machine_count}", *rows, ""))
