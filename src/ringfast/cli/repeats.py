"""A flag that takes one value may be given once. Left alone, Click would take the last in silence."""

from collections import Counter

import click


def refuse_repeats(context: click.Context, arguments: list[str]) -> None:
    try:
        *_, given = context.command.make_parser(context).parse_args(list(arguments))
    except click.UsageError:
        return  # the real parse meets the same fault, and reports it
    for flag, count in Counter(given).items():
        if count > 1 and isinstance(flag, click.Option) and not (flag.multiple or flag.is_flag):
            hint = _hint(context, flag)
            raise click.UsageError(
                f"{flag.opts[-1]} takes one value, and was given {count} times.{hint}", context
            )


def _hint(context: click.Context, flag: click.Option) -> str:
    group = context.find_root().command
    what_if = group.commands["what-if"].params if isinstance(group, click.Group) else []
    varied = any(other.name == flag.name and other.multiple for other in what_if)
    return " To try several, use 'ringfast what-if'." * varied
