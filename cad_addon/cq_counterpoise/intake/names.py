"""The names of parts: making them unique, and finding the parts that a user's name means."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import replace
from fnmatch import fnmatchcase
from typing import TypeVar

from counterpoise.errors import InputError, unknown_name
from counterpoise.model import unused_name
from cq_counterpoise.intake.body import Body, Trail

T = TypeVar("T")


def plain_name(text: str) -> str:
    """A name from a file as someone could type it: no control characters or runs of spaces."""
    return " ".join("".join(c if c.isprintable() else " " for c in text).split())


def named_apart(bodies: Sequence[Body], reserved: Collection[str] = ()) -> list[Body]:
    """The bodies with unique trails and names. No name is in ``reserved`` or is an assembly's.

    A name that is shared gives way to the shortest end of the trail that is not, as in
    ``left/bolt``.
    """
    trails: dict[str, Trail] = {}
    for body in bodies:
        whole = "/".join(body.trail)
        unique = unused_name(whole, trails)
        trails[unique] = (*body.trail[:-1], body.trail[-1] + unique.removeprefix(whole))
    counts = Counter(body.name for body in bodies)
    endings = Counter(ending for trail in trails.values() for ending in _endings(trail))
    taken = {*reserved, *("/".join(t[:n]) for t in trails.values() for n in range(1, len(t)))}
    plain = {name for name, count in counts.items() if count == 1} - taken
    taken |= plain
    named = []
    for body, trail in zip(bodies, trails.values(), strict=True):
        name = body.name
        if name not in plain:
            free = (e for e in _endings(trail) if endings[e] == 1 and e not in taken)
            name = next(free, None) or unused_name("/".join(trail), taken)
            taken.add(name)
        named.append(replace(body, name=name, trail=trail))
    return named


class Index:
    """Finds bodies, as their places in ``bodies``. ``links`` gives each one's link, if known."""

    def __init__(self, bodies: Sequence[Body], links: Sequence[str] = ()) -> None:
        self.nodes: dict[Trail, set[int]] = defaultdict(set)
        """The bodies in each part or assembly; an assembly comes before what it holds."""
        self._links: dict[str, set[int]] = defaultdict(set)
        self._parts = {body.name: {i} for i, body in enumerate(bodies)}
        for i, body in enumerate(bodies):
            for length in range(1, len(body.trail) + 1):
                self.nodes[body.trail[:length]].add(i)
        for i, link in enumerate(links):
            self._links[link].add(i)
        self._trails = {"/".join(node): members for node, members in self.nodes.items()}

    def select(self, key: str, field: str) -> list[frozenset[int]]:
        """The bodies of each thing that ``key`` names.

        It is a link, a whole trail, a part's name, the end of some trails, or a pattern for that
        with ``*`` and ``?``; the first of these readings that names anything counts.
        """
        for names in (self._links, self._trails, self._parts):
            if key in names:
                return [frozenset(names[key])]
        pattern, levels = key.replace("[", "[[]"), key.count("/") + 1
        found = {node for node in self.nodes if key in _endings(node)} or {
            node for node in self.nodes if fnmatchcase("/".join(node[-levels:]), pattern)
        }
        if not found:
            raise unknown_name(field, "part", key, {**self._links, **self._parts, **self._trails})
        outermost = (n for n in sorted(found) if not any(n[:k] in found for k in range(len(n))))
        return [frozenset(self.nodes[node]) for node in outermost]

    def narrowest_first(self, keys: Iterable[str], field: str) -> list[tuple[str, frozenset[int]]]:
        """Each thing that one of ``keys`` names, with that key; those of fewest bodies first."""
        found = [(key, members) for key in keys for members in self.select(key, f"{field}.{key}")]
        return sorted(found, key=lambda item: (len(item[1]), "*" in item[0] or "?" in item[0]))

    def assign(self, values: Mapping[str, T], field: str) -> dict[int, T]:
        """For each body that a key of ``values`` covers, the value of the narrowest such key."""
        widest_first = reversed(self.narrowest_first(values, field))
        return {i: values[key] for key, members in widest_first for i in members}


def group_parts(
    bodies: Sequence[Body],
    links: Mapping[str, str | Sequence[str]] | None = None,
    ignore: Sequence[str] = (),
) -> dict[str, list[Body]]:
    """The bodies of each link. A part may go to another link than the assembly that holds it.

    Every part must be in one link or be ignored. ``name#2`` is the second solid of a part.
    """
    if links is None:
        links = {body.trail[0]: body.trail[0] for body in bodies if body.trail[0] not in ignore}
    wanted: list[tuple[str | None, str, str]] = [(None, key, "ignore") for key in _listed(ignore)]
    wanted += [(link, key, f"links.{link}") for link in links for key in _listed(links[link])]
    splitting = any("#" in key for _, key, _ in wanted)
    pieces = [body.split() if splitting else [body] for body in bodies]
    flat = [piece for members in pieces for piece in members]
    owners = dict(zip(flat, _owners(flat, wanted), strict=True))
    groups: dict[str | None, list[Body]] = {link: [] for link in (*links, None)}
    for body, members in zip(bodies, pieces, strict=True):
        is_whole = len({owners[piece] for piece in members}) == 1
        for piece in members[:1] if is_whole else members:
            groups[owners[piece]].append(body if is_whole else piece)
    return {link: groups[link] for link in links}


def _owners(
    bodies: Sequence[Body], wanted: Sequence[tuple[str | None, str, str]]
) -> list[str | None]:
    """Each body's link, from claims ``(link, key, field)``. The narrowest claim wins."""
    index = Index(bodies)
    claims = [(m, link, field) for link, key, field in wanted for m in index.select(key, field)]
    owners: dict[int, str | None] = {}
    claimed: dict[frozenset[int], str] = {}
    for members, link, field in sorted(claims, key=lambda claim: -len(claim[0])):
        if claimed.setdefault(members, field) != field:
            name = bodies[min(members)].name
            raise InputError(field, f"part {name!r} is also in {claimed[members]}. Keep it in one.")
        owners.update(dict.fromkeys(members, link))
    if loose := [repr(body.name) for i, body in enumerate(bodies) if i not in owners]:
        shown = ", ".join(loose[:5]) + (f" and {len(loose) - 5} more" if len(loose) > 5 else "")
        raise InputError(
            "links",
            f"no link has {shown}. Put each part in a link, or in `ignore` to leave its mass out.",
        )
    return [owners[i] for i in range(len(bodies))]


def _listed(keys: str | Sequence[str]) -> Sequence[str]:
    return [keys] if isinstance(keys, str) else keys


def _endings(trail: Trail) -> list[str]:
    """``c``, ``b/c`` and ``a/b/c``."""
    return ["/".join(trail[-n:]) for n in range(1, len(trail) + 1)]
