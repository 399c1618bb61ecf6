"""What the site has in place of `machinesim.cli`, whose libraries it leaves out."""

from machinesim.support.errors import MachinesimError

raise MachinesimError(
    "a browser cannot run the command line. Call machinesim.solve, curve, watch or run_scenario instead."
)
