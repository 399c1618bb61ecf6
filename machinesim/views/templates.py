"""Fill in a page's template. Whatever is put into it stays text."""

from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined

from machinesim.support.version import __version__
from machinesim.views.wording import plain


def render_template(package: str, **values: Any) -> str:
    """The template is the package's page.html."""
    environment = Environment(
        loader=PackageLoader(package, "."),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
        finalize=lambda value: plain(value) if type(value) is str else value,
    )
    return environment.get_template("page.html").render(values, version=__version__)
