"""The commands that show what is bundled."""

from pathlib import Path
from typing import Annotated

from typer import Argument

from machinesim.support.errors import InputError, shown, suggest


def list_(
    what: Annotated[str | None, Argument(help="codes, machines, inputs (or networks) or scenarios.")] = None,
) -> None:
    """List the codes, machines, inputs and scenarios that go by name."""
    from machinesim.views import catalogue

    lists = {
        "codes": catalogue.list_codes,
        "machines": catalogue.list_machines,
        "inputs": catalogue.list_inputs,
        "scenarios": catalogue.list_scenarios,
    }
    wanted = what and what.lower().replace("networks", "inputs")
    if wanted is not None and wanted not in lists:
        raise InputError(f"there is no list of {shown(what)}. {suggest(what, lists)}")
    for name in [wanted] if wanted else lists:
        lists[name]()


def show(name: Annotated[str, Argument(help="A bundled scenario or machine.")]) -> None:
    """Print a bundled scenario or machine, as YAML to edit."""
    from machinesim.scenario.keys import bundled_names, bundled_text
    from machinesim.scenario.machines import bundled_machines, preset_text

    texts = dict.fromkeys(bundled_names(), bundled_text) | dict.fromkeys(bundled_machines(), preset_text)
    if name.lower() not in texts:
        mend = suggest(name, texts)
        if Path(name).suffix and Path(name).stem.lower() not in texts:
            mend = "`show` takes no file, only a name from `machinesim list`. Open a file in an editor."
        raise InputError(f"no bundled scenario or machine is called {shown(name)}. {mend}")
    print(texts[name.lower()](name.lower()), end="")
