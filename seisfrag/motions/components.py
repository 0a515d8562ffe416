"""Choosing among the channels of files: by direction, by name, and by the sensor's place."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from itertools import groupby

from seisfrag.base.errors import InputError
from seisfrag.base.wording import some_of
from seisfrag.motions.formats.channel import BY_ROWS, Channel
from seisfrag.motions.formats.contents import Contents
from seisfrag.motions.formats.omissions import Omissions

HORIZONTAL = "horizontal"  # the `component` that takes every horizontal one
_VERTICAL_FILE = re.compile(r"(?i)[-_.](?:up|u-?d|dwn|vert\w*|[hb]nz)(?:\.\w{1,4}){0,2}$")

Choice = tuple[Contents, Channel]


@dataclass(frozen=True)
class Chooser:
    """Takes what a study means from its files, and accounts for all the rest."""

    any_sensor: bool = False
    omissions: Omissions = field(default_factory=Omissions)

    def choose(self, files: Sequence[Contents], component: str | None) -> list[Choice]:
        """The channels that a study takes: a vertical one, or one of several, only by name.

        Raises:
            InputError: the choice is ambiguous, or no file has that component.
        """
        if component is None or plain(component) == HORIZONTAL:
            chosen = self._on_the_ground(self._horizontal(files))
        else:
            chosen = self._on_the_ground(self._named(files, component))
        if component is None or plain(component) != HORIZONTAL:
            for _, group in groupby(chosen, lambda choice: id(choice[0])):
                (contents, _), *others = group
                if others:
                    raise _ambiguous(contents, component, len(others) + 1)
        return [(each, self._doubted(each, channel, component)) for each, channel in chosen]

    def _horizontal(self, files: Sequence[Contents]) -> list[Choice]:
        chosen = []
        for contents in files:
            for channel in contents.channels:
                if channel.vertical:
                    self.omissions.add("vertical", _short_label(contents, channel))
                else:
                    chosen.append((contents, channel))
        if not chosen:
            name = files[0].channels[0].component
            raise InputError(
                f"its component {name} is vertical",
                f"Use a horizontal one, or choose it with 'component: {name}' if you mean it.",
                files[0].file,
            )
        return chosen

    def _named(self, files: Sequence[Contents], component: str) -> list[Choice]:
        """The channels called ``component``. Files of one other channel are passed over."""
        chosen = []
        for contents in files:
            found = matching(contents, component)
            if not found and len(contents.channels) > 1:
                raise _absent([contents], component)
            if not found:
                reason = "vertical" if contents.channels[0].vertical else "another component"
                self.omissions.add(reason, contents.base_name)
            chosen += [(contents, channel) for channel in found]
        if not chosen:
            raise _absent(files, component)
        return chosen

    def _on_the_ground(self, chosen: list[Choice]) -> list[Choice]:
        """Where no sensor is on the ground, the others must have been meant, and all stay."""
        if self.any_sensor or all(channel.place for _, channel in chosen):
            return chosen
        for contents, channel in chosen:
            if channel.place:
                name = f"{_short_label(contents, channel)} ({channel.place})"
                self.omissions.add("off the ground, though 'sensors: any' would take them", name)
        return [(contents, channel) for contents, channel in chosen if not channel.place]

    def _doubted(self, contents: Contents, channel: Channel, component: str | None) -> Channel:
        doubts = []
        if channel.place and not self.any_sensor:
            doubts.append(
                f"its sensor is off the ground ({channel.place}), so this is not the motion of"
                " the ground's surface. If you mean it, add 'sensors: any' (--sensors)"
            )
        unnamed = not channel.component and plain(component or HORIZONTAL) == HORIZONTAL
        if unnamed and _VERTICAL_FILE.search(contents.base_name):
            doubts.append(
                "it is named as a vertical component is, but is used as a horizontal one."
                " If you mean it, add 'component: 1' (--component)"
            )
        return replace(channel, warnings=(*channel.warnings, *doubts)) if doubts else channel


def matching(contents: Contents, component: str) -> list[Channel]:
    """A file's channels of that name; failing that, the one at that position, counted from 1."""
    wanted, channels = plain(component), contents.channels
    if not component.startswith("#"):
        if found := [channel for channel in channels if plain(channel.component) == wanted]:
            return found
        if found := [channel for channel in channels if wanted in map(plain, channel.aliases)]:
            return found
    by_position = {str(number): [channel] for number, channel in enumerate(channels, 1)}
    counted = len(channels) > 1 or component.startswith("#") or not channels[0].component
    return by_position.get(component.removeprefix("#"), []) if counted else []


def plain(name: str) -> str:
    """A component's name without what does not matter: N-S is ns, and 067 deg is 67."""
    name = re.sub(r"[\W_]|deg$", "", name.casefold())
    return (name.lstrip("0") or "0") if name.isdigit() else name


def _short_label(contents: Contents, channel: Channel) -> str:
    return contents.base_name + f" {channel.component}" * (len(contents.channels) > 1)


def _listed(files: Sequence[Contents]) -> str:
    names = [
        (channel.component or "#1")
        + " (vertical)" * channel.vertical
        + f" ({channel.place})" * bool(channel.place)
        for contents in files
        for channel in contents.channels
    ]
    return some_of(names)


def _ambiguous(contents: Contents, component: str | None, count: int) -> InputError:
    if component is not None:
        return InputError(
            f"has {count} components called '{component}': {_listed([contents])}",
            "Choose one by its position, such as '#1'.",
            contents.file,
        )
    first = contents.channels[0]
    unnamed = first.component == "1" and first.dt is None
    return InputError(
        f"has several components: {_listed([contents])}",
        f"Choose one with 'component' (--component), or all that are '{HORIZONTAL}'."
        + f" If one series runs along the lines, choose '{BY_ROWS}'." * unnamed,
        contents.file,
    )


def _absent(files: Sequence[Contents], component: str) -> InputError:
    return InputError(
        f"has no component '{component}'" if len(files) == 1 else f"no file has '{component}'",
        f"Choose from {_listed(files)}.",
        files[0].file if len(files) == 1 else "",
    )
