"""Grouping the options under headings, in --help and in the manual's reference."""

import click

_GROUPS = {
    "Input weights": "--weights --count --alphabet --blocks",
    "Several sources": "--combine",
    "The code to analyse": "--code --code-option --lengths --codewords",
    "Traffic and channel": "--arrivals --arrival-rate --gaps --channel-rate --overflow",
    "Search range": "--line --start --stop --max-codes --max-samples",
    "Objective": "--objective --cost --digit-costs --ties",
    "Coder size": "--table-bytes --other-sizes",
    "Code digits": "--radix --digits",
    "Constraints": "--max-length --min-length --length-bounds --allowed-lengths --alphabetic "
    "--for --table",
    "Output": "--output --force --format --name --bit-order --canonical --max-leaves --packet "
    "--base64 --quiet --lookup-bits --steps",
    "Reading FILE (to override what is detected)": "--messages --encoding --column "
    "--fallback --symbol-column --weight-column --weight-row --delimiter --sheet --decimal "
    "--header --total --skip-rows --sum-duplicates --log-base --integer-symbols",
}
_TRANSFER_GROUPS = {
    "Files": "--output --stdout --force --recursive --suffix",
    "Compression": "--base --objective --code --threads",
    "Other modes": "--decompress --test",
    "Progress": "--quiet --verbose",
}


def option_groups(ctx: click.Context) -> dict[str, list[click.Option]]:
    """A command's options by heading. A plain `click.Command` has the one heading Options."""
    options = [param for param in ctx.command.get_params(ctx) if isinstance(param, click.Option)]
    if not isinstance(ctx.command, GroupedCommand):
        return {"Options": options}
    by_flag = {flag: option for option in options for flag in option.opts}
    groups = {
        heading: [by_flag[flag] for flag in flags.split() if flag in by_flag]
        for heading, flags in ctx.command.groups.items()
    }
    placed = [option for group in groups.values() for option in group]
    groups["Other options"] = [option for option in options if option not in placed]
    return {heading: group for heading, group in groups.items() if group}


class GroupedCommand(click.Command):
    """A command with too many options for one list."""

    groups = _GROUPS

    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        for heading, options in option_groups(ctx).items():
            with formatter.section(heading):
                formatter.write_dl([row for o in options if (row := o.get_help_record(ctx))])


class CompressCommand(GroupedCommand):
    """`compress` has its own headings: its --code and --objective mean something else."""

    groups = _TRANSFER_GROUPS
