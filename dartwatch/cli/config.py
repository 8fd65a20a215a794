"""`dartwatch config`: writing a first config, and finding its errors before the service does."""

from importlib.resources import files
from pathlib import Path

import click
import jinja2

from dartwatch.cli import common
from dartwatch.config.load import load_service, read_config
from dartwatch.errors import DartwatchError, suggest
from dartwatch.files import replacing
from dartwatch.report import phrases, templating
from dartwatch.secrets import secrets_in
from dartwatch.service.unit import Unit, read_unit, unit_for


@click.group()
def config() -> None:
    """Write or check a config file.

    \b
    Example:
      dartwatch config init && dartwatch config check
    """


@config.command()
@click.argument("file", type=common.PATH, required=False)
@common.config_option()
def init(file: Path | None, config: Path) -> None:
    """Write a commented config to start from. With - for FILE, print it.

    \b
    Example:
      dartwatch config init dartwatch.toml
    """
    path = file or config
    text = files("dartwatch.config").joinpath("example.toml").read_text("utf-8")
    if str(path) == "-":
        click.echo(text, nl=False)
        return
    if path.exists():
        raise DartwatchError(f"{path} exists already, and is left as it is")
    with replacing(path) as scratch:
        scratch.write_text(text, "utf-8")
    click.echo(
        f"Wrote {path}. Add a receiver to it, then run: dartwatch notify test --config {path}"
    )


@config.command()
@click.argument("file", type=common.PATH, required=False)
@common.config_option()
@click.option(
    "--unit",
    type=common.PATH,
    help="The systemd unit that runs this config. By default, the installed one that does.",
)
def check(file: Path | None, config: Path, unit: Path | None) -> None:
    """Check a config, its table, its secrets and its templates. Sends nothing.

    If a systemd unit runs the config, it must load each credential from a file that exists.

    \b
    Example:
      dartwatch config check --config dartwatch.toml
    """
    path = file or config
    setup = load_service(path)
    _check_unit(path, read_unit(unit) if unit else unit_for(path))
    for receiver in setup.receivers:
        for hint in receiver.channel.hints():
            click.echo(f"Receiver {receiver.name}: {hint}", err=True)
    if setup.templates:
        _check_templates(setup.templates)
    network = setup.network
    receivers = phrases.series(r.name for r in setup.receivers) or "none, so nobody will be alerted"
    click.echo(
        f"{path} is valid: table {network.table.name}, "
        f"{phrases.count(len(network.buoys), 'buoy')}, "
        f"{phrases.count(len(network.watches), 'watch')}. Receivers: {receivers}."
    )


def _check_unit(config: Path, unit: Unit | None) -> None:
    """Check that the unit gives the service the secrets that this shell could read."""
    places = dict.fromkeys(secret.place for secret in secrets_in(read_config(config)))
    credentials = [place[1] for place in places if place and place[0] == "credential"]
    variables = [place[1] for place in places if place and place[0] == "env"]
    if unit is None:
        if credentials:
            click.echo(
                f"No installed systemd unit runs {config}. One that does needs a LoadCredential= "
                f"line for {phrases.series(credentials)}; check it with --unit.",
                err=True,
            )
        return
    click.echo(f"Checking against {phrases.series(map(str, [unit.path, *unit.drop_ins]))}.")
    for name in variables:
        if not unit.may_set_variable(name):
            click.echo(f"{unit.path} does not set {name}, which env:{name} needs", err=True)
    missing = [name for name in credentials if not unit.has_credential(name)]
    for name in missing:
        if sources := unit.sources_of(name):
            raise DartwatchError(
                f"{unit.path} loads the credential {name} from {sources[0]}, which is missing or "
                "empty, so the service would not start"
            )
    if missing:
        folder = config.absolute().parent / "credentials"
        lines = phrases.series(f"LoadCredential={name}:{folder / name}" for name in missing)
        raise DartwatchError(
            f"{unit.path} does not load the credential {phrases.series(missing)}, so the service "
            f"would not start; with `systemctl edit {unit.path.stem}`, add under [Service]: {lines}"
        )


def _check_templates(folder: Path) -> None:
    shipped = sorted(path.name for path in templating.SHIPPED.iterdir())
    for path in sorted(folder.iterdir()):
        if path.name not in shipped:
            if path.is_file():
                click.echo(
                    f"{path} replaces no shipped template{suggest(path.name, shipped)}", err=True
                )
            continue
        try:
            templating.environment(folder).get_template(path.name)
        except jinja2.TemplateSyntaxError as error:
            raise DartwatchError(f"{path}, line {error.lineno}: {error.message}") from None
        except UnicodeDecodeError:
            raise DartwatchError(f"{path} is not in UTF-8") from None
