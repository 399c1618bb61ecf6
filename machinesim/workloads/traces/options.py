"""The options that settle how a trace file is read. Each is a scenario key and a flag."""

from pydantic import Field

from machinesim.reading.options import TableOptions


class TraceOptions(TableOptions):
    format: str | None = Field(None, description="The file's format.")
    columns: str | None = Field(
        None,
        description="Which column of a trace is which, as in `time=5:us,op=2,offset=3:bytes,size=4:bytes`.",
    )
