"""The parts of a machine, joined by one SimPy clock that counts nanoseconds."""

import simpy

from machinesim.hardware.disk import FlatDisk, RotatingDisk
from machinesim.hardware.memory import CentralMemory
from machinesim.hardware.processor import Processor
from machinesim.hardware.spec import HardwareSpec


class Machine:
    def __init__(self, spec: HardwareSpec, *, shared: bool = False) -> None:
        self.spec = spec
        self.shared = shared  # whether other jobs may want the processor and the disk
        self.env = env = simpy.Environment()
        self.memory = CentralMemory(env, spec.memory.total_words)
        disk = spec.disk
        self.disk = (
            RotatingDisk(env, disk, spec.channel, shared)
            if disk.kind == "rotating"
            else FlatDisk(env, disk, spec.channel, shared)
        )
        self.processor = Processor(env, spec.processor, self.disk, shared)
